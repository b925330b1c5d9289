"""A run's progress on standard error: one live line in a terminal, plain lines in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from rich.console import Console, RenderableType
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from engine.runs.events import Bound, Configured, Event, Incumbent, Notice, Stage
from engine.runs.result import relative_gap
from explorer.cli.streams import write_message

LOG_SECONDS = 5.0
"""Within a stage, a log gets a new line at most this often."""


@dataclass
class RunProgress:
    """The latest stage, incumbent, lower bound and node count of a run."""

    stage: str = "Starting"
    objective: float | None = None
    bound: float | None = None
    nodes: int = 0

    def update(self, event: Event) -> None:
        """Take in an event. An event of an unknown kind changes nothing."""
        match event:
            case Stage():
                self.stage = event.title
            case Incumbent():
                self.objective = event.objective
                self.nodes = event.nodes
            case Bound():
                self.bound = event.value
                self.nodes = event.nodes

    def describe(self) -> str:
        """Return the stage and the known figures as one line."""
        figures = []
        if self.objective is not None:
            figures.append(f"best {self.objective:.2f}")
        if self.bound is not None:
            figures.append(f"bound {self.bound:.2f}")
        if (gap := relative_gap(self.objective, self.bound)) is not None:
            figures.append(f"gap {gap:.2%}")
        if self.nodes:
            figures.append(f"nodes {self.nodes:,}")
        return f"{self.stage}: {', '.join(figures)}" if figures else self.stage


class LoggedProgress:
    """An event handler that writes plain lines, for when standard error is not a terminal."""

    def __init__(self) -> None:
        self._progress = RunProgress()
        self._logged_at = 0.0

    def __call__(self, event: Event) -> None:
        """Log each notice and stage, and at intervals the latest figures."""
        self._progress.update(event)
        is_due = event.seconds >= self._logged_at + LOG_SECONDS
        if isinstance(event, Notice):
            write_message(f"Note: {event.message}")
        elif isinstance(event, Stage) or (isinstance(event, Bound | Incumbent) and is_due):
            self._logged_at = event.seconds
            write_message(f"{event.seconds:6.1f} s  {self._progress.describe()}")


class LiveProgress:
    """An event handler that shows one live line.

    Rich redraws it several times a second, so the clock also runs between events.
    """

    def __init__(self, console: Console, stopping: Callable[[], bool]) -> None:
        self._console = console
        self._stopping = stopping
        self._progress = RunProgress()
        self._spinner = Spinner("line")
        self._began = time.monotonic()

    def __call__(self, event: Event) -> None:
        """Update the line with an event, and print a notice above it."""
        self._progress.update(event)
        if isinstance(event, Configured):  # The run's own clock leaves the compilation out.
            self._began = time.monotonic()
        elif isinstance(event, Notice):
            self._console.print(Text(f"Note: {event.message}"), soft_wrap=True)

    def __rich__(self) -> RenderableType:
        line = f"{time.monotonic() - self._began:.0f} s  {self._progress.describe()}"
        hint = "Stopping; Ctrl-C again quits" if self._stopping() else "Ctrl-C stops"
        self._spinner.update(text=Text.assemble(line, (f"  ({hint})", "dim")))
        return self._spinner


@contextmanager
def show_progress(stopping: Callable[[], bool]) -> Iterator[Callable[[Event], None]]:
    """Show the progress of a run, and yield the function to call with each event."""
    console = Console(stderr=True)
    if not console.is_interactive:
        yield LoggedProgress()
        return
    progress = LiveProgress(console, stopping)
    with Live(progress, console=console, transient=True, redirect_stdout=False):
        yield progress

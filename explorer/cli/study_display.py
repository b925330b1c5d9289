"""A study in the terminal: a progress bar, or plain lines in a log, and the table at the end."""

import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from engine.studies.outcome import RunOutcome, RunRecord
from engine.studies.run import StudyObserver
from engine.studies.tables import StudyTable
from explorer.cli.streams import write_message

MAX_NOTICES = 10
"""The number of different notices that are shown. All of them are in results.csv."""


class StudyDisplay(StudyObserver):
    """Reports the progress of a study on standard error, and counts the runs that remain."""

    def __init__(self, progress: Progress, stopping: Callable[[], bool]) -> None:
        self._progress = progress
        self._stopping = stopping
        self._task = progress.add_task("", total=None)
        self._notices: set[str] = set()
        self._total = 0
        self.remaining = 0

    def begin(self, stored: int, total: int) -> None:
        """Start the progress bar, with `stored` of the `total` runs already done."""
        self._total = total
        self.remaining = total - stored
        self._progress.reset(self._task, total=total, completed=stored)
        if stored:
            write_message(f"{stored} of {total} runs are stored already.")

    def record(self, record: RunRecord) -> None:
        """Report a finished run, and any of its notices that are new."""
        self.remaining -= 1
        self._progress.advance(self._task)
        run = record.outcome
        count = f"[{self._total - self.remaining}/{self._total}]"
        write_message(
            f"{count} {record.instance}, {record.config}, seed {record.seed}: "
            f"{_describe_outcome(run)}"
        )
        for notice in run.notices:
            if notice not in self._notices and len(self._notices) < MAX_NOTICES:
                self._notices.add(notice)
                self.note(notice)

    def note(self, note: str) -> None:
        """Show a note to the user."""
        write_message(f"Note: {note}")

    def should_stop(self) -> bool:
        """Return whether the user has asked to stop."""
        return self._stopping()


def _describe_outcome(run: RunOutcome) -> str:
    if run.ending == "failed":
        return f"failed. {run.message}"
    parts: list[str] = []
    if run.status != "unknown" or run.lower_bound is None:
        parts.append(run.status)
    if run.objective is not None:
        parts.append(f"{run.objective:.2f}")
    if run.lower_bound is not None and run.status != "optimal":
        parts.append(f"bound {run.lower_bound:.2f}")
    parts.append(f"{run.seconds:.1f} s")
    return ", ".join(parts)


@contextmanager
def show_study(stopping: Callable[[], bool]) -> Iterator[StudyDisplay]:
    """Yield the observer of a study. It shows a progress bar if standard error is a terminal."""
    console = Console(stderr=True)
    progress = Progress(
        BarColumn(),
        MofNCompleteColumn(),
        "runs in",
        TimeElapsedColumn(),
        "and",
        TimeRemainingColumn(),
        "to go [dim](Ctrl-C stops)",
        console=console,
        transient=True,
        redirect_stdout=False,
        speed_estimate_period=24 * 3600,
        disable=not console.is_interactive,
    )
    with progress:
        yield StudyDisplay(progress, stopping)


def table_text(table: StudyTable) -> str:
    """Return a table as text. It is transposed, with a line per measure, if that is narrower."""
    lines = [list(table.flat.columns), *table.texts]
    transposed = [list(column) for column in zip(*lines, strict=True)]
    aligned = min(_aligned(lines), _aligned(transposed), key=lambda each: len(each[0]))
    return "\n".join([table.caption, "", *aligned, "", *textwrap.wrap(table.note, 100)]) + "\n"


def _aligned(lines: list[list[str]]) -> list[str]:
    """Pad the cells into columns: the first is aligned left, and the others right."""
    first, *rest = (max(map(len, column)) for column in zip(*lines, strict=True))
    return ["  ".join([name.ljust(first), *map(str.rjust, cells, rest)]) for name, *cells in lines]

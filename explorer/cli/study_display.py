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

from engine.studies.outcome import Outcome, Record
from engine.studies.run import Audience
from engine.studies.tables import Table
from explorer.cli.streams import tell

MOST_NOTICES = 10
"""So many different notices of the runs are shown. All are in results.csv."""


class Display(Audience):
    def __init__(self, progress: Progress, stopping: Callable[[], bool]) -> None:
        self._progress, self._stopping = progress, stopping
        self._task = progress.add_task("", total=None)
        self._notices: set[str] = set()
        self._total = self.left = 0

    def begin(self, stored: int, total: int) -> None:
        self._total, self.left = total, total - stored
        self._progress.reset(self._task, total=total, completed=stored)
        if stored:
            tell(f"{stored} of {total} runs are stored already.")

    def record(self, record: Record) -> None:
        self.left -= 1
        self._progress.advance(self._task)
        run = record.outcome
        count = f"[{self._total - self.left}/{self._total}]"
        tell(f"{count} {record.instance}, {record.config}, seed {record.seed}: {_in_words(run)}")
        for notice in run.notices:
            if notice not in self._notices and len(self._notices) < MOST_NOTICES:
                self._notices.add(notice)
                self.note(notice)

    def note(self, note: str) -> None:
        tell(f"Note: {note}")

    def should_stop(self) -> bool:
        return self._stopping()


def _in_words(run: Outcome) -> str:
    if run.ending == "failed":
        return f"failed. {run.message}"
    parts = [run.status] * (run.status != "unknown" or run.lower_bound is None)
    figures = [f"{run.objective:.2f}"] if run.objective is not None else []
    if run.lower_bound is not None and run.status != "optimal":
        figures.append(f"bound {run.lower_bound:.2f}")
    return ", ".join([*parts, *figures, f"{run.seconds:.1f} s"])


@contextmanager
def show_study(stopping: Callable[[], bool]) -> Iterator[Display]:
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
        yield Display(progress, stopping)


def table_text(table: Table) -> str:
    """Turned, with a line for each measure, where that is narrower."""
    lines = [list(table.flat.columns), *table.texts]
    turned = [list(column) for column in zip(*lines, strict=True)]
    aligned = min(_aligned(lines), _aligned(turned), key=lambda each: len(each[0]))
    return "\n".join([table.caption, "", *aligned, "", *textwrap.wrap(table.note, 100)]) + "\n"


def _aligned(lines: list[list[str]]) -> list[str]:
    first, *rest = (max(map(len, column)) for column in zip(*lines, strict=True))
    return ["  ".join([name.ljust(first), *map(str.rjust, cells, rest)]) for name, *cells in lines]

"""Where a scene gets its numbers: runs and analyses, identified by their arguments.

Asking twice costs nothing, so a page asks for all that it shows each time it is drawn.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from engine.errors import MpdptwError
from engine.pipeline.solve import solve
from explorer.jobs.messages import AnalysisTask, JobKind, SolveTask
from explorer.jobs.report import RunReport
from explorer.state.choices import REFERENCE_SETTINGS, Choices
from explorer.state.runs import Runs

Value = TypeVar("Value")
DEFAULT_SECONDS = 30.0


@dataclass(frozen=True)
class Reply(Generic[Value]):
    """The value of an analysis, with the report of the job that computes it."""

    value: Value | None
    """The latest value, or None if there is none yet."""
    report: RunReport

    @property
    def is_complete(self) -> bool:
        """Whether the analysis ran to its end, so that the value is final."""
        return not (self.report.active or self.report.stopped or self.report.failed)


class ResultSource(ABC):
    """Provides the results of runs and analyses, computed by workers or in this process."""

    @abstractmethod
    def reports(self, tasks: Sequence[SolveTask | AnalysisTask]) -> list[RunReport]:
        """Return a report on each task, and start the tasks that are new."""

    @property
    def is_busy(self) -> bool:
        """Whether any requested job is still waiting or running."""
        return False

    def runs(self, choices: Choices, *, search: bool) -> Runs:
        """Return the relaxation and the reference run of the choices, and the search if asked."""
        wanted = [choices.relaxation_settings, REFERENCE_SETTINGS]
        if search:
            wanted.append(choices.settings)
        reports = self.reports([SolveTask(choices.instance, settings) for settings in wanted])
        return Runs(
            relaxation=reports[0], search=reports[2] if search else None, reference=reports[1]
        )

    def ask(
        self,
        function: Callable[..., Value],
        *arguments: Hashable,
        seconds: float = DEFAULT_SECONDS,
        kind: JobKind = "quick",
    ) -> Reply[Value]:
        """Return the reply to `function(*arguments, clock)`, with a time limit of `seconds`."""
        return _reply(*self.reports([AnalysisTask(function, arguments, seconds, kind)]))

    def follow(
        self,
        function: Callable[..., Iterator[Value]],
        *arguments: Hashable,
        seconds: float = DEFAULT_SECONDS,
        kind: JobKind = "survey",
    ) -> Reply[Value]:
        """Like `ask`, but for a generator function.

        The reply holds the last value it has yielded.
        """
        return _reply(*self.reports([AnalysisTask(function, arguments, seconds, kind)]))


def _reply(report: RunReport) -> Reply[Value]:
    return Reply(report.answer.value if report.answer else None, report)


class LocalResultSource(ResultSource):
    """A result source that computes in this process whatever is not among the `known` reports."""

    def __init__(self, known: Mapping[SolveTask | AnalysisTask, RunReport] | None = None) -> None:
        self._done = dict(known or {})

    def reports(self, tasks: Sequence[SolveTask | AnalysisTask]) -> list[RunReport]:
        """Return a report on each task, after running the new ones to their end."""
        for task in tasks:
            if task not in self._done:
                self._done[task] = _carry_out(task)
        return [self._done[task] for task in tasks]


def _carry_out(task: SolveTask | AnalysisTask) -> RunReport:
    try:
        if isinstance(task, SolveTask):
            return RunReport.of(solve(task.instance, task.settings))
        *_, answer = task.answers()
        return RunReport("ended", answer=answer)
    except MpdptwError as error:
        return RunReport("ended", error=str(error))

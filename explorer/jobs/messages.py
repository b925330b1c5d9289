"""What the server asks of its workers, and what they answer besides events and results."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from inspect import isgenerator
from typing import Any, Literal

from engine.pipeline.compile import MAX_UNCOMPILED_STOPS, kernel_groups, prepare_kernels
from engine.problem.features import is_general
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.runtime.clock import Clock, Interrupted
from explorer.jobs.limits import VisitorLimits

JobKind = Literal["quick", "search", "survey", "study", "background"]
"""The kinds of job. Each has its own queue.

A quick job is a relaxation or a short analysis. A search is a full run. A survey is an analysis
that takes many runs. A study job is one run of a study. Nobody waits for a background job.
"""


@dataclass(frozen=True)
class SolveTask:
    """Asks a worker to solve an instance. The worker sends events, then a Result or a Failure."""

    instance: Instance
    settings: Settings
    of_study: bool = False
    """The runs of studies have their own queue, so that no other search waits for them."""

    @property
    def kind(self) -> JobKind:
        """The kind of job that runs this task."""
        if self.of_study:
            return "study"
        return "quick" if self.settings.root_only else "search"

    @property
    def time_limit(self) -> float:
        """The time limit of the run, in seconds."""
        return self.settings.time_limit

    @property
    def compiled_groups(self) -> set[str]:
        """The groups of kernels that it must wait for. A study measures times, so it needs all."""
        if self.of_study:
            return kernel_groups(with_cuts=True, general=True)
        return _compiled_groups([self.instance])

    def for_worker(self, visitor_limits: VisitorLimits) -> "SolveTask":
        """Return the task to send to a worker, with its time and memory within the limits.

        The instance is copied without its cached tables, which a page could be filling while it is
        sent.
        """
        seconds = min(self.settings.time_limit, visitor_limits.seconds)
        gigabytes = min(self.settings.memory_limit, visitor_limits.gigabytes)
        settings = self.settings.replace(time_limit=seconds, memory_limit=gigabytes)
        return replace(self, instance=replace(self.instance), settings=settings)


@dataclass(frozen=True)
class AnalysisTask:
    """Asks a worker to call a function whose last argument is a clock.

    The worker sends Answers, or a Failure.
    """

    function: Callable[..., Any]
    arguments: tuple[Hashable, ...]
    """All arguments except the clock."""
    time_limit: float
    kind: JobKind = "quick"
    is_kept: bool = True
    """Whether the answer is cached for others. A large one that nobody else will want is not."""

    @property
    def instances(self) -> list[Instance]:
        """The instances among its arguments."""
        return [argument for argument in self.arguments if isinstance(argument, Instance)]

    @property
    def compiled_groups(self) -> set[str]:
        """The groups of kernels that it must wait for."""
        return _compiled_groups(self.instances)

    def for_worker(self, visitor_limits: VisitorLimits) -> "AnalysisTask":
        """Return the task to send to a worker, with copied instances and a limited time."""
        copies = (replace(a) if isinstance(a, Instance) else a for a in self.arguments)
        return replace(
            self, arguments=tuple(copies), time_limit=min(self.time_limit, visitor_limits.seconds)
        )

    def answers(self, should_stop: Callable[[], bool] | None = None) -> Iterator["Answer"]:
        """Call the function. Yield a partial answer for each value it yields, then a last one."""
        if not prepare_kernels(*_needs(self.instances), should_stop=should_stop):
            yield Answer(None, "interrupted")
            return
        clock = Clock(self.time_limit, should_stop)
        value = None
        try:
            outcome = self.function(*self.arguments, clock)
            if isgenerator(outcome):
                for value in outcome:
                    yield Answer(value, "partial")
            else:
                value = outcome
        except Interrupted:
            yield Answer(value, "interrupted")
        else:
            yield Answer(value, "interrupted" if clock.stopped else "complete")


@dataclass(frozen=True)
class Answer:
    """A value of an analysis, sent by a worker. Only a partial answer is followed by another."""

    value: Any
    status: Literal["partial", "interrupted", "complete"]


def _needs(instances: list[Instance]) -> tuple[int, set[str]]:
    """Return the largest number of stops, and the groups of kernels for these instances."""
    stops = max((len(instance.stops) for instance in instances), default=0)
    general = any(is_general(instance.features) for instance in instances)
    return stops, kernel_groups(with_cuts=True, general=general)


def _compiled_groups(instances: list[Instance]) -> set[str]:
    stops, groups = _needs(instances)
    return set() if stops <= MAX_UNCOMPILED_STOPS else groups

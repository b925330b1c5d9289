"""What the server asks of its workers, and what they answer besides events and results."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from inspect import isgenerator
from typing import Any, Literal

from engine.clock import Clock, Interrupted
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from explorer.jobs.limits import Caps

Kind = Literal["quick", "search", "survey", "study", "background"]
"""A survey is a question that takes many runs."""


@dataclass(frozen=True)
class Order:
    """To a worker: solve this. It answers with events, then a Result or a Failure."""

    instance: Instance
    settings: Settings
    of_study: bool = False
    """The runs of studies have a line of their own, so that no other search waits for them."""

    @property
    def kind(self) -> Kind:
        if self.of_study:
            return "study"
        return "quick" if self.settings.root_only else "search"

    @property
    def time_limit(self) -> float:
        return self.settings.time_limit

    def packed(self, caps: Caps) -> "Order":
        """A copy has no cached tables, which a page could be filling while it is sent."""
        seconds = min(self.settings.time_limit, caps.seconds)
        gigabytes = min(self.settings.memory_limit, caps.gigabytes)
        settings = self.settings.replace(time_limit=seconds, memory_limit=gigabytes)
        return replace(self, instance=replace(self.instance), settings=settings)


@dataclass(frozen=True)
class Question:
    """To a worker: call a function whose last argument is a clock. It sends Answers, or fails."""

    function: Callable[..., Any]
    arguments: tuple[Hashable, ...]
    """All but the clock."""
    time_limit: float
    kind: Kind = "quick"
    is_kept: bool = True
    """Whether the answer is kept for others. A large one that nobody else will want is not."""

    def packed(self, caps: Caps) -> "Question":
        copies = (replace(a) if isinstance(a, Instance) else a for a in self.arguments)
        return replace(self, arguments=tuple(copies), time_limit=min(self.time_limit, caps.seconds))

    def answers(self, should_stop: Callable[[], bool] | None = None) -> Iterator["Answer"]:
        clock, value = Clock(self.time_limit, should_stop), None
        try:
            outcome = self.function(*self.arguments, clock)
            if not isgenerator(outcome):
                value = outcome
            else:
                for value in outcome:
                    yield Answer(value, "so-far")
        except Interrupted:
            yield Answer(value, "cut-short")
        else:
            yield Answer(value, "cut-short" if clock.stopped else "whole")


@dataclass(frozen=True)
class Answer:
    """From a worker. Only an answer "so-far" is followed by another."""

    value: Any
    extent: Literal["so-far", "cut-short", "whole"]

"""Where a picture gets its numbers: runs and questions, asked for by what they are.

Asking twice costs nothing, so a page simply asks for all that it shows each time it is drawn.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from engine.compile import compile_kernels
from engine.errors import MpdptwError
from engine.solve import solve
from explorer.jobs.messages import Kind, Order, Question
from explorer.jobs.report import Report
from explorer.state.choices import REFERENCE, Choices
from explorer.state.runs import Runs

Value = TypeVar("Value")
USUAL_SECONDS = 30.0


@dataclass(frozen=True)
class Reply(Generic[Value]):
    value: Value | None
    """The answer so far."""
    report: Report

    @property
    def is_whole(self) -> bool:
        return not (self.report.active or self.report.stopped or self.report.failed)


class Lab(ABC):
    @abstractmethod
    def reports(self, orders: Sequence[Order | Question]) -> list[Report]: ...

    @property
    def is_busy(self) -> bool:
        """Whether anything that was asked for is still under way."""
        return False

    def runs(self, choices: Choices, *, search: bool) -> Runs:
        wanted = [choices.relaxation_settings, REFERENCE, *[choices.settings] * search]
        relaxation, reference, *searched = self.reports(
            [Order(choices.instance, s) for s in wanted]
        )
        return Runs(relaxation, searched[0] if search else None, reference)

    def ask(
        self,
        function: Callable[..., Value],
        *arguments: Hashable,
        seconds: float = USUAL_SECONDS,
        kind: Kind = "quick",
    ) -> Reply[Value]:
        return _reply(*self.reports([Question(function, arguments, seconds, kind)]))

    def follow(
        self,
        function: Callable[..., Iterator[Value]],
        *arguments: Hashable,
        seconds: float = USUAL_SECONDS,
        kind: Kind = "survey",
    ) -> Reply[Value]:
        """For a function that yields its answer so far."""
        return _reply(*self.reports([Question(function, arguments, seconds, kind)]))


def _reply(report: Report) -> Reply[Value]:
    return Reply(report.answer.value if report.answer else None, report)


class LocalLab(Lab):
    """Works out in this process, before it returns, whatever is not among the `known` reports."""

    def __init__(self, known: Mapping[Order | Question, Report] | None = None) -> None:
        self._done = dict(known or {})

    def reports(self, orders: Sequence[Order | Question]) -> list[Report]:
        for order in orders:
            if order not in self._done:
                self._done[order] = _carry_out(order)
        return [self._done[order] for order in orders]


def _carry_out(order: Order | Question) -> Report:
    try:
        if isinstance(order, Order):
            return Report.of(solve(order.instance, order.settings))
        compile_kernels()
        *_, answer = order.answers()
        return Report("ended", answer=answer)
    except MpdptwError as error:
        return Report("ended", error=str(error))

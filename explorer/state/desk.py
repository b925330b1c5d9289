"""One visitor's questions and side runs in the server's pool."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from explorer.jobs.job import Ticket
from explorer.jobs.messages import Order, Question
from explorer.jobs.pool import Pool
from explorer.jobs.report import Report
from explorer.state.choices import REFERENCE
from explorer.state.lab import Lab

KEPT = 150


class Desk(Lab):
    def __init__(self, pool: Pool, visitor: str | None = None) -> None:
        self._pool, self._visitor = pool, visitor
        self._tickets: dict[Order | Question, Ticket] = {}
        self._asked: dict[Order | Question, Report] = {}
        self._deadline = 0.0
        self._afresh: set[Order | Question] = set()

    @contextmanager
    def drawing(self, patience: float) -> Iterator[None]:
        """Within it, new jobs are waited for, so many seconds in all. A job that is under way
        and no longer asked for is then stopped."""
        self._asked, self._deadline = {}, time.monotonic() + patience
        yield
        self._drop_the_rest()

    def clear(self) -> None:
        """Stop all that is under way, and forget it."""
        self._asked = {}
        self._drop_the_rest()

    def _drop_the_rest(self) -> None:
        for order in [order for order in self._tickets if order not in self._asked]:
            report = self._pool.report(self._tickets[order])
            if report.active or report.stopped or report.failed or len(self._tickets) > KEPT:
                self._pool.stop(self._tickets.pop(order))

    def reports(self, orders: Sequence[Order | Question]) -> list[Report]:
        new = [order for order in dict.fromkeys(orders) if order not in self._tickets]
        self._tickets |= {order: self._submit(order) for order in new}
        for order in new:
            self._pool.wait(self._tickets[order], self._deadline - time.monotonic())
        reports = [self._pool.report(self._tickets[order]) for order in orders]
        self._asked.update(zip(orders, reports, strict=True))
        return reports

    @property
    def shown(self) -> dict[Order | Question, Report]:
        """What the last drawing was made from."""
        return dict(self._asked)

    @property
    def is_busy(self) -> bool:
        return any(report.active for report in self._asked.values())

    def stop(self) -> None:
        for order, ticket in self._tickets.items():
            if not _is_reference(order):
                self._pool.stop(ticket)

    def start_again(self, *, searches_too: bool = False) -> None:
        """What was stopped or has failed; and finished searches, if they are to be timed anew."""
        for order, report in self._asked.items():
            is_search = searches_too and order.kind == "search" and not _is_reference(order)
            if order in self._tickets and not report.active:
                self._afresh |= {order} if is_search else set()
                if is_search or report.stopped or report.failed:
                    del self._tickets[order]

    def mark_away(self) -> None:
        for ticket in self._tickets.values():
            self._pool.mark_away(ticket)

    def _submit(self, order: Order | Question) -> Ticket:
        if isinstance(order, Question):
            return self._pool.ask(order, self._visitor)
        afresh, self._afresh = order in self._afresh, self._afresh - {order}
        return self._pool.submit(
            order.instance,
            order.settings,
            self._visitor,
            afresh=afresh,
            in_background=_is_reference(order),
        )


def _is_reference(order: Order | Question) -> bool:
    return isinstance(order, Order) and order.settings == REFERENCE

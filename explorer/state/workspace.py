"""One visitor's choices and runs, which follow them from page to page."""

import time
from dataclasses import replace
from typing import Any

from engine.errors import InputError, SolverError
from engine.methods.registry import METHODS
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from explorer.jobs.job import Ticket
from explorer.jobs.messages import Question
from explorer.jobs.pool import Pool
from explorer.state.address import Link
from explorer.state.bench import Bench
from explorer.state.choices import REFERENCE, START, Choices, choices_of, made_able
from explorer.state.desk import Desk
from explorer.state.lockers import Locker
from explorer.state.replay import Replay
from explorer.state.runs import Runs
from explorer.state.sources import Source

KEPT_SEARCHES = 20
ERRAND_SECONDS = 600


class Workspace:
    """Runs are filed under the instance and settings that made them, and found only by those."""

    def __init__(
        self, pool: Pool, link: Link, notices: list[str], locker: Locker | None = None
    ) -> None:
        self._pool = pool
        self.locker = locker or Locker()
        self.caps = self.locker.caps
        self.view = link.view
        self.notices = notices
        """About the link or the last change. They stand until the next one."""
        self.remarks: list[str] = []
        """Like those, but on how a file was read: nothing is amiss."""
        self.choices = self._within_caps(link.choices)
        self.refusal: str | None = None
        """Why the last change was not made."""
        self.earlier_bound: float | None = None
        """The relaxation's bound before the last change of settings."""
        self.desk = Desk(pool, self.locker.key)
        self.comparison_desk = Desk(pool, self.locker.key)
        """Apart from the other, so that a comparison goes on while its page is left."""
        self.bench = Bench(pool, self.locker.key)
        self.replay: Replay | None = None
        """While the choices are those of a saved run, it stands in for the solver."""
        self._relaxation: Ticket | None = None
        self._reference: Ticket | None = None
        self._searches: dict[tuple[Instance, Settings], Ticket] = {}
        self._begin()
        if link.solve and self.replay is None:
            self._searches[self._key] = self._submit(self.choices.settings, returning=True)

    @property
    def link(self) -> Link:
        search = self.runs().search
        solve = search is not None and not (search.stopped or search.failed or self.replay)
        return Link(self.choices, self.view, solve)

    def runs(self, patience: float = 0) -> Runs:
        """The runs of the current choices. Waits for a relaxation until it is `patience` old."""
        if self.replay is not None:
            return self.replay.runs()
        assert self._relaxation is not None and self._reference is not None
        self._pool.wait(self._relaxation, self._relaxed_at + patience - time.monotonic())
        ticket = self._searches.get(self._key)
        search = self._pool.report(ticket) if ticket else None
        return Runs(self._pool.report(self._relaxation), search, self._pool.report(self._reference))

    def open(self, source: Source) -> None:
        """Turn to another instance. The settings stay, unless it is a saved run with its own.

        Raises InputError if it is larger than the server allows.
        """
        self._turn_to(choices_of(self.locker.admitted(source), self.choices.settings))
        self.remarks = list(source.file.notes) if source.kind in ("upload", "file") else []
        if source.kind == "upload":
            self.locker.keep(source)

    def follow(self, link: Link) -> None:
        """As if the link had been opened, but the lesson keeps its place."""
        self._choose(link.choices)
        self.view = replace(
            link.view, lesson=self.view.lesson, part=self.view.part, streets=self.view.streets
        )
        if link.solve and self.replay is None and not self.link.solve:
            self._searches[self._key] = self._submit(self.choices.settings)

    def change_options(self, **changes: Any) -> None:
        try:
            options = replace(self.choices.options, **changes)
            self._turn_to(made_able(replace(self.choices, options=options)))
        except InputError as error:
            self.refuse(str(error))

    def change_settings(self, **changes: Any) -> None:
        try:
            self._choose(replace(self.choices, settings=self.choices.settings.replace(**changes)))
        except InputError as error:
            self.refuse(str(error))

    def change_view(self, **changes: Any) -> None:
        self.view = replace(self.view, **changes)
        self._clear_messages()

    def refuse(self, why: str) -> None:
        self._clear_messages()
        self.refusal = why

    def solve(self) -> None:
        """Start the search. Asked a second time, it really runs again, to be watched."""
        if self.replay is not None:
            self._begin(may_replay=False)
        runs = self.runs()
        if runs.search is not None and runs.search.active:
            return
        if runs.relaxation.failed or runs.relaxation.stopped:
            self._begin(may_replay=False)
        earlier = self._searches.pop(self._key, None)
        self._searches[self._key] = self._submit(self.choices.settings, afresh=earlier is not None)
        self._searches = dict(list(self._searches.items())[-KEPT_SEARCHES:])
        self.view = self.view.for_another_run()
        edited = (*self.view.earlier_plans, self.view.plan) if self.view.plan else ()
        self.change_view(route=0, plan=None, earlier_plans=edited)

    def stop(self) -> None:
        if self.replay is not None:
            self.replay.stop()
        for ticket in filter(None, (self._relaxation, self._searches.get(self._key))):
            self._pool.stop(ticket)

    def mark_away(self) -> None:
        tickets = self._relaxation, self._searches.get(self._key), self._reference
        for ticket in filter(None, tickets):
            self._pool.mark_away(ticket)
        self.desk.mark_away()
        self.comparison_desk.mark_away()
        self.bench.mark_away()

    def errand(self, question: Question) -> Any:
        """Wait for a worker's answer, outside the drawing of a page."""
        ticket = self._pool.ask(question, self.locker.key)
        report = self._pool.wait(ticket, ERRAND_SECONDS)
        self._pool.stop(ticket)
        if report.answer is None:
            self.refuse(
                why := report.error or "The server is too busy for that now. Try again later."
            )
            raise SolverError(why)
        return report.answer.value

    def _clear_messages(self) -> None:
        self.notices, self.remarks, self.refusal = [], [], None

    def _submit(self, settings: Settings, **how: bool) -> Ticket:
        return self._pool.submit(self.choices.instance, settings, self.locker.key, **how)

    def _within_caps(self, choices: Choices) -> Choices:
        """The pool would cut the run short anyway, and the page must show the limit in force."""
        asked, most = choices.settings.time_limit, self.caps.seconds
        if asked <= most or choices.saved_run:
            return choices
        if asked != START.time_limit:
            self.notices.append(f"This server allows a run at most {most:g} seconds.")
        return replace(choices, settings=choices.settings.replace(time_limit=most))

    @property
    def _key(self) -> tuple[Instance, Settings]:
        return self.choices.instance, self.choices.settings

    def _begin(self, *, may_replay: bool = True) -> None:
        """Start what the current choices need without being asked."""
        saved = self.choices.saved_run
        self.replay = Replay(saved) if saved and may_replay else None
        if self.replay is None:
            self._relaxed_at = time.monotonic()
            self._relaxation = self._submit(self.choices.relaxation_settings)
            if self._reference is None:
                self._reference = self._submit(REFERENCE, in_background=True)

    def _turn_to(self, choices: Choices) -> None:
        """To another instance, which the methods that were chosen may not be able to model."""
        before, features = self.choices.settings.method, choices.instance.features
        self._choose(choices)
        if choices.settings.method != before and not choices.saved_run:
            old, new = METHODS[before].title, METHODS[choices.settings.method].title
            self.notices.append(
                f'"{old}" cannot model this instance, so the method is now "{new}".'
            )
        if not features <= ARC_FEATURES and not all(
            features <= METHODS[s.method].handles for s in self.view.compare
        ):
            self.view.compare = ()

    def _choose(self, choices: Choices) -> None:
        self._clear_messages()
        choices = self._within_caps(choices)
        is_same = (choices.instance, choices.settings) == self._key
        if is_same and choices.saved_run is self.choices.saved_run:
            self.choices = choices
            return
        before = self.runs()
        self.stop()
        if before.search is not None and before.search.phase == "running" and not self.replay:
            self.notices += ["That change stopped the search. Change it back to see what it found."]
        ended = before.relaxation.result
        comparable = choices.instance == self.choices.instance
        finished = ended is not None and ended.ending == "finished"
        self.earlier_bound = before.relaxation.root_bound if comparable and finished else None
        if not comparable:
            self.comparison_desk.clear()
            if self._reference is not None:
                self._pool.stop(self._reference)
            self._reference = None
        shows_lp = self.view.map == "lp"
        self.view = self.view.for_another_run() if comparable else self.view.for_another_instance()
        self.view.map = "lp" if shows_lp else None
        self.choices = choices
        self._begin()

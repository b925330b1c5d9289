"""One visitor's choices and runs, which follow them from page to page."""

import time
from dataclasses import replace
from typing import Any

from engine.configure import METHODS
from engine.errors import InputError
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from explorer.jobs.job import Ticket
from explorer.jobs.pool import Pool
from explorer.state.address import Link
from explorer.state.choices import REFERENCE, Choices, choices_of, made_able
from explorer.state.desk import Desk
from explorer.state.replay import Replay
from explorer.state.runs import Runs
from explorer.state.sources import Source

KEPT_SEARCHES = 20
KEPT_UPLOADS = 5


class Workspace:
    """Runs are filed under the instance and settings that made them, and found only by those."""

    def __init__(self, pool: Pool, link: Link, notices: list[str]) -> None:
        self._pool = pool
        self.choices = link.choices
        self.view = link.view
        self.notices = notices
        """About the link or the last change. They stand until the next one."""
        self.refusal: str | None = None
        """Why the last change was not made."""
        self.earlier_bound: float | None = None
        """The relaxation's bound before the last change of settings."""
        self.uploads: dict[str, Source] = {}
        self.desk = Desk(pool)
        self.comparison_desk = Desk(pool)
        """Apart from the other, so that a comparison goes on while its page is left."""
        self.replay: Replay | None = None
        """While the choices are those of a saved run, it stands in for the solver."""
        self._relaxation: Ticket | None = None
        self._reference: Ticket | None = None
        self._searches: dict[tuple[Instance, Settings], Ticket] = {}
        self._begin()
        if link.solve and self.replay is None:
            self._searches[self._key] = pool.submit(*self._key)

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
        """Turn to another instance. The settings stay, unless it is a saved run with its own."""
        self._turn_to(choices_of(source, self.choices.settings))
        if source.kind == "upload":
            recent = [item for item in self.uploads.items() if item[0] != source.name]
            self.uploads = dict([*recent, (source.name, source)][-KEPT_UPLOADS:])

    def follow(self, link: Link) -> None:
        """As if the link had been opened, but the lesson keeps its place."""
        self._choose(link.choices)
        self.view = replace(link.view, lesson=self.view.lesson, part=self.view.part)
        if link.solve and self.replay is None and not self.link.solve:
            self._searches[self._key] = self._pool.submit(*self._key)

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
        self.view, self.notices, self.refusal = replace(self.view, **changes), [], None

    def refuse(self, why: str) -> None:
        self.notices, self.refusal = [], why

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
        self._searches[self._key] = self._pool.submit(*self._key, afresh=earlier is not None)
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

    def new_desk(self) -> Desk:
        """For work outside the drawing of a page."""
        return Desk(self._pool)

    @property
    def _key(self) -> tuple[Instance, Settings]:
        return self.choices.instance, self.choices.settings

    def _begin(self, *, may_replay: bool = True) -> None:
        """Start what the current choices need without being asked."""
        instance, saved = self.choices.instance, self.choices.saved_run
        self.replay = Replay(saved) if saved and may_replay else None
        if self.replay is None:
            self._relaxed_at = time.monotonic()
            self._relaxation = self._pool.submit(instance, self.choices.relaxation_settings)
            if self._reference is None:
                self._reference = self._pool.submit(instance, REFERENCE, in_background=True)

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
        self.notices, self.refusal = [], None
        is_same = (choices.instance, choices.settings) == self._key
        if is_same and choices.saved_run is self.choices.saved_run:
            self.choices = choices
            return
        before = self.runs()
        self.stop()
        if before.search is not None and before.search.phase == "running" and not self.replay:
            self.notices = ["That change stopped the search. Change it back to see what it found."]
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

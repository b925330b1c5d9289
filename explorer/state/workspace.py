"""One visitor's choices and runs, which follow them from page to page."""

import time
from dataclasses import replace
from typing import Any

from engine.errors import InputError, SolverError
from engine.methods.auto import AUTO
from engine.methods.registry import METHODS
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from explorer.jobs.job import Ticket
from explorer.jobs.messages import AnalysisTask
from explorer.jobs.pool import WorkerPool
from explorer.state.address import Link
from explorer.state.choices import (
    REFERENCE_SETTINGS,
    START,
    Choices,
    choices_of,
    with_capable_method,
    with_method,
)
from explorer.state.job_client import JobClient
from explorer.state.pending_upload import PendingUpload
from explorer.state.reading import UnclearFileError
from explorer.state.replay import Replay
from explorer.state.runs import Runs
from explorer.state.sources import Source, require_within_limits
from explorer.state.study_runner import StudyRunner
from explorer.state.upload_store import BrowserUploads

MAX_SEARCHES = 20
HANDOUT_SECONDS = 600
"""How long a download waits for its handout."""


class Workspace:
    """The state of one browser tab: its choices, its view and its runs.

    Runs are stored under the instance and settings that produced them, and are found only by those.
    """

    def __init__(
        self,
        pool: WorkerPool,
        link: Link,
        notices: list[str],
        uploads: BrowserUploads | None = None,
    ) -> None:
        self._pool = pool
        self.uploads = uploads or BrowserUploads()
        self.visitor_limits = self.uploads.visitor_limits
        self.view = link.view
        self.notices = notices
        """Warnings about the link or the last change. They stay until the next change."""
        self.file_notes: list[str] = []
        """Notes on how a file was read. They stay as long as notices, but nothing is wrong."""
        self.choices = self._within_time_limit(link.choices)
        self.refusal: str | None = None
        """Why the last change was not made."""
        self.earlier_bound: float | None = None
        """The relaxation's bound before the last change of settings."""
        self.job_client = JobClient(pool, self.uploads.visitor)
        self.comparison_client = JobClient(pool, self.uploads.visitor)
        """A separate client, so that a comparison continues while another page is open."""
        self.study_runner = StudyRunner(pool, self.uploads.visitor)
        self.replay: Replay | None = None
        """While the choices are those of a saved run, it stands in for the solver."""
        self._relaxation: Ticket | None = None
        self._reference: Ticket | None = None
        self._searches: dict[tuple[Instance, Settings], Ticket] = {}
        self._start_automatic_runs()
        if link.solve and self.replay is None:
            self._searches[self._key] = self._submit(self.choices.settings, returning=True)

    @property
    def link(self) -> Link:
        """The link that restores the current state."""
        search = self.runs().search
        solve = search is not None and not (search.stopped or search.failed or self.replay)
        return Link(self.choices, self.view, solve)

    def runs(self, wait_seconds: float = 0) -> Runs:
        """Return the runs of the current choices.

        If the relaxation is still running, wait for it until `wait_seconds` seconds after its
        submission.
        """
        if self.replay is not None:
            return self.replay.runs()
        assert self._relaxation is not None and self._reference is not None
        self._pool.wait(
            self._relaxation, self._relaxation_submitted_at + wait_seconds - time.monotonic()
        )
        ticket = self._searches.get(self._key)
        search = self._pool.report(ticket) if ticket else None
        return Runs(self._pool.report(self._relaxation), search, self._pool.report(self._reference))

    def open(self, source: Source) -> None:
        """Switch to another instance. The settings stay, unless it is a saved run with its own.

        Raise InputError if the instance is larger than the server allows.
        """
        require_within_limits(source, self.visitor_limits)
        self._switch_instance(choices_of(source, self.choices.settings))
        self.file_notes = list(source.file.notes) if source.is_users_file else []
        if source.kind == "upload":
            self.uploads.keep(source)

    def ask_how_to_read(self, error: UnclearFileError) -> None:
        """Make a refused file the pending upload. The current instance stays in use."""
        self._clear_messages()
        self.uploads.pending = PendingUpload.refused(error, self.visitor_limits)

    def reopen_reading(self) -> None:
        """Make the current instance's file the pending upload, so that a guess can be corrected."""
        self.uploads.pending = PendingUpload.reopened(self.choices.source, self.visitor_limits)

    def finish_reading(self) -> None:
        """Switch to the pending upload, unless it is still refused or nothing was changed."""
        pending = self.uploads.pending
        if pending is None or pending.source is None:
            return
        self.uploads.pending = None
        if pending.reading != self.choices.source.reading:
            try:
                self.open(pending.source)
            except InputError as error:
                self.uploads.pending = replace(pending, source=None, refusal=str(error))

    def cancel_reading(self) -> None:
        """Forget the pending upload. If it was a new file, say that it is not in use."""
        pending, self.uploads.pending = self.uploads.pending, None
        current = self.choices.source.reading
        if pending and not (current and current.files == pending.reading.files):
            self.notices = [
                f"{pending.reading.name} was not opened. The page shows the previous instance."
            ]

    def follow_link(self, link: Link) -> None:
        """Act as if the link had been opened, but keep the lesson's step, streets and type size."""
        self._choose(link.choices)
        kept = ("lesson", "part", "streets", "large")
        self.view = replace(link.view, **{name: getattr(self.view, name) for name in kept})
        if link.solve and self.replay is None and not self.link.solve:
            self._searches[self._key] = self._submit(self.choices.settings)

    def change_options(self, **changes: Any) -> None:
        """Change instance options. If the change is invalid, only `refusal` is set."""
        try:
            options = replace(self.choices.options, **changes)
            self._switch_instance(with_capable_method(replace(self.choices, options=options)))
        except InputError as error:
            self.refuse(str(error))

    def change_settings(self, **changes: Any) -> None:
        """Change settings. If the change is invalid, only `refusal` is set."""
        try:
            self._choose(replace(self.choices, settings=self.choices.settings.replace(**changes)))
        except InputError as error:
            self.refuse(str(error))

    def change_view(self, **changes: Any) -> None:
        """Change fields of the view, and clear the messages."""
        self.view = replace(self.view, **changes)
        self._clear_messages()

    def refuse(self, why: str) -> None:
        """Replace all messages by the reason why a change was not made."""
        self._clear_messages()
        self.refusal = why

    def solve(self) -> None:
        """Start the search. A finished search really runs again, so that it can be watched."""
        if self.replay is not None:
            self._start_automatic_runs(may_replay=False)
        runs = self.runs()
        if runs.search is not None and runs.search.active:
            return
        if runs.relaxation.failed or runs.relaxation.stopped:
            self._start_automatic_runs(may_replay=False)
        earlier = self._searches.pop(self._key, None)
        self._searches[self._key] = self._submit(self.choices.settings, rerun=earlier is not None)
        self._searches = dict(list(self._searches.items())[-MAX_SEARCHES:])
        self.view = self.view.for_another_run()
        edited = (*self.view.earlier_plans, self.view.plan) if self.view.plan else ()
        self.change_view(route=0, plan=None, earlier_plans=edited)

    def solve_automatically(self) -> None:
        """Switch to the method Automatic, with its own solver and no cuts, and start its search."""
        settings = with_method(self.choices.settings, AUTO.name)
        self.change_settings(**dict(settings.replace(solver=None, tree_search=None, cuts=())))
        self.solve()

    def stop(self) -> None:
        """Stop the relaxation, the search and any playback. The reference run continues."""
        if self.replay is not None:
            self.replay.stop()
        for ticket in filter(None, (self._relaxation, self._searches.get(self._key))):
            self._pool.stop(ticket)

    def mark_away(self) -> None:
        """Tell the pool that the visitor's tab has closed."""
        tickets = self._relaxation, self._searches.get(self._key), self._reference
        for ticket in filter(None, tickets):
            self._pool.mark_away(ticket)
        self.job_client.mark_away()
        self.comparison_client.mark_away()
        self.study_runner.mark_away()

    def run_and_wait(self, task: AnalysisTask) -> Any:
        """Run a task in a worker and wait for its value, outside the drawing of a page.

        Raise SolverError if no value arrives.
        """
        ticket = self._pool.ask(task, self.uploads.visitor)
        report = self._pool.wait(ticket, HANDOUT_SECONDS)
        self._pool.stop(ticket)
        if report.answer is None:
            message = report.error or "The server is too busy for that now. Try again later."
            self.refuse(message)
            raise SolverError(message)
        return report.answer.value

    def _clear_messages(self) -> None:
        self.notices = []
        self.file_notes = []
        self.refusal = None

    def _submit(self, settings: Settings, **flags: bool) -> Ticket:
        return self._pool.submit(self.choices.instance, settings, self.uploads.visitor, **flags)

    def _within_time_limit(self, choices: Choices) -> Choices:
        """Return the choices with a time limit that the server allows.

        The pool would shorten the run anyway, and the page must show the limit that applies.
        """
        asked = choices.settings.time_limit
        max_seconds = self.visitor_limits.seconds
        if asked <= max_seconds or choices.saved_run:
            return choices
        if asked != START.time_limit:
            self.notices.append(f"This server limits each run to {max_seconds:g} seconds.")
        return replace(choices, settings=choices.settings.replace(time_limit=max_seconds))

    @property
    def _key(self) -> tuple[Instance, Settings]:
        return self.choices.instance, self.choices.settings

    def _start_automatic_runs(self, *, may_replay: bool = True) -> None:
        """Start the automatic runs of the current choices, or the replay of their saved run."""
        saved = self.choices.saved_run
        self.replay = Replay(saved) if saved and may_replay else None
        if self.replay is None:
            self._relaxation_submitted_at = time.monotonic()
            self._relaxation = self._submit(self.choices.relaxation_settings)
            if self._reference is None:
                self._reference = self._submit(REFERENCE_SETTINGS, in_background=True)

    def _switch_instance(self, choices: Choices) -> None:
        """Switch to another instance, which the chosen methods may not be able to model."""
        before = self.choices.settings.method
        features = choices.instance.features
        self._choose(choices)
        if choices.settings.method != before and not choices.saved_run:
            old = METHODS[before].title
            new = METHODS[choices.settings.method].title
            self.notices.append(
                f'"{old}" cannot model this instance, so the method is now "{new}".'
            )
        if not features <= ARC_FEATURES and not all(
            features <= METHODS[s.method].handles for s in self.view.compare
        ):
            self.view.compare = ()

    def _choose(self, choices: Choices) -> None:
        """Adopt new choices. If they need other runs, stop the old runs and start the new ones."""
        self._clear_messages()
        choices = self._within_time_limit(choices)
        is_same = (choices.instance, choices.settings) == self._key
        if is_same and choices.saved_run is self.choices.saved_run:
            self.choices = choices
            return
        before = self.runs()
        self.stop()
        if before.search is not None and before.search.phase == "running" and not self.replay:
            self.notices += ["That change stopped the search. Change it back to see what it found."]
        ended = before.relaxation.result
        is_same_instance = choices.instance == self.choices.instance
        finished = ended is not None and ended.ending == "finished"
        self.earlier_bound = before.relaxation.root_bound if is_same_instance and finished else None
        if not is_same_instance:
            self.comparison_client.clear()
            if self._reference is not None:
                self._pool.stop(self._reference)
            self._reference = None
        shows_lp = self.view.map == "lp"
        if is_same_instance:
            self.view = self.view.for_another_run()
        else:
            self.view = self.view.for_another_instance()
        self.view.map = "lp" if shows_lp else None
        self.choices = choices
        self._start_automatic_runs()

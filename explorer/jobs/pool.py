"""Warm workers behind a bounded queue. Equal orders, and equal questions, share one job."""

import math
import threading
import time
from typing import Any

from engine.errors import describe_exit
from engine.problem.instance import Instance
from engine.runs.result import Result
from engine.runs.settings import Settings
from engine.workers.pipe import Failure, Ready, Stop
from explorer.jobs.job import Job, Ticket
from explorer.jobs.limits import Caps, Limits
from explorer.jobs.line import Line
from explorer.jobs.messages import Answer, Kind, Order, Question
from explorer.jobs.patrol import is_deserted, kill_if_too_large, kill_if_unresponsive
from explorer.jobs.report import Report
from explorer.jobs.worker import Worker

PATROL_SECONDS = 0.25
FEW_JOBS, QUICK_SECONDS = 8, 0.7


class Pool:
    """Safe to call from any thread. Only `wait` and `close` block."""

    def __init__(
        self, limits: Limits | None = None, module: str = "explorer.jobs.worker_main"
    ) -> None:
        self._limits = limits or Limits()
        self._module = module
        self._lock = threading.Condition()
        self._workers: list[Worker] = []
        self._queue = Line()
        self._shared: dict[Order | Question, Job] = {}
        self._cannot_start = False
        self._closed = False
        threading.Thread(target=self._patrol, daemon=True).start()

    @property
    def caps(self) -> Caps:
        return self._limits.caps

    def warm_up(self) -> None:
        """Start a worker ahead of the first job."""
        with self._lock:
            self._keep_a_spare()

    def submit(
        self,
        instance: Instance,
        settings: Settings,
        visitor: str | None = None,
        *,
        afresh: bool = False,
        in_background: bool = False,
        returning: bool = False,
    ) -> Ticket:
        """Join the equal job, or queue a new one. `afresh` passes over a finished one.

        A visitor who is `returning` gets what a run had found when their tab closed.
        """
        with self._lock:
            old = self._shared.get(order := Order(instance, settings))
            if returning and old and old.final and old.events and visitor in old.left_by:
                return Ticket(old, visitor)
            return self._join(Job(order, in_background, visitor), afresh)

    def ask(self, question: Order | Question, visitor: str | None = None) -> Ticket:
        with self._lock:
            return self._join(Job(question, owner=visitor), afresh=False)

    def _join(self, new: Job, afresh: bool) -> Ticket:
        job = self._shared.pop(new.order, None)
        if job is None or not job.reusable or (afresh and job.final):
            job = self._enqueue(new)
        self._shared[new.order] = job
        ticket = Ticket(job, new.owner)
        if job.final is None:
            job.tickets.append(ticket)
        self._forget_old_results()
        self._dispatch()
        return ticket

    def _forget_old_results(self) -> None:
        ended = [key for key, job in self._shared.items() if job.final]
        for age, key in enumerate(reversed(ended)):
            if age >= self._limits.results or not self._shared[key].is_kept:
                del self._shared[key]

    def report(self, ticket: Ticket) -> Report:
        with self._lock:
            job, ticket.away_since = ticket.job, None
            if over := ticket.parting_report or job.final:
                return over
            if job not in self._queue:
                return job.report("running" if job.stop_asked is None else "stopping")
            if not any(worker.ready for worker in self._workers):
                return job.report("warming-up")
            return job.report("queued", place=self._queue.place(job))

    def wait(self, ticket: Ticket, seconds: float) -> Report:
        """The report as soon as the run has ended, or after so many seconds."""
        with self._lock:
            self._lock.wait_for(lambda: ticket.parting_report or ticket.job.final, seconds)
            return self.report(ticket)

    def stop(self, ticket: Ticket) -> None:
        """End the run for this visitor. It goes on if another is still following it."""
        with self._lock:
            job = ticket.job
            if ticket not in job.tickets or job.stop_asked is not None:
                return
            job.tickets.remove(ticket)
            # One's own closed tab does not keep it going; another's may be about to reload.
            others = [t for t in job.tickets if t.away_since is None or t.visitor != ticket.visitor]
            if others:
                ticket.parting_report = job.report("ended")
                job.owner = others[0].visitor
            else:
                self._halt(job)
            self._lock.notify_all()

    def mark_away(self, ticket: Ticket) -> None:
        """The visitor's tab has closed. Asking for a report takes this back."""
        with self._lock:
            ticket.away_since = time.monotonic()

    @property
    def process_ids(self) -> list[int]:
        with self._lock:
            return [worker.process.pid for worker in self._workers]

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._fail_queue("The server is shutting down.")
            workers = list(self._workers)
        for worker in workers:
            worker.dismiss()
        for worker in workers:
            if not worker.wait(self._limits.stop_seconds if worker.ready else 0):
                worker.kill()
                worker.wait(self._limits.stop_seconds)

    def _enqueue(self, job: Job) -> Job:
        waiting = self._queue.of_kind(job.kind)
        own = _own([*waiting, *self._running(job.kind)], job)
        if self._closed:
            job.end(error="The server is shutting down.")
        elif len(waiting) >= self._limits.queue:
            job.end(
                error=f"The queue is full, with {len(waiting)} runs waiting. Try again shortly."
            )
        elif len(own) >= self.caps.jobs:
            job.end(
                error=f"You have {len(own)} runs under way, the most that this server allows. "
                "Try again when some have ended."
            )
        else:
            self._queue.add(job, own)
            self._cannot_start = False
        return job

    def _running(self, kind: Kind) -> list[Job]:
        return [w.job for w in self._workers if w.job and w.job.kind == kind]

    def _dispatch(self) -> None:
        most = {"search": self._limits.searches, "survey": 1, "study": 1, "background": 1}
        for job in self._queue:
            idle = [worker for worker in self._workers if worker.is_idle]
            alike = self._running(job.kind)
            has_room = len(alike) < most.get(job.kind, math.inf)
            # A background job never takes the last idle worker.
            if (
                len(idle) > job.in_background
                and has_room
                and len(_own(alike, job)) < self.caps.running
            ):
                self._start(job, idle[0])
        self._keep_a_spare()
        self._note_crowding()
        self._lock.notify_all()

    def _start(self, job: Job, worker: Worker) -> None:
        self._queue.start(job)
        worker.job, worker.has_worked = job, True
        worker.tell(job.order.packed(self.caps))
        job.handed_over = time.monotonic()
        job.began = job.handed_over if isinstance(job.order, Question) else None

    def _note_crowding(self) -> None:
        """The server, with a browser beside it, counts as one more busy process."""
        busy = [worker for worker in self._workers if worker.job or not worker.ready]
        if len(busy) > max(1, self._limits.cores - 1):
            for job in (worker.job for worker in busy if worker.job):
                job.shared_core = True

    def _keep_a_spare(self) -> None:
        """Workers start one at a time, so only the first pays for compiling the kernels."""
        wanted = 1 + any(job.in_background for job in self._queue)
        spare = sum(worker.job is None for worker in self._workers) >= wanted
        starting = not all(worker.ready for worker in self._workers)
        # A start takes a core for seconds, which a few quick jobs are better off without.
        is_pressed = len(self._queue) > FEW_JOBS or any(
            worker.job.seconds > QUICK_SECONDS for worker in self._workers if worker.job
        )
        full = len(self._workers) >= min(self._limits.workers, math.inf if is_pressed else 2)
        if spare or starting or full or self._closed or self._cannot_start:
            return
        try:
            self._workers.append(Worker(self._module, self._on_message, self._on_exit))
        except OSError as error:
            self._give_up_starting(str(error))

    def _give_up_starting(self, cause: str) -> None:
        """Until the next job is submitted: trying again at once could go on for ever."""
        self._cannot_start = True
        if not self._workers:
            self._fail_queue(f"The solver's process could not start: {cause}.")

    def _fail_queue(self, message: str) -> None:
        for job in self._queue:
            self._queue.remove(job)
            job.end(error=message)

    def _halt(self, job: Job) -> None:
        job.stop_asked = time.monotonic()
        if job in self._queue:
            self._queue.remove(job)
            job.end()
        for worker in self._workers:
            if worker.job is job:
                worker.tell(Stop())

    def _on_message(self, worker: Worker, message: Any) -> None:
        with self._lock:
            job = worker.job
            if isinstance(message, Ready):
                worker.ready = True
            elif job is None or job.final is not None:
                return
            elif isinstance(message, Result):
                job.end(result=message)
                worker.job = None
            elif isinstance(message, Failure):
                job.end(error=message.message)
                worker.job = None
            elif isinstance(message, Answer):
                job.answer = message
                if message.extent == "so-far":
                    return
                job.end()
                worker.job = None
            else:
                job.record(message)
                return
            self._dispatch()

    def _on_exit(self, worker: Worker, code: int) -> None:
        how = describe_exit(code)
        with self._lock:
            self._workers.remove(worker)
            if (job := worker.unfinished_job) is not None:
                job.end(
                    error=f"The solver's process {how}, perhaps for lack of memory. "
                    "What it had found is kept; press Solve to try again."
                )
            if worker.job is None and not worker.ready:
                self._give_up_starting(f"it {how}; see the terminal")
            self._dispatch()

    def _patrol(self) -> None:
        while not self._closed:
            time.sleep(PATROL_SECONDS)
            # Measuring a busy worker goes through all processes, and only a cap needs that.
            is_capped = self.caps.gigabytes < math.inf
            measured = [w for w in list(self._workers) if is_capped or w.is_idle]
            sizes = {w: w.gigabytes(with_solver=w.job is not None) for w in measured}
            with self._lock:
                for job in [*self._queue, *(w.job for w in self._workers if w.job)]:
                    if is_deserted(job, self._limits):
                        job.left_by = frozenset(ticket.visitor for ticket in job.tickets)
                        self._halt(job)
                for worker in self._workers:
                    kill_if_unresponsive(worker, self._limits)
                    kill_if_too_large(worker, sizes.get(worker, 0.0), self._limits)
                if self._workers:
                    self._dispatch()
                self._lock.notify_all()


def _own(jobs: list[Job], like: Job) -> list[Job]:
    """Those of the same visitor. One that is being stopped no longer counts."""
    own = (job for job in jobs if like.owner is not None and job.owner == like.owner)
    return [job for job in own if job.stop_asked is None and job.final is None]

"""Warm workers behind a bounded queue. Equal orders, and equal questions, share one job."""

import math
import os
import threading
import time
from dataclasses import dataclass
from typing import Any

from engine.problem.instance import Instance
from engine.runs.result import Result
from engine.runs.settings import Settings
from explorer.jobs.job import Job, Ticket
from explorer.jobs.messages import Answer, Failure, Order, Question, Ready, Stop
from explorer.jobs.report import Report
from explorer.jobs.worker import Worker

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
SEARCHES = min(4, max(1, CORES - 1))
PATROL_SECONDS = 0.25
FEW_JOBS, QUICK_SECONDS = 8, 0.7


@dataclass(frozen=True)
class Limits:
    searches: int = SEARCHES
    workers: int = SEARCHES + 3
    """So many that a relaxation never waits for searches, a survey and a background run."""
    cores: int = CORES
    queue: int = 64
    """Waiting jobs of each kind."""
    results: int = 256
    stop_seconds: float = 5.0
    """How long a worker may take to obey Stop before it is killed."""
    overtime_seconds: float = 30.0
    """How far a run may overshoot its time limit before its worker is killed."""
    away_seconds: float = 15.0
    """How long a job outlives its last visitor's tab, so that a reload finds it again."""


class Pool:
    """Safe to call from any thread. Only `wait` and `close` block."""

    def __init__(
        self, limits: Limits | None = None, module: str = "explorer.jobs.worker_main"
    ) -> None:
        self._limits = limits or Limits()
        self._module = module
        self._lock = threading.Condition()
        self._workers: list[Worker] = []
        self._queue: list[Job] = []
        self._shared: dict[Order | Question, Job] = {}
        self._cannot_start = False
        self._closed = False
        threading.Thread(target=self._patrol, daemon=True).start()

    def submit(
        self,
        instance: Instance,
        settings: Settings,
        *,
        afresh: bool = False,
        in_background: bool = False,
    ) -> Ticket:
        """Join the equal job, or queue a new one. `afresh` passes over a finished one."""
        return self._join(Order(instance, settings), afresh, in_background)

    def ask(self, question: Question) -> Ticket:
        return self._join(question, afresh=False, in_background=False)

    def _join(self, order: Order | Question, afresh: bool, in_background: bool) -> Ticket:
        with self._lock:
            job = self._shared.pop(order, None)
            if job is None or not job.reusable or (afresh and job.final):
                job = self._enqueue(Job(order, in_background))
            self._shared[order] = job
            ended = [key for key, shared in self._shared.items() if shared.final]
            for key in ended[: max(0, len(ended) - self._limits.results)]:
                del self._shared[key]
            ticket = Ticket(job)
            if job.final is None:
                job.tickets.append(ticket)
            self._dispatch()
            return ticket

    def report(self, ticket: Ticket) -> Report:
        with self._lock:
            job, ticket.away_since = ticket.job, None
            if over := ticket.parting_report or job.final:
                return over
            if job not in self._queue:
                return job.report("running" if job.stop_asked is None else "stopping")
            if not any(worker.ready for worker in self._workers):
                return job.report("warming-up")
            alike = [other for other in self._queue if other.kind == job.kind]
            return job.report("queued", place=alike.index(job) + 1)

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
            if any(other.away_since is None for other in job.tickets):
                ticket.parting_report = job.report("ended")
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
        waiting = sum(other.kind == job.kind for other in self._queue)
        if self._closed:
            job.end(error="The server is shutting down.")
        elif waiting >= self._limits.queue:
            job.end(error=f"The queue is full, with {waiting} runs waiting. Try again shortly.")
        else:
            self._queue.append(job)
            self._cannot_start = False
        return job

    def _dispatch(self) -> None:
        for job in list(self._queue):
            idle = [worker for worker in self._workers if worker.ready and worker.job is None]
            alike = sum(bool(w.job and w.job.kind == job.kind) for w in self._workers)
            most = {"search": self._limits.searches, "survey": 1, "background": 1}.get(
                job.kind, math.inf
            )
            # A background job never takes the last idle worker.
            if len(idle) > job.in_background and alike < most:
                self._queue.remove(job)
                idle[0].job = job
                idle[0].tell(job.order.packed())
                job.began = time.monotonic() if isinstance(job.order, Question) else None
        self._keep_a_spare()
        self._note_crowding()
        self._lock.notify_all()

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
        while self._queue:
            self._queue.pop().end(error=message)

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
        how = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
        with self._lock:
            self._workers.remove(worker)
            if worker.job is not None and worker.job.final is None:
                worker.job.end(
                    error=f"The solver's process {how}, perhaps for lack of memory. "
                    "What it had found is kept; press Solve to try again."
                )
            if worker.job is None and not worker.ready:
                self._give_up_starting(f"it {how}; see the terminal")
            self._dispatch()

    def _patrol(self) -> None:
        while not self._closed:
            time.sleep(PATROL_SECONDS)
            with self._lock:
                for job in [*self._queue, *(w.job for w in self._workers if w.job)]:
                    if job.final is None and job.stop_asked is None and self._deserted(job):
                        self._halt(job)
                for worker in self._workers:
                    self._kill_if_unresponsive(worker)
                if self._workers:
                    self._dispatch()
                self._lock.notify_all()

    def _deserted(self, job: Job) -> bool:
        since = time.monotonic() - self._limits.away_seconds
        return all(t.away_since is not None and t.away_since < since for t in job.tickets)

    def _kill_if_unresponsive(self, worker: Worker) -> None:
        job, limits = worker.job, self._limits
        if job is None or job.final is not None:
            return
        if job.stop_asked is not None and time.monotonic() > job.stop_asked + limits.stop_seconds:
            job.end()
            worker.kill()
        elif job.seconds > job.order.time_limit + limits.overtime_seconds:
            job.end(error="The run went far past its time limit. What it had found is kept.")
            worker.kill()

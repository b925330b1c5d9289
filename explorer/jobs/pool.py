"""A pool of ready worker processes behind a bounded queue. Equal tasks share one job."""

import math
import threading
import time
from typing import Any

from engine.errors import describe_exit
from engine.pipeline.background_compiler import missing
from engine.problem.instance import Instance
from engine.runs.result import Result
from engine.runs.settings import Settings
from engine.workers.pipe import Failure, Ready, Stop
from explorer.jobs.fair_queue import FairQueue
from explorer.jobs.job import Job, JobKey, Ticket
from explorer.jobs.limits import ServerLimits, Visitor
from explorer.jobs.messages import AnalysisTask, Answer, JobKind, SolveTask
from explorer.jobs.report import RunReport
from explorer.jobs.watchdog import is_abandoned, kill_if_too_large, kill_if_unresponsive
from explorer.jobs.worker import Worker

WATCHDOG_SECONDS = 0.25
FEW_JOBS = 8
QUICK_SECONDS = 0.7
"""The pool grows past two workers only if more than `FEW_JOBS` wait, or a job runs this long."""


class WorkerPool:
    """Runs tasks in worker processes. It is safe to call from any thread.

    Only `wait` and `close` block. While the thread `compiler` is compiling the kernels, a job that
    needs them stays in the queue.
    """

    def __init__(
        self,
        limits: ServerLimits | None = None,
        module: str = "explorer.jobs.worker_main",
        compiler: threading.Thread | None = None,
    ) -> None:
        self._limits = limits or ServerLimits()
        self._module = module
        self._compiler = compiler
        self._lock = threading.Condition()
        self._workers: list[Worker] = []
        self._queue = FairQueue()
        self._jobs_by_key: dict[JobKey, Job] = {}
        self._cannot_start = False
        self._closed = False
        threading.Thread(target=self._run_watchdog, daemon=True).start()

    @property
    def is_compiling(self) -> bool:
        """Whether the kernels are still being compiled."""
        return self._compiler is not None and self._compiler.is_alive()

    def warm_up(self) -> None:
        """Start a worker ahead of the first job."""
        with self._lock:
            self._keep_a_spare()

    def submit(
        self,
        instance: Instance,
        settings: Settings,
        visitor: Visitor | None = None,
        *,
        rerun: bool = False,
        in_background: bool = False,
        returning: bool = False,
    ) -> Ticket:
        """Return a ticket for a run: join the job with an equal task, or queue a new one.

        With `rerun`, a finished job is not reused. A visitor who is `returning` gets what the run
        had found when their tab closed.
        """
        with self._lock:
            new = Job(SolveTask(instance, settings), in_background, visitor)
            old = self._jobs_by_key.get(new.key)
            if returning and old and old.final and old.events and visitor in old.abandoned_by:
                return Ticket(old, visitor)
            return self._join(new, rerun)

    def ask(self, task: SolveTask | AnalysisTask, visitor: Visitor | None = None) -> Ticket:
        """Return a ticket for any task: join the job with an equal task, or queue a new one."""
        with self._lock:
            return self._join(Job(task, owner=visitor), rerun=False)

    def _join(self, new: Job, rerun: bool) -> Ticket:
        job = self._jobs_by_key.pop(new.key, None)
        if job is None or not job.reusable or (rerun and job.final):
            job = self._enqueue(new)
        self._jobs_by_key[new.key] = job
        ticket = Ticket(job, new.owner)
        if job.final is None:
            job.tickets.append(ticket)
        self._forget_old_results()
        self._dispatch()
        return ticket

    def _forget_old_results(self) -> None:
        ended = [key for key, job in self._jobs_by_key.items() if job.final]
        for age, key in enumerate(reversed(ended)):
            if age >= self._limits.results or not self._jobs_by_key[key].is_kept:
                del self._jobs_by_key[key]

    def report(self, ticket: Ticket) -> RunReport:
        """Return the current state of a ticket's job. This also shows that its tab is open."""
        with self._lock:
            job = ticket.job
            ticket.away_since = None
            if final := ticket.detached_report or job.final:
                return final
            if job not in self._queue:
                return job.report("running" if job.stop_requested_at is None else "stopping")
            if self._waits_for_compiler(job):
                return job.report("compiling")
            if not any(worker.ready for worker in self._workers):
                return job.report("warming-up")
            return job.report("queued", place=self._queue.position(job))

    def wait(self, ticket: Ticket, seconds: float) -> RunReport:
        """Return the report as soon as the job has ended, or after `seconds` at the latest."""
        with self._lock:
            self._lock.wait_for(lambda: ticket.detached_report or ticket.job.final, seconds)
            return self.report(ticket)

    def stop(self, ticket: Ticket) -> None:
        """End the run for this visitor. It goes on if another is still following it."""
        with self._lock:
            job = ticket.job
            if ticket not in job.tickets or job.stop_requested_at is not None:
                return
            job.tickets.remove(ticket)
            # The visitor's own closed tab does not keep the job going. Another visitor's does,
            # because it may be about to reload.
            others = [t for t in job.tickets if t.away_since is None or t.visitor != ticket.visitor]
            if others:
                ticket.detached_report = job.report("ended")
                job.owner = others[0].visitor
            else:
                self._halt(job)
            self._lock.notify_all()

    def mark_away(self, ticket: Ticket) -> None:
        """Note that the visitor's tab has closed. Asking for a report undoes this."""
        with self._lock:
            ticket.away_since = time.monotonic()

    @property
    def process_ids(self) -> list[int]:
        """The process ids of the workers."""
        with self._lock:
            return [worker.process.pid for worker in self._workers]

    def close(self) -> None:
        """Fail the waiting jobs and shut down the workers, killing any that do not exit in time."""
        with self._lock:
            self._closed = True
            self._fail_queue("The server is shutting down.")
            workers = list(self._workers)
        for worker in workers:
            worker.shut_down()
        for worker in workers:
            if not worker.wait(self._limits.stop_seconds if worker.ready else 0):
                worker.kill()
                worker.wait(self._limits.stop_seconds)

    def _enqueue(self, job: Job) -> Job:
        """Queue the job, or end it with an error if the pool cannot accept it. Return the job."""
        waiting = self._queue.of_kind(job.kind)
        own = _with_same_owner([*waiting, *self._running(job.kind)], job)
        if self._closed:
            job.end(error="The server is shutting down.")
        elif len(waiting) >= self._limits.queue:
            job.end(
                error=f"The queue is full, with {len(waiting)} runs waiting. Try again shortly."
            )
        elif len(own) >= job.limits.jobs:
            job.end(
                error=f"You have {len(own)} runs under way, the most that this server allows. "
                "Try again when some have ended."
            )
        else:
            self._queue.add(job, own)
            self._cannot_start = False
        return job

    def _running(self, kind: JobKind) -> list[Job]:
        return [w.job for w in self._workers if w.job and w.job.kind == kind]

    def _waits_for_compiler(self, job: Job) -> bool:
        return self.is_compiling and bool(missing(job.task.compiled_groups))

    def _dispatch(self) -> None:
        """Start every waiting job that the limits allow, and wake the threads that wait."""
        max_running = {"search": self._limits.searches, "survey": 1, "study": 1, "background": 1}
        for job in self._queue:
            idle = [worker for worker in self._workers if worker.is_idle]
            same_kind = self._running(job.kind)
            has_room = len(same_kind) < max_running.get(job.kind, math.inf)
            # A background job never takes the last idle worker.
            reserved = 1 if job.in_background else 0
            if (
                len(idle) > reserved
                and has_room
                and not self._waits_for_compiler(job)
                and len(_with_same_owner(same_kind, job)) < job.limits.running
            ):
                self._start(job, idle[0])
        self._keep_a_spare()
        self._mark_shared_cores()
        self._lock.notify_all()

    def _start(self, job: Job, worker: Worker) -> None:
        self._queue.start(job)
        worker.job = job
        worker.has_worked = True
        worker.send(job.task.for_worker(job.limits))
        job.sent_at = time.monotonic()
        job.began = job.sent_at if isinstance(job.task, AnalysisTask) else None

    def _mark_shared_cores(self) -> None:
        """Mark the running jobs if the compiler runs, or there are more busy processes than cores.

        The server, with a browser beside it, counts as one more busy process.
        """
        busy = [worker for worker in self._workers if worker.job or not worker.ready]
        if self.is_compiling or len(busy) > max(1, self._limits.cores - 1):
            for worker in busy:
                if worker.job:
                    worker.job.shared_core = True

    def _keep_a_spare(self) -> None:
        """Start a worker if none is spare.

        Workers start one at a time, because starting one occupies a core.
        """
        wanted = 2 if any(job.in_background for job in self._queue) else 1
        has_spare = len([worker for worker in self._workers if worker.job is None]) >= wanted
        is_starting = not all(worker.ready for worker in self._workers)
        # Starting a worker occupies a core for seconds, which would only delay a few quick jobs.
        is_under_load = len(self._queue) > FEW_JOBS or any(
            worker.job.seconds > QUICK_SECONDS for worker in self._workers if worker.job
        )
        max_workers = self._limits.workers if is_under_load else min(self._limits.workers, 2)
        is_full = len(self._workers) >= max_workers
        if has_spare or is_starting or is_full or self._closed or self._cannot_start:
            return
        try:
            self._workers.append(Worker(self._module, self._on_message, self._on_exit))
        except OSError as error:
            self._give_up_starting(str(error))

    def _give_up_starting(self, cause: str) -> None:
        """Start no worker until the next job is submitted. Retrying at once could loop forever."""
        self._cannot_start = True
        if not self._workers:
            self._fail_queue(f"The solver's process could not start: {cause}.")

    def _fail_queue(self, message: str) -> None:
        for job in self._queue:
            self._queue.remove(job)
            job.end(error=message)

    def _halt(self, job: Job) -> None:
        job.stop_requested_at = time.monotonic()
        if job in self._queue:
            self._queue.remove(job)
            job.end()
        for worker in self._workers:
            if worker.job is job:
                worker.send(Stop())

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
                if message.status == "partial":
                    return
                job.end()
                worker.job = None
            else:
                job.record(message)
                return
            self._dispatch()

    def _on_exit(self, worker: Worker, code: int) -> None:
        exit_description = describe_exit(code)
        with self._lock:
            self._workers.remove(worker)
            if (job := worker.unfinished_job) is not None:
                job.end(
                    error=f"The solver's process {exit_description}, perhaps for lack of memory. "
                    "The results so far are kept; press Solve to try again."
                )
            if worker.job is None and not worker.ready:
                self._give_up_starting(f"it {exit_description}; see the terminal")
            self._dispatch()

    def _run_watchdog(self) -> None:
        """Until the pool closes, stop abandoned jobs and kill workers that exceed their limits."""
        while not self._closed:
            time.sleep(WATCHDOG_SECONDS)
            # Measuring a busy worker scans all processes, and only a memory limit needs that.
            measured = [w for w in list(self._workers) if w.has_memory_limit or w.is_idle]
            sizes = {w: w.gigabytes(with_solver=w.job is not None) for w in measured}
            with self._lock:
                for job in [*self._queue, *(w.job for w in self._workers if w.job)]:
                    if is_abandoned(job, self._limits):
                        job.abandoned_by = frozenset(ticket.visitor for ticket in job.tickets)
                        self._halt(job)
                for worker in self._workers:
                    kill_if_unresponsive(worker, self._limits, self.is_compiling)
                    kill_if_too_large(worker, sizes.get(worker, 0.0), self._limits)
                if self._workers:
                    self._dispatch()
                self._lock.notify_all()


def _with_same_owner(jobs: list[Job], like: Job) -> list[Job]:
    """Return the jobs with the same owner as `like`. One that is being stopped no longer counts."""
    own = (job for job in jobs if like.owner is not None and job.owner == like.owner)
    return [job for job in own if job.stop_requested_at is None and job.final is None]

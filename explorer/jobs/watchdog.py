"""The pool's periodic checks for abandoned jobs, and for workers that must be killed."""

import time

from explorer.jobs.job import Job
from explorer.jobs.limits import ServerLimits
from explorer.jobs.worker import Worker


def is_abandoned(job: Job, limits: ServerLimits) -> bool:
    """Return whether a job is still active, although all its tabs closed a while ago."""
    since = time.monotonic() - limits.away_seconds
    have_left = all(t.away_since is not None and t.away_since < since for t in job.tickets)
    return have_left and job.final is None and job.stop_requested_at is None


def kill_if_unresponsive(worker: Worker, limits: ServerLimits, is_compiling: bool) -> None:
    """Kill a worker that ignores Stop, or that runs far past its time limit."""
    job = worker.unfinished_job
    if job is None:
        return
    allowed = min(job.task.time_limit, job.limits.seconds)
    if (
        job.stop_requested_at is not None
        and time.monotonic() > job.stop_requested_at + limits.stop_seconds
    ):
        job.end()
        worker.kill()
    elif is_compiling:
        job.sent_at = time.monotonic()  # Its kernels may be uncompiled, which slows its clock.
    elif time.monotonic() - job.sent_at > allowed + limits.overtime_seconds:
        job.end(error="The run went far past its time limit. The results so far are kept.")
        worker.kill()


def kill_if_too_large(worker: Worker, gigabytes: float, limits: ServerLimits) -> None:
    """Kill a worker whose job exceeds the memory limit, or that holds too much memory when idle."""
    job = worker.unfinished_job
    if job is not None and gigabytes > job.limits.gigabytes:
        job.end(
            error=f"The run needed more than the {job.limits.gigabytes:g} GB of memory that this "
            "server allows. "
            "The results so far are kept. Try fewer requests or a smaller model."
        )
        worker.kill()
    elif worker.is_idle and gigabytes > limits.idle_gigabytes and worker.has_worked:
        worker.kill()

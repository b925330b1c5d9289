"""What the pool looks for, several times a second: deserted jobs, and workers to be killed."""

import time

from explorer.jobs.job import Job
from explorer.jobs.limits import Limits
from explorer.jobs.worker import Worker


def is_deserted(job: Job, limits: Limits) -> bool:
    """Whether it still goes on, though every tab on it closed a while ago."""
    since = time.monotonic() - limits.away_seconds
    have_left = all(t.away_since is not None and t.away_since < since for t in job.tickets)
    return have_left and job.final is None and job.stop_asked is None


def kill_if_unresponsive(worker: Worker, limits: Limits) -> None:
    if (job := worker.unfinished_job) is None:
        return
    allowed = min(job.order.time_limit, limits.caps.seconds)
    if job.stop_asked is not None and time.monotonic() > job.stop_asked + limits.stop_seconds:
        job.end()
        worker.kill()
    elif time.monotonic() - job.handed_over > allowed + limits.overtime_seconds:
        job.end(error="The run went far past its time limit. What it had found is kept.")
        worker.kill()


def kill_if_too_large(worker: Worker, gigabytes: float, limits: Limits) -> None:
    job, cap = worker.unfinished_job, limits.caps.gigabytes
    if job is not None and gigabytes > cap:
        job.end(
            error=f"The run needed more than the {cap:g} GB of memory that this server allows. "
            "What it had found is kept. Try fewer requests or a smaller model."
        )
        worker.kill()
    elif worker.is_idle and gigabytes > limits.idle_gigabytes and worker.has_worked:
        worker.kill()

"""A worker process of the server, and its current job."""

import math

from engine.workers.process import WorkerProcess
from explorer.jobs.job import Job


class Worker(WorkerProcess):
    """A worker process with its state in the pool. The pool's lock guards these fields."""

    ready = False
    has_worked = False
    job: Job | None = None

    @property
    def is_idle(self) -> bool:
        """Whether it can take a job now."""
        return self.ready and self.job is None and not self.is_killed

    @property
    def has_memory_limit(self) -> bool:
        """Whether it has a job whose memory is limited. This may be read without the lock."""
        job = self.job
        return job is not None and job.limits.gigabytes < math.inf

    @property
    def unfinished_job(self) -> Job | None:
        """Its job, unless that has already ended."""
        return self.job if self.job is not None and self.job.final is None else None

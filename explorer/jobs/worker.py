"""A worker process of the server, and the job that it has."""

from engine.workers.process import WorkerProcess
from explorer.jobs.job import Job


class Worker(WorkerProcess):
    """The pool's lock guards these fields."""

    ready = has_worked = False
    job: Job | None = None

    @property
    def is_idle(self) -> bool:
        return self.ready and self.job is None and not self.is_killed

    @property
    def unfinished_job(self) -> Job | None:
        return self.job if self.job is not None and self.job.final is None else None

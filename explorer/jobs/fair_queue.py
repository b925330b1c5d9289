"""The queue of waiting jobs. Visitors take turns, so one visitor's many jobs block nobody else."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from explorer.jobs.job import Job
from explorer.jobs.messages import JobKind


class FairQueue:
    """Waiting jobs in round-robin order of their visitors. The pool's lock guards it."""

    def __init__(self) -> None:
        self._jobs: list[Job] = []
        self._turn: dict[JobKind, int] = defaultdict(int)

    def __iter__(self) -> Iterator[Job]:
        return iter(list(self._jobs))

    def __len__(self) -> int:
        return len(self._jobs)

    def add(self, job: Job, own: Iterable[Job]) -> None:
        """Queue a job at the end of the turn that follows its visitor's `own` jobs."""
        job.turn = max([self._turn[job.kind], *(other.turn + 1 for other in own)])
        self._jobs.append(job)
        self._jobs.sort(key=lambda each: each.turn)

    def start(self, job: Job) -> None:
        """Remove a job that is starting, and advance the current turn of its kind."""
        self._turn[job.kind] = max(self._turn[job.kind], job.turn)
        self.remove(job)

    def remove(self, job: Job) -> None:
        """Remove a job without advancing the turn."""
        self._jobs.remove(job)

    def of_kind(self, kind: JobKind) -> list[Job]:
        """Return the waiting jobs of one kind, in order."""
        return [job for job in self._jobs if job.kind == kind]

    def position(self, job: Job) -> int:
        """Return the position of a job among those of its kind, counted from 1."""
        return self.of_kind(job.kind).index(job) + 1

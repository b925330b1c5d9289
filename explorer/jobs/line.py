"""The jobs that wait. Visitors take turns, so that one's many jobs keep nobody else waiting."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from explorer.jobs.job import Job
from explorer.jobs.messages import Kind


class Line:
    """The pool's lock guards it."""

    def __init__(self) -> None:
        self._jobs: list[Job] = []
        self._turn: dict[Kind, int] = defaultdict(int)

    def __iter__(self) -> Iterator[Job]:
        return iter(list(self._jobs))

    def __len__(self) -> int:
        return len(self._jobs)

    def add(self, job: Job, own: Iterable[Job]) -> None:
        """In the turn after the last of its visitor's `own` jobs, and at the end of that turn."""
        job.turn = max([self._turn[job.kind], *(other.turn + 1 for other in own)])
        self._jobs.append(job)
        self._jobs.sort(key=lambda each: each.turn)

    def start(self, job: Job) -> None:
        self._turn[job.kind] = max(self._turn[job.kind], job.turn)
        self.remove(job)

    def remove(self, job: Job) -> None:
        self._jobs.remove(job)

    def of_kind(self, kind: Kind) -> list[Job]:
        return [job for job in self._jobs if job.kind == kind]

    def place(self, job: Job) -> int:
        """Among its kind, counted from 1."""
        return self.of_kind(job.kind).index(job) + 1

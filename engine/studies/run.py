"""A study from end to end: what is left to do, doing it, and storing each run as it ends."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from pathlib import Path

import pandas as pd

from engine.errors import InputError
from engine.formats.files import FilePath
from engine.studies.cases import Case, find_cases
from engine.studies.folder import open_folder
from engine.studies.jobs import Job, spell_out
from engine.studies.local import run_locally
from engine.studies.outcome import Record, failure
from engine.studies.results import Results, load_results
from engine.studies.run_table import every_run
from engine.studies.study_file import Study, read_study

MOST_WORKERS = 10_000


class Audience:
    """Whoever follows a study. This one does nothing."""

    def begin(self, stored: int, total: int) -> None: ...

    def record(self, record: Record) -> None: ...

    def note(self, note: str) -> None: ...

    def should_stop(self) -> bool:
        return False


def run_study(
    path: FilePath,
    output: FilePath,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
) -> pd.DataFrame:
    """As `mpdptw study`, which has the same options. Returns the table of results.csv."""
    study = read_study(path)
    cases = find_cases(study, [Path(path).parent, Path()])
    results = conduct(study, cases, Path(output), Audience(), workers, scheduler, retry_failed)
    return every_run(results)


def load_study(output: FilePath) -> pd.DataFrame:
    """The table of results.csv, from the folder of a study or from its results.jsonl."""
    return every_run(load_results(output))


def conduct(
    study: Study,
    cases: Sequence[Case],
    output: Path,
    audience: Audience,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
) -> Results:
    if workers is not None and not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"The number of workers is {workers}; give 1 to {MOST_WORKERS:,}.")
    design, jobs = spell_out(study, cases)
    if not any(job.problem.instance for job in jobs):
        raise InputError(f"No instance of the study can be used. {jobs[0].problem.fault}")
    with open_folder(output, design, jobs) as folder:
        stored = folder.results.records
        left = [job for job in jobs if _is_due(job, stored.get(job.key), retry_failed)]
        if others := len(stored) - len(folder.results.current):
            audience.note(f"{others} stored runs are not of this study. They stay, in no table.")
        audience.begin(len(jobs) - len(left), len(jobs))
        with closing(_records(left, workers, scheduler, audience)) as records:
            for record in records:
                # The signal that stops a study may reach its solvers too, and is not their fault.
                if record.outcome.ending != "failed" or not audience.should_stop():
                    folder.add(record)
                    audience.record(record)
        folder.write_tables()
        return folder.results


def _is_due(job: Job, stored: Record | None, retry_failed: bool) -> bool:
    if stored is None:
        return True
    has_changed = (stored.fingerprint, stored.settings) != (job.problem.fingerprint, job.asked)
    can_run = job.problem.instance is not None
    return can_run and stored.outcome.ending == "failed" and (retry_failed or has_changed)


def _records(
    jobs: Sequence[Job], workers: int | None, scheduler: str | None, audience: Audience
) -> Generator[Record, None, None]:
    yield from (job.record(failure(job.problem.fault), 0) for job in jobs if job.problem.fault)
    if not (jobs := [job for job in jobs if not job.problem.fault]):
        return
    if scheduler is None:
        yield from run_locally(jobs, workers, audience.should_stop, audience.note)
    else:
        yield from _cluster()(jobs, scheduler, workers, audience.should_stop, audience.note)


def _cluster() -> Callable[..., Generator[Record, None, None]]:
    try:
        from engine.studies.cluster import run_on_cluster
    except ImportError:
        raise InputError(
            "A scheduler needs Dask, which comes with the extra `cluster`. "
            'In the folder of the project, run: pip install ".[cluster]"'
        ) from None
    return run_on_cluster

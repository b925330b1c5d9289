"""Running a study: finding the runs that remain, carrying them out, and storing each one."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from pathlib import Path

import pandas as pd

from engine.errors import InputError
from engine.formats.files import FilePath
from engine.studies.cases import Case, find_cases
from engine.studies.folder import open_folder
from engine.studies.jobs import StudyJob, expand_jobs
from engine.studies.local import run_locally
from engine.studies.outcome import RunRecord, failure
from engine.studies.results import StudyResults, load_results
from engine.studies.run_table import table_of_all_runs
from engine.studies.study_file import Study, read_study

MAX_WORKERS = 10_000


class StudyObserver:
    """Receives the progress of a study, and can stop it. This base class does nothing."""

    def begin(self, stored: int, total: int) -> None:
        """Report that the study starts, with `stored` of its `total` runs already done."""

    def record(self, record: RunRecord) -> None:
        """Report that a run has ended and is stored."""

    def note(self, note: str) -> None:
        """Report a message for the user."""

    def should_stop(self) -> bool:
        """Return whether the study should stop now. Runs that are under way are abandoned."""
        return False


def run_study(
    path: FilePath,
    output: FilePath,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
) -> pd.DataFrame:
    """Run the study in a TOML file, as `mpdptw study` does.

    Each run is stored as it ends, and runs that are already stored are not repeated. A run that
    fails becomes a row of the table and does not stop the study.

    Args:
        path: The study file. Its instances are looked for in its folder, and then in the current
            one.
        output: The folder for the results and the tables. It is created if necessary.
        workers: The largest number of runs at once. The default is one for each physical core, as
            far as memory allows, or one for each thread of the cluster.
        scheduler: The address of a Dask scheduler, or the path of its scheduler file. With None the
            study runs on this machine.
        retry_failed: Whether to repeat the stored runs that failed.

    Returns:
        The table of results.csv, with one row for each run.

    Raises:
        InputError: If the study file has a mistake, none of its instances can be used, or no
            scheduler answers. Also if the folder cannot be written, is in use, or holds different
            runs under the same names.
        SolverError: If no worker process can start, or the cluster fails.
    """
    study = read_study(path)
    cases = find_cases(study, [Path(path).parent, Path()])
    results = execute_study(
        study, cases, Path(output), StudyObserver(), workers, scheduler, retry_failed
    )
    return table_of_all_runs(results)


def load_study(output: FilePath) -> pd.DataFrame:
    """Read the stored results of a study, without running anything.

    Args:
        output: The study's output folder, or the results.jsonl in it.

    Returns:
        The table of results.csv, with one row for each run.

    Raises:
        InputError: If the file cannot be read, is damaged, or does not hold a study's results.
    """
    return table_of_all_runs(load_results(output))


def execute_study(
    study: Study,
    cases: Sequence[Case],
    output: Path,
    observer: StudyObserver,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
) -> StudyResults:
    """Carry out the runs that `output` lacks, write the tables, and return all the results."""
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"The number of workers is {workers}; give 1 to {MAX_WORKERS:,}.")
    design, jobs = expand_jobs(study, cases)
    if not any(job.problem.instance for job in jobs):
        raise InputError(f"No instance of the study can be used. {jobs[0].problem.read_error}")
    with open_folder(output, design, jobs) as folder:
        stored = folder.results.records
        remaining = [job for job in jobs if _is_due(job, stored.get(job.key), retry_failed)]
        if others := len(stored) - len(folder.results.current):
            observer.note(
                f"{others} stored runs are not part of this study. "
                "They are kept, but left out of the comparisons."
            )
        observer.begin(len(jobs) - len(remaining), len(jobs))
        with closing(_run_jobs(remaining, workers, scheduler, observer)) as records:
            for record in records:
                # The signal that stops a study may kill its solvers too. That is not a failed run.
                if record.outcome.ending != "failed" or not observer.should_stop():
                    folder.add(record)
                    observer.record(record)
        folder.write_tables()
        return folder.results


def _is_due(job: StudyJob, stored: RunRecord | None, retry_failed: bool) -> bool:
    """Return whether a job must run: it is not stored, or it failed and is changed or retried."""
    if stored is None:
        return True
    has_changed = (stored.fingerprint, stored.settings) != (
        job.problem.fingerprint,
        job.requested_settings,
    )
    can_run = job.problem.instance is not None
    return can_run and stored.outcome.ending == "failed" and (retry_failed or has_changed)


def _run_jobs(
    jobs: Sequence[StudyJob], workers: int | None, scheduler: str | None, observer: StudyObserver
) -> Generator[RunRecord, None, None]:
    """Yield a failure for each job whose instance could not be loaded, and then run the others."""
    yield from (
        job.record(failure(job.problem.read_error), 0) for job in jobs if job.problem.read_error
    )
    jobs = [job for job in jobs if not job.problem.read_error]
    if not jobs:
        return
    if scheduler is None:
        yield from run_locally(jobs, workers, observer.should_stop, observer.note)
    else:
        yield from _import_cluster_runner()(
            jobs, scheduler, workers, observer.should_stop, observer.note
        )


def _import_cluster_runner() -> Callable[..., Generator[RunRecord, None, None]]:
    """Return `run_on_cluster`, which is imported late because Dask is optional."""
    try:
        from engine.studies.cluster import run_on_cluster
    except ImportError:
        raise InputError(
            "A scheduler needs Dask, which comes with the extra `cluster`. "
            'In the folder of the project, run: pip install ".[cluster]"'
        ) from None
    return run_on_cluster

"""The runs of a study on Dask distributed.

An instance travels with its run, and the outcome travels back, so the machines need share no files.
A run whose worker is lost goes to another. Each thread of a worker has a solver process of its own.
"""

import logging
import os
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace

from distributed import Client, Future, KilledWorker, get_worker
from distributed.worker import thread_state

from engine.errors import InputError, SolverError
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.studies.design import RunKey
from engine.studies.jobs import StudyJob
from engine.studies.outcome import RunOutcome, RunRecord, failure
from engine.studies.runner import POLL_SECONDS, StudyStopped, WorkerRunner
from engine.workers.machine import Machine

CONNECT_SECONDS = 15
RECOUNT_SECONDS = 2.0
"""How often the workers are counted, since they come and go."""
MAX_TRIES = 3
"""A run that one node cannot start may succeed on another. After this many tries the study ends."""

_thread_local = threading.local()


def run_on_cluster(
    jobs: Sequence[StudyJob],
    address: str,
    max_runs: int | None,
    should_stop: Callable[[], bool],
    on_note: Callable[[str], None],
) -> Generator[RunRecord, None, None]:
    """Run the jobs on the scheduler at `address`, and yield the record of each run as it ends.

    At most one run for each thread of the cluster is under way, and at most `max_runs` if given.
    """
    waiting = deque(jobs)
    under_way: dict[Future, StudyJob] = {}
    tries: Counter[RunKey] = Counter()
    with _connect(address) as client:
        slots = None
        counted_at = -RECOUNT_SECONDS
        while (waiting or under_way) and not should_stop():
            if time.monotonic() > counted_at + RECOUNT_SECONDS:
                threads = _count_threads(client, address)
                counted_at = time.monotonic()
                if threads == 0 and slots != 0:
                    on_note("The scheduler has no workers. Waiting for some.")
                slots = min(threads, max_runs or threads)
            while waiting and len(under_way) < (slots or 0):
                job = waiting.popleft()
                under_way[client.submit(_RemoteRun(*job.order), pure=False)] = job
            ended = [future for future in under_way if future.done()]
            if not ended:
                time.sleep(POLL_SECONDS)
            for future in sorted(ended, key=lambda future: future.status != "finished"):
                job = under_way.pop(future)
                at_once = max(slots or 1, len(under_way) + 1)
                if future.status != "finished":
                    tries[job.key] += 1
                if outcome := _outcome(future, address, is_last_try=tries[job.key] >= MAX_TRIES):
                    yield job.record(outcome, at_once)
                else:
                    waiting.appendleft(job)


class _RemoteRun:
    """The callable that a Dask worker runs. It returns None if the run was cancelled meanwhile.

    The instance is an attribute, because Dask would search an argument for tasks of its own.
    """

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self._task = instance, settings

    def __call__(self) -> RunOutcome | None:
        worker = get_worker()
        key = thread_state.key

        def is_cancelled() -> bool:
            task = worker.state.tasks.get(key)
            return task is None or task.state == "cancelled" or "clos" in worker.status.name

        if not hasattr(_thread_local, "runner"):
            _thread_local.runner = WorkerRunner()
        with suppress(StudyStopped):
            outcome: RunOutcome = _thread_local.runner.run(*self._task, is_cancelled)
            return None if outcome.ending == "failed" and is_cancelled() else outcome
        return None


def _connect(address: str) -> Client:
    """Connect to a scheduler by its address, or by the file that its `--scheduler-file` writes."""
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # We report failures ourselves.
    where = {"scheduler_file" if address.endswith(".json") else "address": address}
    deadline = time.monotonic() + CONNECT_SECONDS
    while "scheduler_file" in where and not os.path.isfile(address):
        if time.monotonic() > deadline:  # Dask would wait for ever.
            raise InputError(f"There is no scheduler file {address}.")
        time.sleep(POLL_SECONDS)
    try:
        return Client(**where, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}.") from None


def _count_threads(client: Client, address: str) -> int:
    try:
        return sum(client.nthreads().values())
    except (OSError, RuntimeError, AttributeError, CancelledError):
        raise _connection_lost(address) from None


def _outcome(future: Future, address: str, *, is_last_try: bool) -> RunOutcome | None:
    """Return the outcome of a finished future, or None if the run must be submitted again."""
    try:
        outcome: RunOutcome | None = future.result()
    except KilledWorker:
        lost = failure("Every Dask worker that took up this run was lost, several times over.")
        return replace(lost, machine=Machine("", "unknown", 0, 0.0, ""), versions={})
    except (OSError, CancelledError):
        raise _connection_lost(address) from None
    except Exception as error:
        if not is_last_try:
            return None
        if isinstance(error, SolverError):
            raise
        raise SolverError(
            f"The cluster could not carry out a run ({type(error).__name__}: {error}). "
            "The scheduler and every worker need the same version of MPDPTW Explorer as this."
        ) from None
    return outcome


def _connection_lost(address: str) -> SolverError:
    return SolverError(
        f"The connection to the scheduler at {address} was lost. "
        "The stored runs are safe. Run the same command again to continue."
    )

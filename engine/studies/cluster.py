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
from engine.studies.design import Key
from engine.studies.jobs import Job
from engine.studies.outcome import Outcome, Record, failure
from engine.studies.runner import POLL_SECONDS, Runner, Stopped
from engine.workers.machine import Machine

CONNECT_SECONDS = 15
COUNT_SECONDS = 2.0
"""How often the workers are counted, since they come and go."""
MOST_TRIES = 3
"""A run that one node cannot start may still find another. After so many, the study ends."""

_thread = threading.local()


def run_on_cluster(
    jobs: Sequence[Job],
    address: str,
    most: int | None,
    should_stop: Callable[[], bool],
    on_note: Callable[[str], None],
) -> Generator[Record, None, None]:
    """Each record as its run ends. At most `most` runs are under way, or else one per thread."""
    waiting, under_way, tries = deque(jobs), dict[Future, Job](), Counter[Key]()
    with _connect(address) as client:
        room, counted_at = None, -COUNT_SECONDS
        while (waiting or under_way) and not should_stop():
            if time.monotonic() > counted_at + COUNT_SECONDS:
                threads, counted_at = _count_threads(client, address), time.monotonic()
                if threads == 0 and room != 0:
                    on_note("The scheduler has no workers. Waiting for some.")
                room = min(threads, most or threads)
            while waiting and len(under_way) < (room or 0):
                job = waiting.popleft()
                under_way[client.submit(_Run(*job.order), pure=False)] = job
            if not (ended := [future for future in under_way if future.done()]):
                time.sleep(POLL_SECONDS)
            for future in sorted(ended, key=lambda future: future.status != "finished"):
                job, at_once = under_way.pop(future), max(room or 1, len(under_way) + 1)
                tries[job.key] += future.status != "finished"
                if outcome := _outcome(future, address, is_last_try=tries[job.key] >= MOST_TRIES):
                    yield job.record(outcome, at_once)
                else:
                    waiting.appendleft(job)


class _Run:
    """What a Dask worker calls. It gives None if that worker was shut down meanwhile.

    Given as arguments, the instance would be searched through for tasks of Dask's own.
    """

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self._order = instance, settings

    def __call__(self) -> Outcome | None:
        worker, key = get_worker(), thread_state.key

        def is_unwanted() -> bool:
            task = worker.state.tasks.get(key)
            return task is None or task.state == "cancelled" or "clos" in worker.status.name

        if not hasattr(_thread, "runner"):
            _thread.runner = Runner()
        with suppress(Stopped):
            outcome: Outcome = _thread.runner.run(*self._order, is_unwanted)
            return None if outcome.ending == "failed" and is_unwanted() else outcome
        return None


def _connect(address: str) -> Client:
    """An address may also be the file that `dask scheduler --scheduler-file` writes."""
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # Each failure has our message.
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
        raise _lost(address) from None


def _outcome(future: Future, address: str, *, is_last_try: bool) -> Outcome | None:
    """None if the run is to be sent again."""
    try:
        outcome: Outcome | None = future.result()
    except KilledWorker:
        lost = failure("Every Dask worker that took up this run was lost, several times over.")
        return replace(lost, machine=Machine("", "unknown", 0, 0.0, ""), versions={})
    except (OSError, CancelledError):
        raise _lost(address) from None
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


def _lost(address: str) -> SolverError:
    return SolverError(
        f"The connection to the scheduler at {address} was lost. "
        "What is stored is safe, and the same command goes on from there."
    )

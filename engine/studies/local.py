"""Running a study on this machine, with one thread to supervise each worker process."""

import queue
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress

import psutil

from engine.pipeline.background_compiler import missing
from engine.pipeline.compile import wait_for_kernels
from engine.studies.jobs import StudyJob
from engine.studies.outcome import RunRecord
from engine.studies.runner import POLL_SECONDS, WORKER_MODULE, StudyStopped, WorkerRunner
from engine.workers.machine import CORES, this_machine

GIGABYTES_PER_WORKER = 2


def default_workers() -> int:
    """Return the default number of workers: one for each physical core, as far as memory allows."""
    physical_cores = psutil.cpu_count(logical=False) or CORES
    return max(1, min(CORES, physical_cores, int(this_machine().gigabytes // GIGABYTES_PER_WORKER)))


def run_locally(
    jobs: Sequence[StudyJob],
    workers: int | None,
    should_stop: Callable[[], bool],
    on_note: Callable[[str], None],
    module: str = WORKER_MODULE,
) -> Generator[RunRecord, None, None]:
    """Run the jobs in worker processes, and yield the record of each run as it ends."""
    count = min(workers or default_workers(), len(jobs))
    if count > CORES:
        on_note(f"{count} workers share {CORES} cores, so the times are not reliable.")
    # A study measures times, so its workers never run uncompiled.
    must_compile = module == WORKER_MODULE and missing()
    if must_compile and not wait_for_kernels(announce=on_note, should_stop=should_stop):
        return

    waiting = iter(jobs)
    lock = threading.Lock()
    stopping = threading.Event()
    ended: queue.SimpleQueue[RunRecord | Exception] = queue.SimpleQueue()

    def next_job() -> StudyJob | None:
        with lock:
            return next(waiting, None)

    def supervise_worker() -> None:
        try:
            with closing(WorkerRunner(module)) as runner, suppress(StudyStopped):
                for job in iter(next_job, None):
                    ended.put(job.record(runner.run(*job.order, stopping.is_set), count))
        except Exception as error:
            ended.put(error)

    threads = [threading.Thread(target=supervise_worker, daemon=True) for _ in range(count)]
    for thread in threads:
        thread.start()
    try:
        while any(thread.is_alive() for thread in threads) or not ended.empty():
            if should_stop():
                stopping.set()
            with suppress(queue.Empty):
                item = ended.get(timeout=POLL_SECONDS)
                if isinstance(item, Exception):
                    raise item
                yield item
    finally:
        stopping.set()
        for thread in threads:
            thread.join()

"""The runs of a study on this machine, each in a worker process that a thread looks after."""

import queue
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress

import psutil

from engine.compile import COMPILING, compile_kernels, must_compile
from engine.studies.jobs import Job
from engine.studies.outcome import Record
from engine.studies.runner import POLL_SECONDS, WORKER, Runner, Stopped
from engine.workers.machine import CORES, this_machine

GIGABYTES_EACH = 2


def usual_workers() -> int:
    """One for each whole core, as far as the memory goes."""
    whole_cores = psutil.cpu_count(logical=False) or CORES
    return max(1, min(CORES, whole_cores, int(this_machine().gigabytes // GIGABYTES_EACH)))


def run_locally(
    jobs: Sequence[Job],
    workers: int | None,
    should_stop: Callable[[], bool],
    on_note: Callable[[str], None],
    module: str = WORKER,
) -> Generator[Record, None, None]:
    """Each record as its run ends."""
    count = min(workers or usual_workers(), len(jobs))
    if count > CORES:
        on_note(f"{count} workers share {CORES} cores, so the times are not to be trusted.")
    if module == WORKER and must_compile():  # Or each worker would do it for itself.
        on_note(f"{COMPILING}.")
        compile_kernels()

    waiting = iter(jobs)
    taking, over = threading.Lock(), threading.Event()
    ended: queue.SimpleQueue[Record | Exception] = queue.SimpleQueue()

    def take() -> Job | None:
        with taking:
            return next(waiting, None)

    def look_after_a_worker() -> None:
        try:
            with closing(Runner(module)) as runner, suppress(Stopped):
                for job in iter(take, None):
                    ended.put(job.record(runner.run(*job.order, over.is_set), count))
        except Exception as error:
            ended.put(error)

    threads = [threading.Thread(target=look_after_a_worker, daemon=True) for _ in range(count)]
    for thread in threads:
        thread.start()
    try:
        while any(thread.is_alive() for thread in threads) or not ended.empty():
            if should_stop():
                over.set()
            with suppress(queue.Empty):
                if isinstance(news := ended.get(timeout=POLL_SECONDS), Exception):
                    raise news
                yield news
    finally:
        over.set()
        for thread in threads:
            thread.join()

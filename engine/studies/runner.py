"""One run after another in a process of their own, so that a crash or a hang becomes a row."""

import math
import queue
import time
from collections.abc import Callable
from contextlib import suppress

from engine.errors import SolverError, describe_exit
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.studies.outcome import Outcome, failure
from engine.workers.pipe import Failure, Ready
from engine.workers.process import WorkerProcess

WORKER = "engine.studies.worker_main"
POLL_SECONDS = 0.1
OVERTIME_SECONDS = 60.0
"""A run that is this far past its time limit is killed."""
IDLE_GIGABYTES = 1.5
"""A process that still holds more after its run is replaced."""


class Stopped(Exception):
    """The study was told to stop, so the run is abandoned."""


class _Died(Exception):
    pass


class Runner:
    """For one thread. Its process starts with the first run, and again after each that it loses."""

    def __init__(self, module: str = WORKER) -> None:
        self._module = module
        self._worker: WorkerProcess | None = None
        self._inbox: queue.SimpleQueue[object] = queue.SimpleQueue()

    def run(
        self, instance: Instance, settings: Settings, should_stop: Callable[[], bool]
    ) -> Outcome:
        """A process may be killed through no fault of its run, so a run gets a second one."""
        with suppress(_Died, SolverError):
            return self._attempt(instance, settings, should_stop)
        began = time.monotonic()
        try:
            return self._attempt(instance, settings, should_stop)
        except _Died as death:
            reason = f"The solver's process {death} twice, perhaps for lack of memory."
            return failure(reason, time.monotonic() - began)

    def close(self) -> None:
        if self._worker is not None:
            self._worker.kill()
            self._worker.wait(5)
        self._worker = None

    def _attempt(
        self, instance: Instance, settings: Settings, should_stop: Callable[[], bool]
    ) -> Outcome:
        worker = self._worker or self._start(should_stop)
        worker.tell((instance, settings))
        began = time.monotonic()
        answer = self._hear(should_stop, settings.time_limit + OVERTIME_SECONDS)
        seconds = time.monotonic() - began
        if answer is None or worker.gigabytes(with_solver=False) > IDLE_GIGABYTES:
            self.close()
        if isinstance(answer, Outcome):
            return answer
        overtime = "The run went far past its time limit, and was killed."
        return failure(answer.message if isinstance(answer, Failure) else overtime, seconds)

    def _start(self, should_stop: Callable[[], bool]) -> WorkerProcess:
        """If no process can start, that is no run's failure: the study ends, to be taken up."""
        inbox = self._inbox = queue.SimpleQueue()
        try:
            self._worker = WorkerProcess(
                self._module,
                on_message=lambda _, message: inbox.put(message),
                on_exit=lambda _, code: inbox.put(_Died(describe_exit(code))),
            )
            ready = self._hear(should_stop, math.inf)
        except (OSError, _Died) as error:
            raise SolverError(f"The solver's process could not start ({error}).") from None
        assert isinstance(ready, Ready)
        return self._worker

    def _hear(self, should_stop: Callable[[], bool], seconds: float) -> object:
        """The process's next message, or None. Time in which we were suspended does not count."""
        while (seconds := seconds - POLL_SECONDS) > 0:
            if should_stop():
                self.close()
                raise Stopped
            with suppress(queue.Empty):
                if isinstance(message := self._inbox.get(timeout=POLL_SECONDS), _Died):
                    self._worker = None
                    raise message
                return message
        return None

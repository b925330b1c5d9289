"""Solving one run after another in a worker process, so that a crash or hang fails only one run."""

import math
import queue
import time
from collections.abc import Callable
from contextlib import suppress

from engine.errors import SolverError, describe_exit
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.studies.outcome import RunOutcome, failure
from engine.workers.pipe import Failure, Ready
from engine.workers.process import WorkerProcess

WORKER_MODULE = "engine.studies.worker_main"
POLL_SECONDS = 0.1
MAX_OVERTIME_SECONDS = 60.0
"""A run that is this far past its time limit is killed."""
MAX_IDLE_GIGABYTES = 1.5
"""A process that still holds more memory than this after its run is replaced."""


class StudyStopped(Exception):
    """The study was told to stop, so the run is abandoned."""


class _WorkerExited(Exception):
    """The worker process has exited. The message says how."""

    pass


class WorkerRunner:
    """Carries out runs in one worker process, for use by a single thread.

    The process starts with the first run, and is started again whenever it has been lost.
    """

    def __init__(self, module: str = WORKER_MODULE) -> None:
        self._module = module
        self._worker: WorkerProcess | None = None
        self._inbox: queue.SimpleQueue[object] = queue.SimpleQueue()

    def run(
        self, instance: Instance, settings: Settings, should_stop: Callable[[], bool]
    ) -> RunOutcome:
        """Solve the instance and return the outcome. Raise `StudyStopped` if `should_stop` says so.

        A process may be killed through no fault of its run, so a run is tried in a second process
        before it counts as failed.
        """
        with suppress(_WorkerExited, SolverError):
            return self._attempt(instance, settings, should_stop)
        began = time.monotonic()
        try:
            return self._attempt(instance, settings, should_stop)
        except _WorkerExited as error:
            reason = f"The solver's process {error} twice, perhaps for lack of memory."
            return failure(reason, time.monotonic() - began)

    def close(self) -> None:
        """Kill the worker process, if there is one."""
        if self._worker is not None:
            self._worker.kill()
            self._worker.wait(5)
        self._worker = None

    def _attempt(
        self, instance: Instance, settings: Settings, should_stop: Callable[[], bool]
    ) -> RunOutcome:
        worker = self._worker or self._start(should_stop)
        worker.send((instance, settings))
        began = time.monotonic()
        answer = self._receive(should_stop, settings.time_limit + MAX_OVERTIME_SECONDS)
        seconds = time.monotonic() - began
        if answer is None or worker.gigabytes(with_solver=False) > MAX_IDLE_GIGABYTES:
            self.close()
        if isinstance(answer, RunOutcome):
            return answer
        overtime = "The run went far past its time limit, and was killed."
        return failure(answer.message if isinstance(answer, Failure) else overtime, seconds)

    def _start(self, should_stop: Callable[[], bool]) -> WorkerProcess:
        """Start a worker and wait until it is ready.

        If it cannot start, no run is to blame. A SolverError ends the study, which can be resumed.
        """
        inbox = self._inbox = queue.SimpleQueue()
        try:
            self._worker = WorkerProcess(
                self._module,
                on_message=lambda _, message: inbox.put(message),
                on_exit=lambda _, code: inbox.put(_WorkerExited(describe_exit(code))),
            )
            ready = self._receive(should_stop, math.inf)
        except (OSError, _WorkerExited) as error:
            raise SolverError(f"The solver's process could not start ({error}).") from None
        assert isinstance(ready, Ready)
        return self._worker

    def _receive(self, should_stop: Callable[[], bool], seconds: float) -> object:
        """Return the worker's next message, or None if none arrives within `seconds`.

        Polls are counted in place of clock time, so time spent suspended does not count.
        """
        while (seconds := seconds - POLL_SECONDS) > 0:
            if should_stop():
                self.close()
                raise StudyStopped
            with suppress(queue.Empty):
                message = self._inbox.get(timeout=POLL_SECONDS)
                if isinstance(message, _WorkerExited):
                    self._worker = None
                    raise message
                return message
        return None

"""Run the kernels as plain Python, until their compiled code is ready.

Uncompiled kernels are far slower. So that a run still makes the same decisions, its clock counts
only the share of their time that compiled kernels would have needed.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

SLOWDOWN = 200
"""An uncompiled kernel takes about this many times as long as a compiled one."""
POLL_SECONDS = 0.5


class _ThreadState(threading.local):
    is_in_kernel = False


class Interpreter:
    """Says whether the kernels of this process run uncompiled, and times them if they do."""

    def __init__(self) -> None:
        self._try_compiled: Callable[[], None] | None = None
        self._next_poll = 0.0
        self._thread = _ThreadState()
        self._lock = threading.Lock()
        self._running = 0
        """The number of threads that are in an uncompiled kernel."""
        self._running_since = 0.0
        self._seconds = 0.0

    def start(self, try_compiled: Callable[[], None] = lambda: None) -> None:
        """Run the kernels uncompiled from now on.

        Between two kernels, `try_compiled` is called now and then. It may call `stop`, even in the
        middle of a run, because both kinds of kernel work on the same arrays.
        """
        self._try_compiled = try_compiled

    def stop(self) -> None:
        """Run the compiled kernels from now on."""
        self._try_compiled = None

    def is_in_use(self) -> bool:
        """Return whether the next kernel that this thread calls must run uncompiled."""
        if self._thread.is_in_kernel:
            return True
        try_compiled = self._try_compiled
        if try_compiled is not None and time.monotonic() >= self._next_poll:
            self._next_poll = time.monotonic() + POLL_SECONDS
            with self._timed():
                try_compiled()
        return self._try_compiled is not None

    def run(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        """Call a kernel's Python function."""
        if self._thread.is_in_kernel:
            return function(*arguments)
        self._thread.is_in_kernel = True
        try:
            # As in compiled code, an integer that overflows wraps around without a warning.
            with self._timed(), np.errstate(all="ignore"):
                return function(*arguments)
        finally:
            self._thread.is_in_kernel = False

    @property
    def seconds(self) -> float:
        """The total time during which an uncompiled kernel has been running."""
        with self._lock:
            if self._running:
                return self._seconds + time.perf_counter() - self._running_since
            return self._seconds

    @contextmanager
    def _timed(self) -> Iterator[None]:
        with self._lock:
            if not self._running:
                self._running_since = time.perf_counter()
            self._running += 1
        try:
            yield
        finally:
            with self._lock:
                self._running -= 1
                if not self._running:
                    self._seconds += time.perf_counter() - self._running_since


INTERPRETER = Interpreter()


def compiled_time() -> float:
    """Return a time in seconds, which passes as if all kernels were compiled."""
    uncompiled = INTERPRETER.seconds
    return time.perf_counter() - uncompiled + uncompiled / SLOWDOWN

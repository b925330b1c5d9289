"""The time limit and the user's request to stop. Every long loop of a run checks both."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from engine.runtime.uncompiled import compiled_time


class Interrupted(Exception):
    """The time is up, or the user asked to stop. `solve` catches this and returns what it has."""


class Clock:
    """Measures the time since it was created, and says when the work must end."""

    def __init__(
        self, time_limit: float = math.inf, should_stop: Callable[[], bool] | None = None
    ) -> None:
        self.time_limit = time_limit
        self._should_stop = should_stop
        self._stopped = False
        self.on_check: Callable[[], None] = lambda: None
        """Work that cannot wait for a long stage to end, such as taking another thread's plans."""
        self.restart()

    def restart(self) -> None:
        """Count the time from now."""
        self._began = compiled_time()

    @property
    def seconds(self) -> float:
        """The time that has passed."""
        return compiled_time() - self._began

    @property
    def remaining(self) -> float:
        """The seconds that are left until the time limit."""
        return max(0.0, self.time_limit - self.seconds)

    @property
    def stopped(self) -> bool:
        """Whether the user has asked to stop. Once it is true, it stays true."""
        if not self._stopped and self._should_stop is not None:
            self._stopped = self._should_stop()
        return self._stopped

    @property
    def is_over(self) -> bool:
        """Whether the work must end, because of the time limit or the user."""
        return self.stopped or self.remaining == 0

    def check(self) -> None:
        """Raise `Interrupted` if the work must end."""
        self.on_check()
        if self.is_over:
            raise Interrupted

    def sub_clock(
        self, share: float, max_seconds: float = math.inf, until: Callable[[], bool] = lambda: False
    ) -> "Clock":
        """Return a new clock for a share of the remaining time.

        It stops when this clock is stopped, and also when `until` returns true.
        """
        return Clock(min(share * self.remaining, max_seconds), lambda: self.stopped or until())

    @contextmanager
    def optional_step(self, share: float, max_seconds: float = math.inf) -> Iterator[None]:
        """Give a block a share of the remaining time, and leave the block quietly after that.

        Unlike `sub_clock`, this also limits objects that already hold this clock.
        """
        time_limit = self.time_limit
        self.time_limit = min(time_limit, self.seconds + min(share * self.remaining, max_seconds))
        try:
            with suppress(Interrupted):
                yield
        finally:
            self.time_limit = time_limit

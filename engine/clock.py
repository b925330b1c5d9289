"""The time limit and the Stop request, which every long loop of a run consults."""

import math
import time
from collections.abc import Callable


class Interrupted(Exception):
    """Time is up or the user said Stop. `solve` catches this and returns what it has."""


class Clock:
    def __init__(
        self, time_limit: float = math.inf, should_stop: Callable[[], bool] | None = None
    ) -> None:
        self.time_limit = time_limit
        self._should_stop = should_stop
        self._stopped = False
        self.on_check: Callable[[], None] = lambda: None
        """What cannot wait for a long stage to end, such as taking in another thread's plans."""
        self.restart()

    def restart(self) -> None:
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.seconds)

    @property
    def stopped(self) -> bool:
        """Whether the user has said Stop. Once said, it stands."""
        self._stopped = self._stopped or (self._should_stop is not None and self._should_stop())
        return self._stopped

    @property
    def over(self) -> bool:
        return self.stopped or self.remaining == 0

    def part(
        self, share: float, most: float = math.inf, until: Callable[[], bool] = lambda: False
    ) -> "Clock":
        """A clock for a share of the time that remains. Stop stops it too, and so does `until`."""
        return Clock(min(share * self.remaining, most), lambda: self.stopped or until())

    def check(self) -> None:
        self.on_check()
        if self.over:
            raise Interrupted

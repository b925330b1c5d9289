"""A saved run in place of a solver: shown whole, or played back from its events."""

import time
from bisect import bisect_right

from engine.formats.saved_run import SavedRun
from explorer.jobs.report import Report
from explorer.state.runs import Runs

SHORTEST, LONGEST = 6.0, 20.0
"""A playback takes as many seconds as the run did, but within these."""


class Replay:
    def __init__(self, saved: SavedRun) -> None:
        self._result, self._began = saved.result, -float("inf")

    def play(self) -> None:
        self._began = time.monotonic()

    def stop(self) -> None:
        self._began = -float("inf")

    def runs(self) -> Runs:
        report = self.at((time.monotonic() - self._began) / self._duration)
        return Runs(report, None if self._result.settings.root_only else report)

    def at(self, share: float) -> Report:
        """The run as it stood after this share of its time."""
        if share >= 1:
            return Report.of(self._result)
        events, seconds = self._result.events, share * self._result.seconds
        known = bisect_right(events, seconds, key=lambda event: event.seconds)
        return Report("running", events[:known], seconds)

    @property
    def _duration(self) -> float:
        return min(max(self._result.seconds, SHORTEST), LONGEST)

"""A saved run in place of a solver: shown complete, or played back from its events."""

import time
from bisect import bisect_right

from engine.formats.saved_run import SavedRun
from explorer.jobs.report import RunReport
from explorer.state.runs import Runs

MIN_PLAYBACK_SECONDS = 6.0
MAX_PLAYBACK_SECONDS = 20.0
"""A playback takes as long as the run did, but stays within these two limits."""


class Replay:
    """The playback of a saved run. Unless it is playing, it shows the finished run."""

    def __init__(self, saved: SavedRun) -> None:
        self._result = saved.result
        self._began = -float("inf")

    def play(self) -> None:
        """Start the playback from the beginning."""
        self._began = time.monotonic()

    def stop(self) -> None:
        """Jump to the end of the run."""
        self._began = -float("inf")

    def runs(self) -> Runs:
        """Return the run as far as it has been played."""
        report = self.at((time.monotonic() - self._began) / self._duration)
        return Runs(report, None if self._result.settings.root_only else report)

    def at(self, share: float) -> RunReport:
        """Return the report of the run after this fraction of its time."""
        if share >= 1:
            return RunReport.of(self._result)
        events, seconds = self._result.events, share * self._result.seconds
        known = bisect_right(events, seconds, key=lambda event: event.seconds)
        return RunReport("running", events[:known], seconds)

    @property
    def _duration(self) -> float:
        return min(max(self._result.seconds, MIN_PLAYBACK_SECONDS), MAX_PLAYBACK_SECONDS)

"""Refuse a model that is too large at the start of a run, and not after the warm start."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.methods.prepared import PreparedInstance
from engine.runs.settings import Settings

TIME_SHARE = 0.1
"""The share of the time limit for each of the two steps. After that, the run goes on unchecked,
and a model that is too large is refused when it is about to be built."""


@dataclass(frozen=True)
class SizeCheck:
    """How a method finds out whether its model fits. Both steps may raise ModelTooLargeError."""

    may_be_too_large: Callable[[PreparedInstance, Settings], bool]
    """A quick estimate, which says whether the exact count is needed."""
    count: Callable[[PreparedInstance, Settings], None]
    """Preprocesses the instance and counts the model. The run reuses that preprocessing."""

    def refuse_if_too_large(self, prepared: PreparedInstance, settings: Settings) -> None:
        """Raise ModelTooLargeError if the model would not fit."""
        needs_count = False
        with prepared.clock.optional_step(TIME_SHARE):
            needs_count = self.may_be_too_large(prepared, settings)
        # With an unservable request, the run has its answer without a model.
        if needs_count and not prepared.unservable:
            with prepared.clock.optional_step(TIME_SHARE):
                self.count(prepared, settings)

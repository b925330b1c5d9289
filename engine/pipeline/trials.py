"""Short runs on variants of an instance, which ask only whether a plan exists."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from engine.errors import MpdptwError
from engine.problem.instance import Instance
from engine.problem.plan import Plan
from engine.runs.events import Event, Incumbent
from engine.runs.result import Result
from engine.runs.settings import Settings
from engine.runtime.clock import Clock, Interrupted

TRIAL_SHARE = 0.25
"""One trial takes at most this share of the remaining time, to leave time for the others."""

Solve = Callable[[Instance, Settings, Callable[[Event], None], Callable[[], bool]], Result]


class Trial(NamedTuple):
    """The outcome of a trial: a checked plan, a proof that there is none, or neither."""

    plan: Plan | None = None
    is_infeasible: bool = False


@dataclass(frozen=True)
class Trials:
    """Runs trials with the function `solve`, until the clock ends."""

    solve: Solve
    settings: Settings
    clock: Clock

    def run(self, instance: Instance, *, optimise: bool = False) -> Trial:
        """Stop at the first plan, unless asked to `optimise`. Raise Interrupted if time is up."""
        seconds = self.clock.remaining * (1 if optimise else TRIAL_SHARE)
        if self.clock.is_over or seconds <= 0:
            raise Interrupted
        has_plan = False

        def on_event(event: Event) -> None:
            nonlocal has_plan
            has_plan = has_plan or isinstance(event, Incumbent)

        def should_stop() -> bool:
            return self.clock.is_over or (has_plan and not optimise)

        settings = self.settings.replace(time_limit=seconds)
        try:
            result = self.solve(instance, settings, on_event, should_stop)
        except MpdptwError:  # A model that is too large, for example, decides nothing.
            return Trial()
        return Trial(result.plan, result.status == "infeasible")

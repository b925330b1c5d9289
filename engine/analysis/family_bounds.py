"""The root bound with each cut family alone, and with all families except that one.

These bounds do not include any cuts that a MIP solver would add itself.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from engine.errors import InputError
from engine.pipeline.configure import configure
from engine.pipeline.solve import solve
from engine.problem.instance import Instance
from engine.runs.result import Result
from engine.runs.settings import MAX_TIME_LIMIT, Settings
from engine.runtime.clock import Clock, Interrupted


@dataclass(frozen=True)
class FamilyBounds:
    """The lower bounds that show how much of the gap each cut family closes."""

    families: tuple[str, ...]
    lp: float
    """The bound without any optional family."""
    together: float
    """The bound with all the families."""
    alone: dict[str, float] = field(default_factory=dict)
    """For each family computed so far, the bound with only that family."""
    left_out: dict[str, float] = field(default_factory=dict)
    """For each family computed so far, the bound with all the others."""


def family_bounds(instance: Instance, settings: Settings, clock: Clock) -> Iterator[FamilyBounds]:
    """Yield the bounds with all families, and then again each time one family's bounds are added.

    Each bound is the one that the Solve page shows when the same families are switched on.
    """
    settings = settings.replace(single_cuts=False)
    configured, _ = configure(instance, settings.replace(cuts="all"))
    families = tuple(configured.cuts or ())
    if not families:
        raise InputError("This method does not use cuts.")
    with_all = run_root_loop(instance, settings.replace(cuts=families), clock)
    bounds = FamilyBounds(families, with_all.lp_bound or 0.0, with_all.root_bound or 0.0)
    yield bounds
    added_cuts = {work.family for work in with_all.families if work.root_cuts}
    for name in families:
        alone = run_root_loop(instance, settings.replace(cuts=(name,)), clock)
        if name in added_cuts:
            others = tuple(other for other in families if other != name)
            without = run_root_loop(instance, settings.replace(cuts=others), clock)
        else:
            without = with_all  # Leaving out a family that added no cuts does not change the loop.
        bounds = replace(
            bounds,
            alone=bounds.alone | {name: alone.root_bound or 0.0},
            left_out=bounds.left_out | {name: without.root_bound or 0.0},
        )
        yield bounds


def run_root_loop(instance: Instance, settings: Settings, clock: Clock) -> Result:
    """Run the cutting-plane loop to its end, and return a result with the LP and root bounds.

    Raise Interrupted if the clock stops it, and InputError if it ends without a bound.
    """
    clock.check()
    settings = settings.replace(root_only=True, warm_start=False, time_limit=MAX_TIME_LIMIT)
    result = solve(instance, settings, should_stop=lambda: clock.is_over)
    if result.ending in ("stopped", "time-limit"):
        raise Interrupted
    if result.status == "infeasible" or result.ending != "finished" or result.root_bound is None:
        raise InputError(result.message)
    return result

"""The root bound with each family alone, and with all but that one. No solver's cuts are in it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from engine.clock import Clock, Interrupted
from engine.configure import configure
from engine.errors import InputError
from engine.problem.instance import Instance
from engine.runs.result import Result
from engine.runs.settings import LONGEST_RUN, Settings
from engine.solve import solve


@dataclass(frozen=True)
class FamilyBounds:
    families: tuple[str, ...]
    lp: float
    together: float
    alone: dict[str, float] = field(default_factory=dict)
    left_out: dict[str, float] = field(default_factory=dict)


def family_bounds(instance: Instance, settings: Settings, clock: Clock) -> Iterator[FamilyBounds]:
    """Each bound is what the Solve page shows for those toggles."""
    settings = settings.replace(single_cuts=False)
    families = tuple(configure(instance, settings.replace(cuts="all"))[0].cuts or ())
    if not families:
        raise InputError("This method takes no cuts.")
    everything = root_of(instance, settings.replace(cuts=families), clock)
    bounds = FamilyBounds(families, everything.lp_bound or 0.0, everything.root_bound or 0.0)
    yield bounds
    used = {work.family for work in everything.families if work.root_cuts}
    for name in families:
        alone = root_of(instance, settings.replace(cuts=(name,)), clock)
        others = tuple(other for other in families if other != name)
        # Without a family that added nothing, the loop would take the very same course.
        without = (
            root_of(instance, settings.replace(cuts=others), clock) if name in used else everything
        )
        bounds = replace(
            bounds,
            alone=bounds.alone | {name: alone.root_bound or 0.0},
            left_out=bounds.left_out | {name: without.root_bound or 0.0},
        )
        yield bounds


def root_of(instance: Instance, settings: Settings, clock: Clock) -> Result:
    """A root loop that has run to its end, and so has both bounds. Raises Interrupted otherwise."""
    clock.check()
    asked = settings.replace(root_only=True, warm_start=False, time_limit=LONGEST_RUN)
    result = solve(instance, asked, should_stop=lambda: clock.over)
    if result.ending in ("stopped", "time-limit"):
        raise Interrupted
    if result.status == "infeasible" or result.ending != "finished" or result.root_bound is None:
        raise InputError(result.message)
    return result

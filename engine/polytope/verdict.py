"""The verdict on an inequality: from the list of all plans if there is one, else from a search."""

from engine.analysis.inequality import Inequality
from engine.analysis.validity import ValidityResult, check_validity
from engine.pipeline.compile import kernel_groups, prepare_kernels
from engine.polytope.plans import NotListed, list_plans
from engine.polytope.strength import Strength, strength_of
from engine.problem.instance import Instance
from engine.runtime.clock import Clock, Interrupted


def examine(
    instance: Instance, inequality: Inequality, clock: Clock
) -> tuple[ValidityResult, Strength | NotListed]:
    """Return whether an inequality is valid, and its strength if the plans can be listed.

    If they can, the counterexample to an invalid inequality is the cheapest one.
    """
    try:
        polytope = list_plans(instance, clock)
    except Interrupted:
        late = NotListed("The time ran out while the plans were being listed.")
        return ValidityResult(inequality, "undecided"), late
    if isinstance(polytope, NotListed):
        search_clock = clock.sub_clock(1)
        groups = kernel_groups(with_cuts=True, general=False)
        if not prepare_kernels(len(instance.stops), groups, should_stop=lambda: clock.stopped):
            return ValidityResult(inequality, "undecided"), polytope
        search_clock.restart()  # Compiling does not count towards a time limit.
        return check_validity(instance, inequality, search_clock), polytope
    strength = strength_of(polytope, inequality)
    number = strength.cheapest_removed
    if number is None:
        return ValidityResult(inequality, "valid"), strength
    cost = float(polytope.costs[number])
    return ValidityResult(inequality, "invalid", polytope.plan(number), cost), strength

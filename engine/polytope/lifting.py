"""Sequential lifting: raise the coefficient of one arc after another, each as far as possible.

Let a x <= b be valid. Raising the coefficient of the arc e changes the left side only for the plans
that use e. So it can rise by

    b - max { a x : x is a feasible plan with x_e = 1 }

and no further. A plan that attains the maximum is then tight, and stops the coefficient. If the
rise is positive, that plan was not tight before, so the dimension of the face grows. In an
inequality with >=, the coefficient falls instead.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

import numpy as np

from engine.analysis.inequality import Inequality
from engine.errors import InputError
from engine.polytope.plans import Polytope
from engine.polytope.strength import Strength, strength_of
from engine.problem.network import Arc

MAX_SCALED_WEIGHT = 10**15
"""With larger integer weights, the left side of a plan might overflow 64 bits."""


@dataclass(frozen=True)
class LiftingStep:
    """The lifting of one arc, and the inequality that results."""

    arc: Arc
    before: Fraction
    """The arc's coefficient before this step."""
    coefficient: Fraction | None
    """Its best valid coefficient, or None if no plan uses the arc, so that any value is valid."""
    blocking_plan: int | None
    """The position of the cheapest plan that a stronger coefficient would cut off."""
    inequality: Inequality
    strength: Strength


def lift(polytope: Polytope, inequality: Inequality, arcs: Sequence[Arc]) -> list[LiftingStep]:
    """Lift the arcs in the given order. Raise InputError unless the inequality can be lifted."""
    if inequality.is_equation:
        raise InputError("An equation cannot be lifted. Write it with <= or >=.")
    strength = strength_of(polytope, inequality)
    if not strength.is_valid:
        raise InputError("Only a valid inequality can be lifted.")
    steps = []
    for arc in arcs:
        weights = dict(inequality.weights)
        before = weights.get(arc, Fraction())
        users = polytope.plans_with(arc)
        if len(users) == 0:
            steps.append(LiftingStep(arc, before, None, None, inequality, strength))
            continue
        values = polytope.scaled_values(inequality)
        blocking_plan = int(users[np.argmax(values[users])])
        slack = inequality.limit - int(values[blocking_plan]) / inequality.scale
        weights[arc] = before + slack
        if slack:
            nonzero = tuple((each, weight) for each, weight in sorted(weights.items()) if weight)
            inequality = replace(inequality, weights=nonzero)
            if any(
                abs(w) > MAX_SCALED_WEIGHT for _, w in inequality.with_integer_weights().weights
            ):
                raise InputError("The coefficients grow too large. Use a simpler right side.")
            strength = strength_of(polytope, inequality)
        steps.append(LiftingStep(arc, before, weights[arc], blocking_plan, inequality, strength))
    return steps


def liftable_arcs(polytope: Polytope, inequality: Inequality) -> list[Arc]:
    """Return the arcs whose coefficient can be improved: some plan uses them, but no tight plan."""
    limit = inequality.limit * inequality.scale
    if limit.denominator > 1:
        return list(polytope.arcs)
    tight = np.flatnonzero(polytope.scaled_values(inequality) == limit.numerator)
    in_tight_plan = set(polytope.points[tight].indices.tolist())
    return [arc for column, arc in enumerate(polytope.arcs) if column not in in_tight_plan]


def example_to_lift(polytope: Polytope, depot: int) -> tuple[int, int] | None:
    """Return two stops for which x_ij + x_ji <= 1 is tight for some plan, but can be lifted.

    Of all such pairs, it is the one with the fewest liftable arcs above two, which is easy to
    follow.
    """
    counts = {}
    used = set(polytope.arcs)
    for i, j in combinations(sorted({i for i, _ in used} - {depot}), 2):
        if (i, j) in used and (j, i) in used:
            pair = Inequality((((i, j), Fraction(1)), ((j, i), Fraction(1))), Fraction(1))
            if count := len(liftable_arcs(polytope, pair)):
                counts[i, j] = count
    return min(counts, key=lambda pair: (counts[pair] <= 2, counts[pair]), default=None)

"""How strong an inequality is: whether it is valid, where it touches P, and if that is a facet.

A plan is tight if it satisfies the inequality with equality. The tight plans of a valid inequality
span a face of P. The face is a facet if its dimension is one less than that of P.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from engine.analysis.inequality import Inequality
from engine.polytope.dimension import dimension_of
from engine.polytope.plans import Polytope


@dataclass(frozen=True)
class Strength:
    """What the list of all plans says about one inequality. Every number is exact."""

    plans: int
    dimension: int
    """The dimension of P."""
    smallest_value: Fraction | None
    largest_value: Fraction | None
    """The range of the left side over P. It is None if there is no feasible plan."""
    tight_plans: int
    removed_plans: int
    cheapest_removed: int | None
    """The position of the cheapest plan that violates the inequality, if any does."""
    face_dimension: int | None
    """It is -1 if no plan is tight. An invalid inequality defines no face, so it has None."""

    @property
    def is_valid(self) -> bool:
        """Whether every feasible plan satisfies the inequality."""
        return self.removed_plans == 0

    @property
    def is_facet(self) -> bool:
        """Whether the inequality is valid, and its face is a facet of P."""
        return self.tight_plans > 0 and self.face_dimension == self.dimension - 1

    @property
    def summary(self) -> str:
        """One or two sentences that say how strong the inequality is."""
        if self.plans == 0:
            return "The instance has no feasible plan, so P is empty."
        if self.face_dimension is None:
            return f"It cuts off {self.removed_plans:,} of the {self.plans:,} feasible plans."
        if self.tight_plans == 0:
            return "Not a facet. No plan satisfies it with equality, so it does not touch P."
        if self.face_dimension == self.dimension:
            return "Not a facet. Every plan satisfies it with equality, so its face is all of P."
        face = f"Its face has dimension {self.face_dimension}"
        if self.is_facet:
            return f"A facet. {face}, which is one less than the dimension of P."
        return f"Not a facet. {face}, and a facet of P has dimension {self.dimension - 1}."


def strength_of(polytope: Polytope, inequality: Inequality) -> Strength:
    """Evaluate an inequality at every feasible plan."""
    # In this scale the inequality reads `values <= limit`, and the values are integers.
    scale = inequality.scale
    values = polytope.scaled_values(inequality)
    limit = inequality.limit * scale
    is_tight = values == limit.numerator
    if limit.denominator > 1:
        is_tight[:] = False
    removed = np.flatnonzero(~is_tight if inequality.is_equation else values > math.floor(limit))

    if len(removed):
        face_dimension = None
    elif is_tight.all():
        face_dimension = polytope.dimension
    else:
        tight_points = polytope.points[np.flatnonzero(is_tight)]
        face_dimension = dimension_of(tight_points, at_most=polytope.dimension - 1)
    ends = [int(end(values)) / scale for end in (np.min, np.max)] if polytope.size else []
    return Strength(
        plans=polytope.size,
        dimension=polytope.dimension,
        smallest_value=min(ends, default=None),
        largest_value=max(ends, default=None),
        tight_plans=int(is_tight.sum()),
        removed_plans=len(removed),
        cheapest_removed=int(removed[0]) if len(removed) else None,
        face_dimension=face_dimension,
    )

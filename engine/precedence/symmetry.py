"""Tell identical vehicles apart, so that a plan has one solution and not one for each numbering.

The paper gives each example just the vehicles that its optimum needs, and so can do without.
"""

import numpy as np

from engine.precedence.rule import PrecedenceRule
from engine.precedence.scope import Scope


def apply(scope: Scope) -> None:
    """The tours of a type are numbered by their first requests, in the order of `ranks`."""
    scope.ranks = ranks = _far_apart_first(scope)
    for v, vehicle_type in enumerate(scope.types):
        place = v - scope.types.index(vehicle_type)
        scope.may_serve[ranks[:place], v] = False
        if (first := representative(scope, v)) is not None:
            scope.may_serve[:, v] &= scope.may_serve[first, v] & ~scope.apart[vehicle_type, first]


def representative(scope: Scope, v: int) -> int | None:
    """Where a type has a vehicle for each request, that vehicle is used only to serve it."""
    vehicle_type = scope.types[v]
    if scope.ranks is None or scope.types.count(vehicle_type) < len(scope.requests):
        return None
    return scope.ranks[v - scope.types.index(vehicle_type)]


def _far_apart_first(scope: Scope) -> list[int]:
    """Those that are least likely to share a tour come first, and so settle most when assigned."""
    stops = [list(request.stops) for request in scope.requests]
    nearest = np.array([scope.distance[own].min(axis=0) for own in stops])
    way = np.array([nearest[:, own].max(axis=1) for own in stops])
    room = np.array(
        [scope.distance[np.ix_(scope.instance.depots, own)].min(0).max() for own in stops]
    )
    apart, ranks = np.array(scope.apart.all(axis=0)), list[int]()
    others = apart.sum(axis=1)
    while left := [r for r in range(len(stops)) if r not in ranks]:
        is_apart = np.array(apart[:, ranks].all(axis=1))
        ranks.append(max(left, key=lambda r: (is_apart[r], is_apart[r] * others[r], room[r])))
        room = np.minimum(room, way[:, ranks[-1]])
    return ranks


RULE = PrecedenceRule(
    name="vehicle-order",
    title="Vehicle order",
    explanation="Numbers identical vehicles by their first requests, which removes the symmetry.",
    latex=r"Y_{rv} \le \textstyle\sum_{r' < r} Y_{r',v-1}, \quad \text{or } Y_{rv} \le Y_{vv}",
    citation="Ours; the second form, for an unlimited fleet, as in Aziez et al. (2020), (33)",
    apply=apply,
)

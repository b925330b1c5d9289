"""Symmetry breaking: number identical vehicles, so that a plan has only one solution in the model.

The paper does without this, because it gives each example only the vehicles that its optimum needs.
The constraints are in `assignment.add_vehicle_order`.
"""

import numpy as np

from engine.precedence.data import PrecedenceData
from engine.precedence.rule import PrecedenceRule


def apply(data: PrecedenceData) -> None:
    """Order the requests, and number the tours of each vehicle type by their first requests.

    The n-th vehicle of a type then cannot serve the requests that come before the n-th.
    """
    order = data.request_order = _far_apart_first(data)
    for v, k in enumerate(data.type_of):
        data.may_serve[order[: data.number_within_type(v)], v] = False
        first = representative(data, v)
        if first is not None:
            data.may_serve[:, v] &= data.may_serve[first, v] & ~data.incompatible[k, first]


def representative(data: PrecedenceData, v: int) -> int | None:
    """Return the request that vehicle v must serve if it is used, or None if there is none.

    Vehicles have such a request if the rule was applied and their type has one for each request.
    """
    if data.request_order is None or data.type_of.count(data.type_of[v]) < len(data.requests):
        return None
    return data.request_order[data.number_within_type(v)]


def _far_apart_first(data: PrecedenceData) -> list[int]:
    """Order the requests so that those least likely to share a tour come first.

    Assigning these decides the most. The next request is, if possible, incompatible with all those
    before it, and with as many others as possible. Among equals, it is the farthest from the depots
    and from the requests before it.
    """
    stops = [list(request.stops) for request in data.requests]
    to_node = np.array([data.distance[own].min(axis=0) for own in stops])
    between = np.array([to_node[:, own].max(axis=1) for own in stops])
    depots = data.instance.depots
    distance = np.array([data.distance[np.ix_(depots, own)].min(0).max() for own in stops])
    incompatible = np.array(data.incompatible.all(axis=0))
    conflicts = incompatible.sum(axis=1)

    order: list[int] = []
    remaining = list(range(len(stops)))
    while remaining:
        needs_own_tour = np.array(incompatible[:, order].all(axis=1))
        priority = np.where(needs_own_tour, conflicts, -1)
        chosen = max(remaining, key=lambda r: (priority[r], distance[r]))
        order.append(chosen)
        remaining.remove(chosen)
        distance = np.minimum(distance, between[:, chosen])
    return order


RULE = PrecedenceRule(
    name="vehicle-order",
    title="Vehicle order",
    explanation="Numbers identical vehicles by their first requests, which removes the symmetry.",
    latex=r"Y_{rv} \le \textstyle\sum_{r' < r} Y_{r',v-1}, \quad \text{or } Y_{rv} \le Y_{vv}",
    citation="Ours; the second form, for an unlimited fleet, as in Aziez et al. (2020), (33)",
    apply=apply,
)

"""From a mixed fleet to identical vehicles: section 2 of Ropke et al. (2007).

Every vehicle gets the largest capacity, and carries from depot to depot a dummy request that fills
what it should not have. The paper leaves unsaid that only dummy stops may then touch the depot;
otherwise further vehicles could leave, with the largest capacity.
"""

from dataclasses import replace

import numpy as np

from engine.preprocess.graph import Graph
from engine.preprocess.stand_ins import Dummy
from engine.problem.instance import Request, VehicleType
from engine.transform.draft import Draft


def add_dummy_requests(draft: Draft) -> tuple[Dummy, ...]:
    """A vehicle's limit on duration becomes the ride limit of its dummy request."""
    fleet, (depot,), most = draft.fleet, draft.original.depots, len(draft.original.requests)
    everything = sum(max(0.0, place.load) for place in draft.locations)
    sizes = [everything if kind.capacity is None else kind.capacity for kind in fleet]
    place, dummies = replace(draft.locations[depot], service=0.0), []
    for number, (kind, size) in enumerate(zip(fleet, sizes, strict=True)):
        for _ in range(min(kind.count or most, most)):
            p = draft.add_stop(depot, replace(place, load=max(sizes) - size))
            d = draft.add_stop(depot, replace(place, load=size - max(sizes)))
            dummies.append(Dummy(p, d, number))
            draft.requests.append(Request(f"vehicle {len(dummies)}", (p,), (d,), kind.max_duration))
    draft.fleet = (VehicleType(len(dummies), max(sizes), depot=depot),)
    return tuple(dummies)


def tie_to_depot(graph: Graph, dummies: tuple[Dummy, ...], fleet: tuple[VehicleType, ...]) -> None:
    """A vehicle is paid for once it goes from its dummy pickup to any stop but its delivery."""
    pickups, deliveries = [d.pickup for d in dummies], [d.delivery for d in dummies]
    arcs = np.zeros_like(graph.allowed)
    arcs[graph.start, :] = arcs[:, graph.end] = arcs[:, pickups] = arcs[deliveries, :] = True
    arcs[np.ix_(pickups, deliveries)] = True
    arcs[graph.start, pickups] = arcs[deliveries, graph.end] = arcs[pickups, deliveries] = False
    why = "A route begins and ends with the dummy request of its vehicle."
    graph.remove_arcs("dummy-requests", arcs, lambda i, j: why)
    for p, d, vehicle_type in dummies:
        graph.net.cost[p] += fleet[vehicle_type].fixed_cost
        graph.net.cost[p, d] = 0

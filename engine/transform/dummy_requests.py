"""Transform a mixed fleet into identical vehicles: section 2 of Ropke et al. (2007).

Every vehicle gets the largest capacity. It also carries a dummy request from depot to depot, whose
load takes up the capacity that the real vehicle lacks. Only dummy stops may then be next to the
depot, which the paper does not state. Otherwise additional vehicles with the largest capacity could
leave the depot.
"""

from dataclasses import replace

import numpy as np

from engine.preprocess.added_stops import DummyRequest
from engine.preprocess.graph import Graph
from engine.problem.instance import Request, VehicleType
from engine.problem.numerics import TOLERANCE
from engine.transform.builder import InstanceBuilder


def add_dummy_requests(builder: InstanceBuilder) -> tuple[DummyRequest, ...]:
    """Add one dummy request for each vehicle, and replace the fleet by identical vehicles.

    A vehicle's maximum duration becomes the ride limit of its dummy request. The dummy delivery
    gets the window of the routes' end, and `arc_lengths` puts it in that place.
    """
    fleet = builder.fleet
    (depot,) = builder.original.depots
    max_vehicles = len(builder.original.requests)
    total_load = sum(max(0.0, location.load) for location in builder.locations)
    capacities = [total_load if kind.capacity is None else kind.capacity for kind in fleet]
    largest = max(capacities)
    home, end = builder.locations[depot], builder.locations[fleet[0].end_from(depot)]
    first, last = replace(home, service=0.0), replace(end, service=0.0)
    if fleet[0].end_point is not None:  # The service at the depot may start when that closes.
        first = replace(first, latest=home.latest + home.service)
    dummies = []
    for number, (kind, capacity) in enumerate(zip(fleet, capacities, strict=True)):
        wait = last.earliest - first.latest
        if kind.max_duration is not None and wait > kind.max_duration + TOLERANCE:
            continue  # The end point opens too late for this type, and so for its dummy request.
        for _ in range(min(kind.count or max_vehicles, max_vehicles)):
            p = builder.add_stop(depot, replace(first, load=largest - capacity))
            d = builder.add_stop(depot, replace(last, load=capacity - largest))
            dummies.append(DummyRequest(p, d, number))
            name = f"vehicle {len(dummies)}"
            builder.requests.append(Request(name, (p,), (d,), kind.max_duration))
    identical = VehicleType(len(dummies) or 1, largest, depot=depot)
    builder.fleet = (replace(identical, end=fleet[0].end, returns=fleet[0].returns),)
    return tuple(dummies)


def tie_to_depot(
    graph: Graph, dummies: tuple[DummyRequest, ...], fleet: tuple[VehicleType, ...]
) -> None:
    """Make each route begin with a dummy pickup and end with the matching dummy delivery.

    A vehicle's fixed cost is charged on every arc out of its dummy pickup, except the arc straight
    to its dummy delivery, which means that the vehicle is unused.
    """
    pickups = [dummy.pickup for dummy in dummies]
    deliveries = [dummy.delivery for dummy in dummies]
    forbidden = np.zeros_like(graph.allowed)
    # The depot leads only to dummy pickups, and nothing else leads to them.
    forbidden[graph.start, :] = forbidden[:, pickups] = True
    # Dummy deliveries lead only to the depot, and nothing else leads to it.
    forbidden[deliveries, :] = forbidden[:, graph.end] = True
    # A dummy pickup does not lead to the dummy delivery of another vehicle.
    forbidden[np.ix_(pickups, deliveries)] = True
    forbidden[graph.start, pickups] = False
    forbidden[deliveries, graph.end] = False
    forbidden[pickups, deliveries] = False
    why = "A route begins and ends with the dummy request of its vehicle."
    graph.remove_arcs("dummy-requests", forbidden, lambda i, j: why)
    for p, d, vehicle_type in dummies:
        graph.net.cost[p] += fleet[vehicle_type].fixed_cost
        graph.net.cost[p, d] = 0

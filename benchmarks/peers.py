"""Other people's solvers, to compare with: `pip install ortools pyvrp`.

Both work in integers, here in units of 1e-4. Times are rounded up, so their plans pass the checker.
"""

from typing import Any

import numpy as np

from engine import Instance, Plan
from engine.preprocess.graph import Graph

SCALE = 10_000


def or_tools(instance: Instance, seconds: float) -> Plan | None:
    """OR-Tools routing with guided local search, for instances without a capacity.

    It knows only pairs, so a request's further pickups are tied to the delivery by side
    constraints. Its own first-solution strategies then find no plan, so it is given one: each
    request on its cheapest route, with a vehicle of its own.
    """
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    graph, nodes, vehicles = Graph(instance), len(instance.locations), len(instance.requests)
    net = graph.original_net
    manager = pywrapcp.RoutingIndexManager(nodes, vehicles, net.start)
    model, index = pywrapcp.RoutingModel(manager), manager.NodeToIndex
    costs = model.RegisterTransitMatrix(_scaled(instance.distances, np.rint))
    model.SetArcCostEvaluatorOfAllVehicles(costs)
    tau, horizon = _scaled(net.tau[:nodes, :nodes], np.ceil), int(net.latest[net.end] * SCALE)
    model.AddDimension(model.RegisterTransitMatrix(tau), horizon, horizon, False, "time")
    start_at = model.GetDimensionOrDie("time").CumulVar
    for k in graph.stops:
        start_at(index(k)).SetRange(int(net.earliest[k] * SCALE), int(net.latest[k] * SCALE))
    for request in instance.requests:
        model.AddPickupAndDelivery(index(request.pickups[0]), index(request.deliveries[0]))
    for p, d in graph.pickups_and_deliveries:
        model.solver().Add(model.VehicleVar(index(p)) == model.VehicleVar(index(d)))
        model.solver().Add(start_at(index(p)) + tau[p][d] <= start_at(index(d)))

    search = pywrapcp.DefaultRoutingSearchParameters()
    metaheuristics = routing_enums_pb2.LocalSearchMetaheuristic
    search.local_search_metaheuristic = metaheuristics.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(int(1000 * seconds))
    model.CloseModelWithParameters(search)
    alone = [list(map(index, graph.small_routes.cheapest(r) or ())) for r in range(vehicles)]
    first = model.ReadAssignmentFromRoutes(alone, True)
    if (solution := model.SolveFromAssignmentWithParameters(first, search)) is None:
        return None
    routes: list[list[int]] = [[] for _ in range(vehicles)]
    for vehicle, route in enumerate(routes):
        at = model.Start(vehicle)
        while not model.IsEnd(at := solution.Value(model.NextVar(at))):
            route.append(manager.IndexToNode(at))
    return Plan.from_stops(filter(None, routes))


def pyvrp(instance: Instance, seconds: float) -> Plan | None:
    """PyVRP with its default parameters, for instances with one pickup per request."""
    from pyvrp import Model
    from pyvrp.stop import MaxRuntime

    model, places, (fleet,) = Model(), instance.locations, instance.fleet
    nodes = [model.add_location(place.x, place.y) for place in places]
    times = _scaled([(place.earliest, place.latest, place.service) for place in places], np.rint)
    model.add_depot(nodes[0], *times[0])
    model.add_vehicle_type(
        fleet.count,
        int(fleet.capacity or 0),
        fixed_cost=int(fleet.fixed_cost * SCALE),
        tw_early=times[0][0],
        tw_late=times[0][1],
    )
    for p, d in (request.stops for request in instance.requests):
        model.add_shipment(nodes[p], nodes[d], *times[p], *times[d], int(places[p].load))
    distance, duration = (_scaled(instance.distances, rounding) for rounding in (np.rint, np.ceil))
    for i, j in np.ndindex(len(nodes), len(nodes)):
        model.add_edge(nodes[i], nodes[j], distance[i][j], duration[i][j])

    best = model.solve(MaxRuntime(seconds), display=False, collect_stats=False).best
    return Plan.from_stops(
        [instance.requests[visit.idx].stops[visit.is_delivery()] for visit in visits]
        for route in best.routes()
        if (visits := [visit for visit in route if visit.is_shipment()])
    )


def _scaled(values: Any, rounding: np.ufunc) -> list[list[int]]:
    scaled: list[list[int]] = rounding(np.array(values) * SCALE).astype(int).tolist()
    return scaled

"""Routes and plans. These classes do not check feasibility; `check_plan` does."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from engine.problem.instance import Instance


@dataclass(frozen=True)
class Route:
    """The stops that one vehicle visits.

    Attributes:
        stops: The numbers of the stops in the order of their visits, without the depot.
        vehicle_type: The index of the vehicle's type in `Instance.fleet`. The default is 0.
        depot: The depot where the route starts, if the type has several. The default, None,
            means the type's first depot.
    """

    stops: tuple[int, ...]
    vehicle_type: int = 0
    depot: int | None = None


@dataclass(frozen=True)
class Plan:
    """A solution of an instance, which need not be feasible.

    A plan gives only the order of the stops. `schedule_route` computes the times.

    Attributes:
        routes: One route for each vehicle. A route without stops uses no vehicle.
    """

    routes: tuple[Route, ...]

    @classmethod
    def from_stops(cls, routes: Iterable[Iterable[int]]) -> "Plan":
        """Make a plan from lists of stop numbers.

        Args:
            routes: For each vehicle, its stops in order, without the depot.

        Returns:
            A plan in which every route uses the first vehicle type, at that type's first depot.
        """
        return cls(tuple(Route(tuple(int(stop) for stop in stops)) for stops in routes))


def depot_of(instance: Instance, route: Route) -> int:
    """Return the depot where the route starts."""
    return instance.fleet[route.vehicle_type].depot if route.depot is None else route.depot


def nodes_of(instance: Instance, route: Route) -> tuple[int, ...]:
    """Return the path of the vehicle: its depot, its stops, and where it drives after those."""
    nodes = timed_nodes_of(instance, route)
    return nodes if instance.fleet[route.vehicle_type].returns else nodes[:-1]


def timed_nodes_of(instance: Instance, route: Route) -> tuple[int, ...]:
    """Return the locations whose windows apply to the route: its depot, its stops and its end.

    For a route that does not return, the last one is the depot, which takes no driving to reach.
    """
    depot = depot_of(instance, route)
    return (depot, *route.stops, instance.fleet[route.vehicle_type].end_from(depot))


def missing_roads_of(instance: Instance, route: Route) -> list[tuple[int, int]]:
    """Return the arcs of the route that have no road."""
    arcs = pairwise(nodes_of(instance, route))
    return [arc for arc in arcs if instance.distances[arc] == math.inf]


def empty_routes(instance: Instance) -> list[Route]:
    """Return one empty route for each vehicle type at each of its depots."""
    routes = []
    for number, vehicles in enumerate(instance.fleet):
        if vehicles.other_depots:
            routes += [Route((), number, depot) for depot in vehicles.depots]
        else:
            routes.append(Route((), number))
    return routes


def speed_on(instance: Instance, route: Route) -> float:
    """Return the distance that the route's vehicle covers in one unit of time."""
    return instance.speed_of(instance.fleet[route.vehicle_type])

"""A plan is a set of routes. Whether it is feasible is for the checker to say."""

from collections.abc import Iterable
from dataclasses import dataclass

from engine.problem.instance import Instance


@dataclass(frozen=True)
class Route:
    """One vehicle's stops in order, without the depot. `vehicle_type` indexes `Instance.fleet`."""

    stops: tuple[int, ...]
    vehicle_type: int = 0
    depot: int | None = None
    """Where the vehicle is based, if its type has a choice. None is the type's first depot."""


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...]

    @classmethod
    def from_stops(cls, routes: Iterable[Iterable[int]]) -> "Plan":
        """The plan with these lists of stop numbers as its routes."""
        return cls(tuple(Route(tuple(int(stop) for stop in stops)) for stops in routes))


def depot_of(instance: Instance, route: Route) -> int:
    return instance.fleet[route.vehicle_type].depot if route.depot is None else route.depot


def nodes_of(instance: Instance, route: Route) -> tuple[int, ...]:
    """Its stops, with its depot at both ends."""
    depot = depot_of(instance, route)
    return (depot, *route.stops, depot)


def empty_routes(instance: Instance) -> list[Route]:
    """One for each vehicle type at each of its depots."""
    return [
        Route((), number, depot if vehicles.other_depots else None)
        for number, vehicles in enumerate(instance.fleet)
        for depot in vehicles.depots
    ]


def speed_on(instance: Instance, route: Route) -> float:
    return instance.speed_of(instance.fleet[route.vehicle_type])

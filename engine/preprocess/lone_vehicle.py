"""A vehicle that has only one request to serve, with lower bounds on its travel times."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.preprocess.graph import Graph
from engine.problem.instance import Instance, VehicleType
from engine.problem.spans import Window


@dataclass(frozen=True)
class LoneVehicle:
    """What the tests of one request need to know about one vehicle at one depot."""

    instance: Instance
    vehicle_type: VehicleType
    start: int
    min_tau: Callable[[int, int], float]
    """A lower bound on the time from starting service at one node to arriving at another."""
    time_to_end: Callable[[int], float]
    """A lower bound on the time from starting service at a stop to the end of the route."""

    @property
    def end(self) -> int:
        """The location within whose window the route must end."""
        return self.vehicle_type.end_from(self.start)

    @property
    def start_window(self) -> Window:
        """The times at which the route may start."""
        opens, closes = self.instance.hard_window(self.start)
        return opens, opens if self.vehicle_type.fixed_start else closes


def vehicle_of_graph(graph: Graph) -> LoneVehicle:
    """Return the one kind of vehicle that a graph has."""
    net = graph.original_net
    (vehicle_type,) = graph.instance.fleet
    return LoneVehicle(
        graph.instance,
        vehicle_type,
        net.start,
        min_tau=lambda i, j: float(net.min_tau[i, j]),
        time_to_end=lambda i: float(net.min_tau[i, net.end]),
    )


def vehicle_of_fleet(instance: Instance, vehicle_type: VehicleType, depot: int) -> LoneVehicle:
    """Return a vehicle of this type at this depot."""
    locations, speed = instance.locations, instance.speed_of(vehicle_type)

    def min_tau(i: int, j: int) -> float:
        if instance.matrix is not None:  # A detour may be quicker, so only the service is certain.
            return locations[i].service
        return locations[i].service + float(instance.distances[i, j]) / speed

    def time_to_end(i: int) -> float:
        if vehicle_type.returns:
            return min_tau(i, vehicle_type.end_from(depot))
        return locations[i].service

    return LoneVehicle(instance, vehicle_type, depot, min_tau, time_to_end)

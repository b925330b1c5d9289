"""Build the graph of an instance, with or without transformations."""

from dataclasses import replace

from engine.preprocess.added_stops import AddedStops
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.runtime.clock import Clock
from engine.transform.builder import InstanceBuilder
from engine.transform.delivery_copies import add_delivery_copies, chain_copies
from engine.transform.dummy_requests import add_dummy_requests, tie_to_depot


def build_graph(instance: Instance, clock: Clock | None = None, *, as_pdptw: bool = False) -> Graph:
    """Return the graph that the arc formulations are built on.

    A mixed fleet always becomes dummy requests. With `as_pdptw`, each delivery is also copied for
    each of its pickups.
    """
    is_mixed = len(instance.fleet) > 1
    if not (is_mixed or as_pdptw):
        return Graph(instance, clock)
    builder = InstanceBuilder(instance)
    chains = add_delivery_copies(builder) if as_pdptw else []
    dummies = add_dummy_requests(builder) if is_mixed else ()

    graph = Graph(builder.instance(), clock, AddedStops(builder.origin, dummies))
    chain_copies(graph, chains)
    if is_mixed:
        tie_to_depot(graph, dummies, instance.fleet)
    else:
        graph.vehicles = min(graph.vehicles, len(instance.requests))
    return graph


def plain_graph(instance: Instance, clock: Clock | None = None) -> Graph:
    """Return a graph that has only the instance's own stops.

    A mixed fleet is relaxed to one vehicle type, with the largest capacity and the longest
    duration.
    """
    fleet = instance.fleet
    if len(fleet) > 1:
        capacity = _loosest([vehicles.capacity for vehicles in fleet])
        duration = _loosest([vehicles.max_duration for vehicles in fleet])
        any_vehicle = replace(
            fleet[0], count=None, capacity=capacity, fixed_cost=0.0, max_duration=duration, name=""
        )
        instance = replace(instance, fleet=(any_vehicle,))
    return Graph(instance, clock)


def _loosest(limits: list[float | None]) -> float | None:
    """Return the largest of the limits, where None means no limit."""
    return None if None in limits else max(limit or 0 for limit in limits)

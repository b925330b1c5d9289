"""The graph of an instance, after the transformations that it needs or was asked to have."""

from dataclasses import replace

from engine.clock import Clock
from engine.preprocess.graph import Graph
from engine.preprocess.stand_ins import StandIns
from engine.problem.instance import Instance, VehicleType
from engine.transform.delivery_copies import add_delivery_copies, chain_copies
from engine.transform.draft import Draft
from engine.transform.dummy_requests import add_dummy_requests, tie_to_depot


def graph_of(instance: Instance, clock: Clock | None = None, *, as_pdptw: bool = False) -> Graph:
    is_mixed = len(instance.fleet) > 1
    if not (is_mixed or as_pdptw):
        return Graph(instance, clock)
    draft = Draft(instance)
    chains = add_delivery_copies(draft) if as_pdptw else []
    dummies = add_dummy_requests(draft) if is_mixed else ()

    graph = Graph(draft.instance(), clock)
    graph.stand_ins = StandIns(draft.origin, dummies)
    chain_copies(graph, chains)
    if is_mixed:
        tie_to_depot(graph, dummies, instance.fleet)
    else:
        graph.vehicles = min(graph.vehicles, len(instance.requests))
    return graph


def plain_graph(instance: Instance, clock: Clock | None = None) -> Graph:
    """With no stops but the instance's own. A mixed fleet becomes one that can do all it can."""
    if len(fleet := instance.fleet) > 1:
        capacity = _loosest([vehicles.capacity for vehicles in fleet])
        duration = _loosest([vehicles.max_duration for vehicles in fleet])
        any_vehicle = VehicleType(None, capacity, depot=fleet[0].depot, max_duration=duration)
        instance = replace(instance, fleet=(any_vehicle,))
    return Graph(instance, clock)


def _loosest(limits: list[float | None]) -> float | None:
    return None if None in limits else max(limit or 0 for limit in limits)

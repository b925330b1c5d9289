"""The stops that a transformation added, and the translation of plans in both directions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.problem.plan import Plan, Route


class DummyRequest(NamedTuple):
    """The request that stands for one vehicle of a mixed fleet."""

    pickup: int
    delivery: int
    vehicle_type: int


@dataclass(frozen=True)
class AddedStops:
    """The stops of a transformed instance that the original instance does not have.

    Attributes:
        origin: For each added stop, the delivery or depot that it is a copy of.
        dummies: One dummy request for each vehicle of a mixed fleet.
    """

    origin: Mapping[int, int] = field(default_factory=dict)
    dummies: tuple[DummyRequest, ...] = ()

    @property
    def dummy_arcs(self) -> list[tuple[int, int]]:
        """The arc from each dummy pickup to its delivery, which an unused vehicle takes."""
        return [(dummy.pickup, dummy.delivery) for dummy in self.dummies]

    def to_original(self, plan: Plan) -> Plan:
        """Translate a plan of the transformed instance into a plan of the original instance."""
        type_of = {dummy.pickup: dummy.vehicle_type for dummy in self.dummies}
        routes = []
        for route in plan.routes:
            stops = tuple(stop for stop in route.stops if stop not in self.origin)
            if stops:
                routes.append(Route(stops, type_of.get(route.stops[0], 0)))
        return Plan(tuple(routes))

    def to_transformed(self, plan: Plan) -> Plan:
        """Translate a feasible plan of the original instance into a transformed plan."""
        copies: dict[int, list[int]] = {}
        for copy, stop in self.origin.items():
            copies.setdefault(stop, []).append(copy)
        unused = list(self.dummies)
        routes = []
        for route in plan.routes:
            stops = []
            for stop in route.stops:
                stops += [stop, *copies.get(stop, ())]
            dummy = next((d for d in unused if d.vehicle_type == route.vehicle_type), None)
            if dummy is not None:
                unused.remove(dummy)
                stops = [dummy.pickup, *stops, dummy.delivery]
            routes.append(stops)
        # An unused vehicle serves only its dummy request.
        routes += [[dummy.pickup, dummy.delivery] for dummy in unused]
        return Plan.from_stops(routes)

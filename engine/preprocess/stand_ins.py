"""The stops that a transformation added, and the translation of plans either way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.problem.plan import Plan, Route


class Dummy(NamedTuple):
    """The request that stands for one vehicle of a mixed fleet."""

    pickup: int
    delivery: int
    vehicle_type: int


@dataclass(frozen=True)
class StandIns:
    origin: Mapping[int, int] = field(default_factory=dict)
    """By added stop: the delivery that it copies, or the depot."""
    dummies: tuple[Dummy, ...] = ()

    def take_out(self, plan: Plan) -> Plan:
        """A plan of the transformed instance, as one of the original."""
        type_of = {dummy.pickup: dummy.vehicle_type for dummy in self.dummies}
        return Plan(
            tuple(
                Route(stops, type_of.get(route.stops[0], 0))
                for route in plan.routes
                if (stops := tuple(stop for stop in route.stops if stop not in self.origin))
            )
        )

    def put_in(self, plan: Plan) -> Plan:
        """A feasible plan of the original instance, as one of the transformed."""
        copies: dict[int, list[int]] = {}
        for copy, stop in self.origin.items():
            copies.setdefault(stop, []).append(copy)
        idle, routes = list(self.dummies), []
        for route in plan.routes:
            stops = [k for stop in route.stops for k in (stop, *copies.get(stop, ()))]
            if dummy := next((d for d in idle if d.vehicle_type == route.vehicle_type), None):
                idle.remove(dummy)
                stops = [dummy.pickup, *stops, dummy.delivery]
            routes.append(stops)
        return Plan.from_stops([*routes, *([dummy.pickup, dummy.delivery] for dummy in idle)])

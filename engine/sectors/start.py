"""The angular starting solution of section 5.1.

Each vehicle is given one request, and every other request joins the tour that is nearest to it by
angle and can take it. The paper does not say how many vehicles are available. Here it is as many
as a first attempt needs, which opens a tour only where a request fits no other.
"""

from collections.abc import Sequence
from contextlib import suppress

from engine.clock import Clock, Interrupted
from engine.heuristics.general_workshop import GeneralWorkshop
from engine.heuristics.operators import TUNED
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route, depot_of, empty_routes
from engine.sectors.geometry import angle_between, bearing


def angular_start(instance: Instance, seed: int, clock: Clock) -> Plan | None:
    """None if the fleet runs out."""
    builder = _Builder(instance, seed, clock)
    if (first := builder.build(())) is None:
        return None
    requests, count = builder.by_angle, len(first.routes)
    with suppress(Interrupted):
        return builder.build([requests[k * len(requests) // count] for k in range(count)]) or first
    return first


class _Builder:
    def __init__(self, instance: Instance, seed: int, clock: Clock) -> None:
        self._instance, self._clock = instance, clock
        self._shop = GeneralWorkshop(instance, TUNED, TUNED.operators, seed, clock=clock)
        self._homes = [self._nearest_depot(r) for r in range(len(instance.requests))]
        self.by_angle = sorted(
            range(len(self._homes)), key=lambda r: (self._homes[r], self._angle(r, self._homes[r]))
        )

    def build(self, seeds: Sequence[int]) -> Plan | None:
        tours: list[Route] = []
        for r in [*seeds, *(r for r in self.by_angle if r not in seeds)]:
            self._clock.check()
            at_home = r not in seeds and self._join(tours, r, [self._homes[r]])
            if not (at_home or self._open(tours, r) or self._join(tours, r, self._instance.depots)):
                return None
        return Plan(tuple(tours))

    def _join(self, tours: list[Route], r: int, depots: Sequence[int]) -> bool:
        """Under soft windows any tour would do, so one is passed over if a new one is cheaper."""
        instance = self._instance

        def apart(k: int) -> float:
            depot = depot_of(instance, tours[k])
            return angle_between(self._angle(r, depot), bearing(instance, depot, tours[k].stops))

        alone = self._alone(tours, r) if instance.timing_has_price else None
        for k in sorted(
            (k for k, t in enumerate(tours) if depot_of(instance, t) in depots), key=apart
        ):
            found = self._shop.with_request(tours[k], r)
            if found and not (alone and found[0] > self._shop.cost_of(tours[k]) + alone[0]):
                tours[k] = found[1]
                return True
        return False

    def _open(self, tours: list[Route], r: int) -> bool:
        if alone := self._alone(tours, r):
            tours.append(alone[1])
        return alone is not None

    def _alone(self, tours: Sequence[Route], r: int) -> tuple[float, Route] | None:
        """With the cheapest spare vehicle."""
        used, fleet = [tour.vehicle_type for tour in tours], self._instance.fleet
        spare = (
            empty
            for empty in empty_routes(self._instance)
            if used.count(empty.vehicle_type) != fleet[empty.vehicle_type].count
        )
        found = filter(None, (self._shop.with_request(empty, r) for empty in spare))
        return min(found, key=lambda pair: pair[0], default=None)

    def _nearest_depot(self, r: int) -> int:
        request, distances = self._instance.requests[r], self._instance.distances
        depots = self._instance.depots if request.depot is None else [request.depot]
        return min(depots, key=lambda p: distances[p, list(request.stops)].sum())

    def _angle(self, r: int, depot: int) -> float:
        return bearing(self._instance, depot, self._instance.requests[r].stops)

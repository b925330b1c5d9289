"""The angular starting solution, section 5.1 of Dondo et al. (2008).

Each vehicle gets one seed request. Every other request joins the tour that is nearest to it by
angle and can take it. The paper does not say how many vehicles are available. Here that number
comes from a first attempt without seeds, which opens a tour only for a request that fits no other.
"""

from collections.abc import Sequence
from typing import NamedTuple

from engine.alns.operators import TUNED
from engine.general_alns.data import GeneralProblem
from engine.general_alns.state import GeneralSearchState
from engine.problem.plan import Plan, Route, depot_of, empty_routes
from engine.runtime.clock import Clock, Interrupted
from engine.sectors.geometry import angle_between, bearing


def angular_start(problem: GeneralProblem, seed: int, clock: Clock) -> Plan | None:
    """Return the starting solution, or None if the fleet is too small for it."""
    builder = _AngularBuilder(problem, seed, clock)
    unseeded = builder.build(())
    if unseeded is None:
        return None
    requests, count = builder.requests_by_angle, len(unseeded.routes)
    seeds = [requests[k * len(requests) // count] for k in range(count)]
    try:
        return builder.build(seeds) or unseeded
    except Interrupted:
        return unseeded


class _Insertion(NamedTuple):
    """A tour after a request was inserted, and the cost of that whole tour."""

    cost: float
    tour: Route


class _AngularBuilder:
    """Builds plans by inserting the requests in the order of their depots and angles."""

    def __init__(self, problem: GeneralProblem, seed: int, clock: Clock) -> None:
        self._instance = problem.instance
        self._clock = clock
        self._state = GeneralSearchState(problem, TUNED, TUNED.operators, seed, clock)
        requests = range(len(self._instance.requests))
        self._depot_of = [self._nearest_depot(r) for r in requests]
        self.requests_by_angle = sorted(
            requests, key=lambda r: (self._depot_of[r], self._angle(r, self._depot_of[r]))
        )

    def build(self, seeds: Sequence[int]) -> Plan | None:
        """Return a plan in which the seeds open tours, or None if a request fits nowhere."""
        tours: list[Route] = []
        others = [r for r in self.requests_by_angle if r not in seeds]
        for r in [*seeds, *others]:
            self._clock.check()
            if r not in seeds and self._join_tour(tours, r, [self._depot_of[r]]):
                continue
            new = self._best_new_tour(tours, r)
            if new is not None:
                tours.append(new.tour)
            elif not self._join_tour(tours, r, self._instance.depots):
                return None
        return Plan(tuple(tours))

    def _join_tour(self, tours: list[Route], r: int, depots: Sequence[int]) -> bool:
        """Insert request r into the nearest tour of these depots that can take it, if there is one.

        With soft windows any tour can take it. So where time has a price, a tour is skipped if a
        new tour would be cheaper.
        """
        instance = self._instance

        def angle_to_tour(k: int) -> float:
            depot = depot_of(instance, tours[k])
            return angle_between(self._angle(r, depot), bearing(instance, depot, tours[k].stops))

        new = self._best_new_tour(tours, r) if instance.timing_has_price else None
        candidates = [k for k, tour in enumerate(tours) if depot_of(instance, tour) in depots]
        for k in sorted(candidates, key=angle_to_tour):
            joined = self._insert(tours[k], r)
            if joined is None:
                continue
            if new is not None and joined.cost > self._state.cost_of(tours[k]) + new.cost:
                continue
            tours[k] = joined.tour
            return True
        return False

    def _best_new_tour(self, tours: Sequence[Route], r: int) -> _Insertion | None:
        """Return the cheapest tour of an unused vehicle that serves only request r, if any."""
        used = [tour.vehicle_type for tour in tours]
        options = []
        for empty in empty_routes(self._instance):
            if used.count(empty.vehicle_type) == self._instance.fleet[empty.vehicle_type].count:
                continue
            insertion = self._insert(empty, r)
            if insertion is not None:
                options.append(insertion)
        return min(options, key=lambda option: option.cost, default=None)

    def _insert(self, tour: Route, r: int) -> _Insertion | None:
        found = self._state.with_request(tour, r)
        return None if found is None else _Insertion(*found)

    def _nearest_depot(self, r: int) -> int:
        request, distances = self._instance.requests[r], self._instance.distances
        depots = self._instance.depots if request.depot is None else [request.depot]
        return min(depots, key=lambda p: distances[p, list(request.stops)].sum())

    def _angle(self, r: int, depot: int) -> float:
        return bearing(self._instance, depot, self._instance.requests[r].stops)

"""Find a small set of requests that the fleet cannot serve, by a deletion filter.

A set replaces the current one only when an exact method has proven that it has no plan. So the
search can end at any time.

Without the triangle inequality, a stop of another request can be a shortcut. A set that has no plan
alone may then have one as part of the instance. So the proofs use the shortest paths through all
stops. Deleting the other requests from any plan leaves a plan under those travel times.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.pipeline.trials import Trials
from engine.problem.check import check_plan
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.problem.network import Bools
from engine.problem.plan import Plan
from engine.problem.triangle import find_triangle_violation, shortest_paths
from engine.runtime.clock import Clock
from engine.transform.graphs import plain_graph

PAIRS_SHARE = 0.3
MAX_CLIQUE_STARTS = 50


def find_conflicts(instance: Instance, trials: Trials) -> Iterator[tuple[tuple[int, ...], bool]]:
    """Yield ever smaller sets of requests in conflict, for an instance that has no plan.

    Each comes with whether it is minimal: the fleet can serve it without any one of its requests.
    """
    relaxed = _with_shortest_paths(instance, trials.clock)
    incompatible = _incompatible_pairs(instance, trials.clock)
    conflict = _loosest_first(instance, incompatible)

    clique = _large_clique(incompatible)[: instance.vehicles + 1]
    if len(clique) > instance.vehicles and trials.run(_only(relaxed, clique)).is_infeasible:
        conflict = clique
        yield tuple(sorted(conflict)), False

    plans_without: dict[int, Plan] = {}
    size = len(conflict)
    while size > 1:
        size = (min(size, len(conflict)) + 1) // 2
        for dropped in [conflict[k : k + size] for k in range(0, len(conflict), size)]:
            rest = [r for r in conflict if r not in dropped]
            if not rest or any(r in plans_without for r in dropped):
                continue
            trial = trials.run(_only(relaxed, rest))
            if trial.is_infeasible:
                conflict = rest
                yield tuple(sorted(conflict)), False
            elif trial.plan is not None and len(dropped) == 1:
                plans_without[dropped[0]] = trial.plan

    if len(conflict) == 1 or all(
        r in plans_without and _serves(instance, plans_without[r], set(conflict) - {r})
        for r in conflict
    ):
        yield tuple(sorted(conflict)), True


def _only(instance: Instance, requests: Collection[int]) -> Instance:
    return replace(instance, requests=tuple(instance.requests[r] for r in sorted(requests)))


def _serves(instance: Instance, plan: Plan, requests: Collection[int]) -> bool:
    """Return whether the plan, without its other stops, serves the requests on the real roads."""
    part = _only(instance, requests)
    routes = (
        replace(route, stops=tuple(stop for stop in route.stops if stop in part.request_of))
        for route in plan.routes
    )
    return check_plan(part, Plan(tuple(routes))).feasible


def _with_shortest_paths(instance: Instance, clock: Clock) -> Instance:
    """Return the instance in which no way through other stops is quicker than the direct arc."""
    if find_triangle_violation(instance, clock) is None:
        return instance
    # A stop on the way costs its service. In that time, any vehicle covers at least this distance.
    slowest = min(map(instance.speed_of, instance.fleet))
    service = slowest * np.array([[location.service] for location in instance.locations])
    paths = shortest_paths(instance.distances + service, instance.stops, clock) - service
    matrix = np.clip(paths, 0, instance.distances)
    return replace(instance, matrix=tuple(map(tuple, matrix.tolist())))


def _incompatible_pairs(instance: Instance, clock: Clock) -> Bools:
    """Return pairs of requests that cannot share a vehicle. They only guide the search."""
    size = len(instance.requests)
    if instance.features <= ARC_FEATURES:
        with clock.optional_step(PAIRS_SHARE):
            return plain_graph(instance, clock).small_routes.pairs.incompatible
    return np.zeros((size, size), dtype=bool)


def _large_clique(incompatible: Bools) -> list[int]:
    """Return many requests of which no two can share a vehicle, by a greedy search."""
    degrees = incompatible.sum(axis=1)
    largest: list[int] = []
    for first in np.argsort(-degrees, kind="stable")[:MAX_CLIQUE_STARTS]:
        clique, candidates = [int(first)], incompatible[first].copy()
        while candidates.any():
            clique.append(int(np.argmax(degrees * candidates)))
            candidates &= incompatible[clique[-1]]
        largest = max(largest, clique, key=len)
    return largest


def _loosest_first(instance: Instance, incompatible: Bools) -> list[int]:
    """Order the requests so that those that are least likely to be in a conflict go first."""

    def narrowest_window(stops: Sequence[int]) -> float:
        return min(closes - opens for opens, closes in map(instance.hard_window, stops))

    degrees = incompatible.sum(axis=1)
    return sorted(
        range(len(instance.requests)),
        key=lambda r: (degrees[r], -narrowest_window(instance.requests[r].stops)),
    )

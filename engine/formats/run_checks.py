"""What a saved run must satisfy before it is shown: it may have been damaged, or edited."""

import math
from collections.abc import Iterator
from itertools import chain

from engine.errors import InputError
from engine.problem.check import check_plan
from engine.problem.instance import Instance
from engine.problem.numerics import TOLERANCE
from engine.runs.events import (
    Conflict,
    CutRound,
    Event,
    FractionalRoutes,
    Incumbent,
    LargerFleet,
    Orderings,
    SectorStep,
    TreeNode,
)
from engine.runs.result import Result, refutes
from engine.runs.shortage import with_counts


def require_consistent(instance: Instance, result: Result, name: str) -> None:
    """Raise an InputError if the result does not fit its instance. Errors call the file `name`."""
    _require_feasible_plans(instance, result, name)
    _require_known_stops(instance, result, name)
    _require_known_positions(instance, result, name)
    _require_bounds_below_plan(result, name)


def _require_feasible_plans(instance: Instance, result: Result, name: str) -> None:
    """Check the feasibility and the stated cost of every plan, as for a plan from a solver."""
    found = [(e.plan, e.objective) for e in result.events if isinstance(e, Incumbent)]
    found += [(e.plan, e.cost) for e in result.events if isinstance(e, SectorStep)]
    claims = [(instance, *each) for each in [(result.plan, result.objective), *found]]
    for event in result.events:
        if isinstance(event, LargerFleet):
            counts = event.counts
            if len(counts) != len(instance.fleet) or any(n is not None and n < 1 for n in counts):
                raise InputError(f"{name} is damaged: its larger fleet does not fit its instance.")
            claims.append((with_counts(instance, counts), event.plan, event.objective))
    for solved, plan, stated in claims:
        if plan is None:
            continue
        verdict = check_plan(solved, plan)
        if verdict.violations:
            raise InputError(f"{name} is damaged: {verdict.violations[0].message}")
        cost = verdict.objective or 0.0
        if stated is None or not math.isclose(stated, cost, abs_tol=TOLERANCE):
            raise InputError(
                f"{name} is damaged: its plan costs {cost:g}, not the {stated} it states."
            )


def _require_bounds_below_plan(result: Result, name: str) -> None:
    for bound in (result.lp_bound, result.root_bound, result.lower_bound):
        if refutes(result.objective, bound):
            raise InputError(
                f"{name} is damaged: its bound of {bound:g} is above the cost of its plan."
            )


def _require_known_stops(instance: Instance, result: Result, name: str) -> None:
    known = set(instance.stops)
    for event in result.events:
        depots = () if isinstance(event, FractionalRoutes) else instance.depots
        if unknown := set(_stops_in(event)).difference(known, depots):
            raise InputError(
                f"{name} is damaged: a {event.kind} event has stop {min(unknown)}, "
                "and its instance does not."
            )


def _require_known_positions(instance: Instance, result: Result, name: str) -> None:
    """Check the indices by which some events refer to requests, vehicles and tours."""
    requests, types = len(instance.requests), len(instance.fleet)
    for event in result.events:
        indices: list[tuple[int, int]] = []  # Each index, with the size of its range.
        if isinstance(event, Orderings):
            vehicles = len(event.vehicle_types)
            indices += [(k, types) for k in event.vehicle_types]
            for request, vehicle, _ in event.assignments:
                indices += [(request, requests), (vehicle, vehicles)]
            indices += [(v, vehicles) for v, _, _ in event.bases]
        if isinstance(event, Conflict):
            indices += [(r, requests) for r in event.requests]
        if isinstance(event, SectorStep):
            indices += [(r, requests) for r in (*event.mobile, *event.moved)]
            indices += [(k, len(event.plan.routes)) for k, _ in event.axes]
            indices += [(route.vehicle_type, types) for route in event.plan.routes]
        if not all(0 <= position < count for position, count in indices):
            raise InputError(
                f"{name} is damaged: a {event.kind} event has a request, vehicle or tour "
                "that does not exist."
            )


def _stops_in(event: Event) -> Iterator[int]:
    """Yield every stop and depot that an event refers to, apart from those of its plan."""
    if isinstance(event, CutRound | TreeNode):
        yield from (stop for i, j, _ in event.flow or () for stop in (i, j))
    if isinstance(event, TreeNode) and event.branch:
        yield from event.branch.arc or ()
    if isinstance(event, Orderings):
        yield from (stop for i, j, _ in event.orders for stop in (i, j))
        yield from (stop for pair in event.known_orders for stop in pair)
        yield from (depot for _, depot, _ in event.bases)
    if isinstance(event, SectorStep) and event.depot is not None:
        yield event.depot
    if isinstance(event, FractionalRoutes):
        yield from (stop for stops, _ in event.routes for stop in stops)
    if isinstance(event, CutRound):
        for cut in event.cuts:
            yield from chain(cut.witness.path, *dict(cut.witness.sets).values())

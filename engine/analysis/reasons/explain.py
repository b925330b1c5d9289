"""The reason of a cut of any family, and the test of one of its cases."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from engine.analysis.reasons import orders, paths, reach, sets
from engine.analysis.reasons.pattern import END
from engine.analysis.reasons.reason import Group, Reason, ReasonCase, ShownCut, Sketch, sketch_of
from engine.analysis.reasons.route_attempts import Trial, try_routes
from engine.analysis.reasons.timing import TimedOrder, times_of
from engine.problem.instance import Instance
from engine.problem.schedule import Visit

REASONS: dict[str, Callable[[ShownCut], Reason]] = {
    "subtour": sets.subtour,
    "successor": sets.successor,
    "predecessor": sets.predecessor,
    "d-plus": orders.lifted_cycle,
    "d-minus": orders.lifted_cycle,
    "pairing": sets.pairing,
    "generalized-order": orders.generalized_order,
    "crossed-requests": orders.crossed_requests,
    "drop-path": sets.drop_path,
    "pickup-path": sets.pickup_path,
    "reversed-path": sets.reversed_path,
    "capacity": sets.capacity,
    "strengthened-capacity": sets.strengthened_capacity,
    "infeasible-path": paths.infeasible_path,
    "tournament": paths.tournament,
    "symmetric-path": paths.symmetric_path,
    "ride-path": paths.ride_path,
    "infork": paths.fork,
    "outfork": paths.fork,
    "incompatible-path": reach.incompatible_path,
    "fewest-vehicles": reach.fewest_vehicles,
    "reachability": reach.reachability,
    "ride-reachability": reach.ride_reachability,
    "lone-request": paths.lone_request,
    "start-time": paths.start_time,
}
"""The function that explains the cuts of each family. A family without one gets only a sketch."""

COPY_TERMS = (
    "Each pickup has its own copy of its delivery here, and all copies are written with the "
    "delivery's number."
)
DUMMY_TERMS = (
    "Each vehicle has its own dummy stops here, written 0 and E, so a term at 0 or E counts only "
    "one vehicle's arc and may appear more than once."
)
COPIES = (
    f"{COPY_TERMS} The reason of this cut cannot be drawn on the original stops. The general proof "
    "applies, with each copy as a stop of its own."
)
DUMMIES = (
    f"{DUMMY_TERMS} The reason of this cut cannot be drawn on the original stops. The general "
    "proof applies, with the dummy stops as ordinary stops."
)
CYCLES = ("d-plus", "d-minus")
FLOW_ROUNDING = 1e-3
"""Recorded flows are rounded, so two sums of them that should be equal may differ by this much."""


class Evidence(NamedTuple):
    """One case of a reason, with the result of testing it, and the sketch that goes with it."""

    case: ReasonCase
    trial: Trial
    sketch: Sketch


@lru_cache(maxsize=128)
def explain_cut(cut: ShownCut) -> Reason:
    """Return why a cut holds, or which condition of its family it fails.

    The conditions are tested again here, on the original instance. If a cut of a transformed
    instance cannot be read as a cut on the original stops, the reason says only that.
    """
    if cut.family not in REASONS:
        return Reason(False, "", _plain_sketch(cut))
    if not cut.is_transformed:
        return REASONS[cut.family](cut)
    if not _names_dummy_stop(cut):
        reason = REASONS[cut.family](cut)
        crossing = reason.crossing
        shortfall = crossing.needed - crossing.found if crossing else cut.violation
        if reason.holds and abs(shortfall - cut.violation) < FLOW_ROUNDING:
            return reason
    return Reason(False, transformation_note(cut), _plain_sketch(cut))


def transformation_note(cut: ShownCut) -> str:
    """Return the sentences that say which added stops a cut of a transformed instance is about."""
    is_about_copies = len(cut.instance.fleet) == 1 or added_stop_notes(cut) == [COPY_TERMS]
    return COPIES if is_about_copies else DUMMIES


def added_stop_notes(cut: ShownCut) -> list[str]:
    """Return a sentence for each kind of added stop that the cut has, on how it is written."""
    if not cut.is_transformed:
        return []
    request_of = cut.instance.request_of
    arcs = [term.indices[:2] for term in cut.terms if term.letter == "x"]
    nodes = {*cut.witness.path, *(node for arc in arcs for node in arc)}
    is_mixed = len(cut.instance.fleet) > 1
    if is_mixed:  # Its deliveries need not have copies, so only a repeated stop shows them.
        path = cut.witness.path[1:] if cut.family in CYCLES else cut.witness.path
        lists = [path, *arcs, *(stops for _, stops in cut.witness.sets)]
        nodes_with_copies = {n for stops in lists for n in stops if stops.count(n) > 1}
    else:
        nodes_with_copies = nodes
    copied = (r.deliveries[0] for r in cut.instance.requests if len(r.pickups) > 1)
    notes = [DUMMY_TERMS] if is_mixed and not nodes <= request_of.keys() else []
    return notes if nodes_with_copies.isdisjoint(copied) else [*notes, COPY_TERMS]


def examine(cut: ShownCut, reason: Reason, position: int) -> Evidence:
    """Test the case at this position among the reason's cases."""
    case = reason.cases[position]
    if case.claim == "quickest":
        trial = Trial("possible", _quickest(cut.instance, *case.pattern.path), None)
        return Evidence(case, trial, reason.sketch)
    if case.vehicle_type is None:
        case = paths.for_its_vehicle(cut, case)
    trial = try_routes(cut.instance, case.pattern, case.vehicle_type)
    is_fork = bool(cut.witness.prongs)
    sketch = paths.with_path(reason.sketch, cut, case.pattern.path) if is_fork else reason.sketch
    return Evidence(case, trial, sketch)


def _quickest(instance: Instance, j: int, i: int) -> TimedOrder:
    """Return the drive from the depot by j to i, without any waiting."""
    places, tau, min_tau = times_of(instance)
    depot = instance.depots[0]
    opens = places[depot].earliest
    at_j = opens + min_tau[depot][j]
    visits = [Visit(depot, opens, opens, opens + places[depot].service, 0.0, 0.0)]
    for stop, time in ((j, at_j), (i, at_j + tau[j][i])):
        travel = time - visits[-1].departure
        visits.append(Visit(stop, time, time, time + places[stop].service, 0.0, travel))
    detours = ((depot, j),) if min_tau[depot][j] < tau[depot][j] - 1e-9 else ()
    return TimedOrder(tuple(visits), None, detours=detours)


def _names_dummy_stop(cut: ShownCut) -> bool:
    """Return whether the witness needs a dummy stop, or two copies of a stop, to be told apart."""
    request_of = cut.instance.request_of
    if cut.witness.prongs:
        return any(node not in request_of for node in cut.witness.path)
    if cut.witness.path and cut.family not in CYCLES:
        return len(cut.path) < 2 or not any(node in request_of for node in cut.path)
    for name, stops in cut.witness.sets:
        is_plain = len(cut.stops(name)) == len(stops)
        if stops and not (is_plain or (name == "S" and cut.stops(name))):
            return True
    return False


def _plain_sketch(cut: ShownCut) -> Sketch:
    """Return a sketch of the path, and of each set with the stops that are not yet drawn."""
    groups = [Group("path", tuple(dict.fromkeys(cut.path)))]
    if cut.witness.prongs:
        return sketch_of(cut, groups)
    for name, _ in cut.witness.sets:
        drawn = {END, *(node for group in groups for node in group.nodes)}
        groups.append(Group(name, tuple(stop for stop in cut.stops(name) if stop not in drawn)))
    return sketch_of(cut, groups)

"""The reasons of the families that forbid paths, and of the two that speak of one route's times."""

from collections.abc import Sequence
from itertools import pairwise

from engine.analysis.reasons.pattern import END, Pattern, as_path, path_text
from engine.analysis.reasons.reason import (
    Group,
    Reason,
    ReasonCase,
    ShownCut,
    Sketch,
    SketchArc,
    sketch_of,
    with_ends,
)
from engine.analysis.reasons.route_attempts import try_routes
from engine.problem.instance import Instance

MAX_FORK_PATHS = 60
"""A fork with more paths than this offers each prong once, and every path that has flow."""
NO_DEPOT = "The path must not contain the depot, because several routes start and end there."
ONE_VEHICLE = (
    "Here 0 and E are the dummy stops of one such vehicle, so the terms at 0 and E count only "
    "that vehicle's arcs."
)


def tested(cut: ShownCut, reason: Reason, failure: str) -> Reason:
    """Return the reason, unless a feasible route refutes one of its cases. Then return that."""
    for case in reason.cases:
        verdict = try_routes(cut.instance, case.pattern, case.vehicle_type).verdict
        if verdict == "possible":
            return reason._replace(holds=False, text=failure, crossing=None, cases=(case,))
    return reason


def for_its_vehicle(cut: ShownCut, case: ReasonCase) -> ReasonCase:
    """Restrict a case to the types of vehicle that the depot in its path can stand for.

    In a mixed fleet, each vehicle starts and ends at dummy stops, which are recorded as the depot.
    The record does not name the vehicle, so the lead names every type for which the claim is true.
    A path with two dummy stops is left alone, because they may belong to different vehicles.
    """
    instance, path = cut.instance, case.pattern.path
    at_depot = sum(node not in instance.request_of for node in path)
    if not (cut.is_transformed and at_depot == 1 and len(instance.fleet) > 1):
        return case
    trials = [try_routes(instance, case.pattern, k) for k in range(len(instance.fleet))]
    unable = {k: t.attempt.score for k, t in enumerate(trials) if t.attempt and t.attempt.miss}
    if not 0 < len(unable) < len(trials) or any(t.verdict == "undecided" for t in trials):
        return case
    types = " or ".join(_type_text(instance, k) for k in unable)
    lead = f"No vehicle of the type {types} can {case.action or f'drive {path_text(path)}'}."
    return case._replace(vehicle_type=min(unable, key=unable.__getitem__), lead=lead)


def _type_text(instance: Instance, k: int) -> str:
    kind = instance.fleet[k]
    capacity = "" if kind.capacity is None else f" (capacity {kind.capacity:g})"
    return f"“{kind.name or f'Type {k + 1}'}”{capacity}"


def infeasible_path(cut: ShownCut) -> Reason:
    """No route contains the path."""
    path = cut.path
    case = for_its_vehicle(cut, ReasonCase(path_text(path), Pattern(path)))
    text = f"No feasible route contains {path_text(path)}."
    if case.vehicle_type is not None:
        text, case = f"{case.lead} {ONE_VEHICLE}", case._replace(lead="")
    reason = Reason(True, text, _path_sketch(cut, path), cases=(case,))
    return tested(cut, reason, "The path must be infeasible.")


def tournament(cut: ShownCut) -> Reason:
    """The only way to use l - 1 forward arcs is the path itself."""
    reason = infeasible_path(cut)
    if not cut.is_transformed and any(node not in cut.instance.request_of for node in cut.path):
        return Reason(False, NO_DEPOT, reason.sketch)
    if not reason.holds or len(cut.path) < 3:
        return reason
    arcs = f"{len(cut.witness.path) - 1} forward arcs"
    if len(cut.witness.path) > len(cut.path):
        arcs += ", with those at the added stops,"
    text = f"The only way to use {arcs} is {path_text(cut.path)}"
    if reason.cases[0].vehicle_type is None:
        return reason._replace(text=f"{text}, and no feasible route contains that.")
    return reason._replace(text=f"{text}. {reason.text.replace(path_text(cut.path), 'that')}")


def symmetric_path(cut: ShownCut) -> Reason:
    """No route contains the path or its reverse."""
    path = cut.path
    both = (path, as_path(cut.instance, cut.witness.path[::-1]))
    text = f"No feasible route contains {path_text(path)}, or its reverse."
    # Every type of vehicle is tried: a reversed path would end at the dummy stop where it began.
    cases = tuple(ReasonCase(path_text(p), Pattern(p), lead=f"Take {path_text(p)}.") for p in both)
    reason = Reason(True, text, _path_sketch(cut, path), cases=cases)
    return tested(cut, reason, "The path must be infeasible in both directions.")


def ride_path(cut: ShownCut) -> Reason:
    """No route visits the stops in this order, even with other stops between them."""
    path = cut.path
    p, d = path[0], path[-1]
    request = cut.instance.request_of.get(p)
    if request is None or p not in request.pickups or d not in request.deliveries:
        text = "The path must lead from a pickup to its own delivery, but it does not."
        return Reason(False, text, _path_sketch(cut, path))
    text = (
        f"With only one arc of {path_text(path)} unused, the vehicle of {p} and {d} would still "
        "visit these stops in this order. No feasible route does."
    )
    sketch = _path_sketch(cut, path)._replace(captions=((p, "pickup"), (d, "delivery")))
    reason = Reason(True, text, sketch, cases=(ReasonCase(path_text(path), Pattern(before=path)),))
    return tested(cut, reason, "The path must stay infeasible with other stops between its own.")


def fork(cut: ShownCut) -> Reason:
    """Every path from prong to prong is infeasible."""
    instance, backbone = cut.instance, cut.witness.path
    sets = dict(cut.witness.sets)
    if not cut.is_transformed and any(k not in instance.request_of for k in backbone):
        return Reason(False, NO_DEPOT.replace("path", "backbone"), _path_sketch(cut, cut.path))

    # A branch is a prong with the part of the backbone that it leads to, or comes from.
    is_infork = cut.family == "infork"
    if is_infork:
        ends = sets["T"]
        branches = [(i, *backbone[h:]) for h in range(len(backbone)) for i in sets[f"S{h + 1}"]]
    else:
        ends = sets["S"]
        branches = [(*backbone[:h], j) for h in range(1, len(backbone) + 1) for j in sets[f"T{h}"]]

    def joined(branch: tuple[int, ...], end: int) -> tuple[int, ...]:
        return as_path(instance, (*branch, end) if is_infork else (end, *branch))

    def flow(arc: Sequence[int]) -> float:
        return 1.0 if arc[0] == arc[1] else cut.x.get(cut.arc(*arc), 0.0)

    branch_flow = {branch: flow(branch[:2] if is_infork else branch[-2:]) for branch in branches}
    end_flow = {j: flow((backbone[-1], j) if is_infork else (j, backbone[0])) for j in ends}
    branches.sort(key=lambda branch: -branch_flow[branch])
    ends = tuple(sorted(ends, key=lambda end: -end_flow[end]))
    takes_all = len(branches) * len(ends) <= MAX_FORK_PATHS
    flows = {
        joined(branch, end): min(branch_flow[branch], end_flow[end])
        for b, branch in enumerate(branches)
        for e, end in enumerate(ends)
        if takes_all or not b or not e or min(branch_flow[branch], end_flow[end])
    }
    # A path that repeats a stop is the least instructive, so it does not come first.
    paths = sorted(flows, key=lambda path: (not flows[path], len(set(path)) < len(path)))
    cases = tuple(
        ReasonCase(path_text(path), Pattern(path), lead=f"Take {path_text(path)}.")
        for path in paths
    )
    if cases:
        every = "In the transformed instance, every" if cut.is_transformed else "Every"
        text = f"{every} path from prong to prong (arcs to and from the backbone) is infeasible."
    else:
        text = "This fork forbids no path. It holds because each stop is entered and left once."
    return Reason(True, text, sketch_of(cut, [Group("backbone", cut.path)]), cases=cases)


def lone_request(cut: ShownCut) -> Reason:
    """A request that has a vehicle to itself may as well take its cheapest route."""
    path = cut.path
    request = cut.instance.request_of[path[1]]
    text = (
        f"If request {request.name} has a vehicle to itself, {path_text(path)} is its cheapest "
        "feasible route. The cut removes its other routes, but keeps an optimal plan."
    )
    sketch = Sketch((Group("route", path),), _links_along(cut, path))
    is_whole = set(path[1:-1]) == set(request.stops)
    return Reason(
        is_whole, text, sketch, cases=(ReasonCase(path_text(path), Pattern(path), "cheapest"),)
    )


def start_time(cut: ShownCut) -> Reason:
    """Whichever stop comes just before i, the vehicle needs time to get there and on to i."""
    (i,) = cut.stops("stop")
    depot = cut.instance.depots[0]
    previous = [j for j, _ in cut.counted if j in cut.instance.request_of and (j, i) in cut.x]
    previous.sort(key=lambda j: -cut.x[j, i])
    text = f"Service at {i} cannot start before the vehicle has come from the previous stop."
    cases = tuple(
        ReasonCase(f"from {j}", Pattern((j, i), before=(depot,)), "quickest") for j in previous
    )
    return Reason(bool(cases), text, sketch_of(cut, [Group("i", (i,))]), cases=cases)


def with_path(sketch: Sketch, cut: ShownCut, path: Sequence[int]) -> Sketch:
    """Add the arcs of a path to a sketch, such as a prong that has no flow."""
    drawn = {(link.tail, link.head) for link in sketch.links}
    added = [link for link in _links_along(cut, path) if link[:2] not in drawn]
    return sketch._replace(groups=with_ends(sketch.groups, added), links=(*sketch.links, *added))


def _links_along(cut: ShownCut, path: Sequence[int]) -> tuple[SketchArc, ...]:
    return tuple(
        SketchArc(i, j, cut.x.get((i, j), 0.0), True) for i, j in pairwise(path) if i != END
    )


def _path_sketch(cut: ShownCut, path: tuple[int, ...]) -> Sketch:
    return with_path(sketch_of(cut, [Group("path", tuple(dict.fromkeys(path)))]), cut, path)

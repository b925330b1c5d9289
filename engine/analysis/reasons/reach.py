"""The reasons of the families that ask for flow across a border because of what a route can do."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import Literal

from engine.analysis.reasons.paths import tested
from engine.analysis.reasons.pattern import Pattern, node_name, path_text
from engine.analysis.reasons.reason import Group, Reason, ReasonCase, ShownCut, set_text
from engine.analysis.reasons.route_attempts import is_impossible, try_routes
from engine.analysis.reasons.sets import crossing_reason
from engine.problem.instance import Instance
from engine.problem.network import Arc

MAX_QUICK_TESTS = 150
MAX_RUN = 8


def incompatible_path(cut: ShownCut) -> Reason:
    """Two stops of the set need a vehicle each."""
    i, j = cut.stops("incompatible")
    S = tuple(stop for stop in cut.stops("S") if stop not in (i, j))
    text = f"No feasible route serves both {i} and {j}. So two vehicles visit the set."
    groups = [Group("i, S and j", (i, *S, j))]
    reason = crossing_reason(cut, text, groups, "leave", 2, captions=[(i, "i"), (j, "j")])
    reason = reason._replace(cases=(_pair_case(i, j),))
    return tested(cut, reason, f"The stops {i} and {j} must be unable to share a route.")


def fewest_vehicles(cut: ShownCut) -> Reason:
    """A few of the requests already need two vehicles."""
    instance = cut.instance
    deliveries = _too_many_for_one_route(instance)
    names = [instance.request_of[d].name for d in deliveries]
    which = f"the requests {', '.join(names[:-1])} and {names[-1]}"
    if len(deliveries) == len(instance.requests):
        which = "all the requests"
    text = f"No feasible route serves {which}. So at least two vehicles are used."
    reason = crossing_reason(cut, text, [Group("all stops", instance.stops)], "leave", 2)
    stops = tuple(stop for d in deliveries for stop in instance.request_of[d].stops)
    case = ReasonCase("one route", Pattern(anywhere=stops), lead="Try these requests on one route.")
    reason = reason._replace(cases=(case,))
    return tested(cut, reason, "One route must be unable to serve all the requests.")


@lru_cache(maxsize=16)
def _too_many_for_one_route(instance: Instance) -> tuple[int, ...]:
    """Return the deliveries of a few requests that cannot share a route, or else of all requests.

    Runs of requests that are close in time are tried, the shortest first.
    """
    by_time = sorted(
        (request.deliveries[0] for request in instance.requests),
        key=lambda d: instance.locations[d].latest,
    )
    pairs = sorted(combinations(range(len(by_time)), 2), key=lambda pair: pair[1] - pair[0])
    groups: list[tuple[int, ...]] = [(by_time[a], by_time[b]) for a, b in pairs[:MAX_QUICK_TESTS]]
    runs = [
        tuple(by_time[first : first + size])
        for size in range(3, min(len(by_time), MAX_RUN) + 1)
        for first in range(len(by_time) - size + 1)
    ]
    tests = [(group, False) for group in (*groups, *runs[:MAX_QUICK_TESTS])]
    tests += [(tuple(by_time[:size]), True) for size in range(2, min(len(by_time), MAX_RUN))]
    for group, thorough in tests:
        if is_impossible(instance, Pattern(anywhere=group), thorough=thorough):
            return tuple(sorted(group))
    return tuple(sorted(by_time))


def reachability(cut: ShownCut) -> Reason:
    """The vehicle of each stop of T must cross the border of S on an arc that it can use."""
    S, T = cut.stops("S"), cut.stops("T")
    enters = cut.equation == "(41)" if cut.equation else any(i not in S for i, _ in cut.counted)
    direction: Literal["leave", "enter"] = "enter" if enters else "leave"
    side = "before" if enters else "after"
    if len(T) == 1:
        text = f"A vehicle must {direction} S = {set_text(S)} {side} it visits {T[0]}."
    else:
        text = (
            f"No two stops of T = {set_text(T)} can share a route. So {len(T)} vehicles must "
            f"{direction} S = {set_text(S)}, each {side} its stop of T."
        )
    cases = [
        _arc_case(arc, None, t) if enters else _arc_case(arc, t, None)
        for arc in _useless_arcs(cut, S)
        for t in T
    ]
    cases += [_pair_case(i, j) for i, j in combinations(T, 2)]
    return _reach_reason(cut, text, [Group("S", S)], direction, [(t, "T") for t in T], cases)


def ride_reachability(cut: ShownCut) -> Reason:
    """The vehicle must cross the border of S between a pickup and its delivery."""
    S, (origin,) = cut.stops("S"), cut.stops("T")
    request = cut.instance.request_of[origin]
    (d,) = request.deliveries
    enters = origin == d
    named = cut.stops("pickup") or request.pickups
    pickups = [p for p in named if p not in S] if enters else [origin]
    if not pickups or (d in S and not enters):
        text = f"S must separate the pickup {named[0] if enters else origin} from its delivery {d}."
        return crossing_reason(cut, text, [Group("S", S)], "leave", 1, holds=False)
    arcs = _useless_arcs(cut, S)

    def rules_out_every_arc(p: int) -> bool:
        trials = (try_routes(cut.instance, _arc_case(arc, p, d).pattern) for arc in arcs)
        return all(trial.verdict != "possible" for trial in trials)

    # In a run saved by an earlier release, a set around a delivery does not name the pickup.
    p = next((p for p in pickups[:-1] if rules_out_every_arc(p)), pickups[-1])
    direction: Literal["leave", "enter"] = "enter" if enters else "leave"
    text = f"Between {p} and its delivery {d}, the vehicle must {direction} S."
    groups = [Group("", (p,)), Group("S", S)] if enters else [Group("S", S), Group("", (d,))]
    captions = [(p, "pickup"), (d, "delivery")]
    return _reach_reason(cut, text, groups, direction, captions, [_arc_case(a, p, d) for a in arcs])


def _reach_reason(
    cut: ShownCut,
    text: str,
    groups: Sequence[Group],
    direction: Literal["leave", "enter"],
    captions: Sequence[tuple[int, str]],
    cases: Sequence[ReasonCase],
) -> Reason:
    reason = crossing_reason(
        cut,
        text,
        groups,
        direction,
        len(cut.stops("T")),
        is_useless=lambda i, j: (i, j) in cut.counted,
        captions=captions,
    )
    return reason._replace(cases=tuple(cases))


def _useless_arcs(cut: ShownCut, S: Sequence[int]) -> list[Arc]:
    """Return the arcs with flow that cross the border and are on the left side, largest first."""
    arcs = [(i, j) for i, j in cut.counted if (i in S) != (j in S) and (i, j) in cut.x]
    return sorted(arcs, key=lambda arc: -cut.x[arc])


def _pair_case(i: int, j: int) -> ReasonCase:
    """Return the claim that no route visits both stops."""
    return ReasonCase(
        f"{i} with {j}", Pattern(anywhere=(i, j)), lead=f"Try {i} and {j} on one route."
    )


def _arc_case(arc: Arc, start: int | None, end: int | None) -> ReasonCase:
    """Return the claim that no route uses the arc after the stop `start` and before `end`."""
    before = () if start is None or start == arc[0] else (start,)
    after = () if end is None or end == arc[1] else (end,)
    if start is not None and end is not None:
        where = f"between {start} and {end}"
    else:
        where = f"before {node_name(end)}" if end is not None else f"after {start}"
    title = f"{path_text(arc)} {where}"
    action = f"use {title}"
    return ReasonCase(
        title, Pattern(arc, before, after), lead=f"No route can {action}.", action=action
    )

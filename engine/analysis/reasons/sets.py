"""The reasons of the families that ask for flow across the border of a set.

Each stop is entered once and left once. So the flow inside a set S is |S| minus the flow that
leaves it, and an upper limit on the first is a lower limit on the second.
"""

import math
from collections.abc import Callable, Collection, Sequence
from typing import Literal

from engine.analysis.reasons.pattern import END
from engine.analysis.reasons.reason import (
    Crossing,
    Group,
    Loads,
    Reason,
    ShownCut,
    Sketch,
    SketchArc,
    set_text,
    with_ends,
)
from engine.problem.numerics import TOLERANCE


def crossing_reason(
    cut: ShownCut,
    text: str,
    groups: Sequence[Group],
    direction: Literal["leave", "enter"],
    needed: float,
    *,
    is_useless: Callable[[int, int], bool] = lambda i, j: False,
    captions: Sequence[tuple[int, str]] = (),
    holds: bool = True,
) -> Reason:
    """Return the reason that `needed` units of flow must cross the border of the named groups.

    An arc that `is_useless` crosses the border, but cannot bring that flow.
    """
    inside = {node for group in groups if group.name for node in group.nodes}
    border = (True, False) if direction == "leave" else (False, True)
    links = [
        SketchArc(i, j, flow, is_useless(i, j))
        for (i, j), flow in cut.x.items()
        if (i in inside, j in inside) == border
    ]
    crossing = Crossing(direction, needed, tuple(k.flow for k in links if not k.is_counted))
    sketch = Sketch(with_ends(groups, links), tuple(links), tuple(captions))
    return Reason(holds, text, sketch, crossing if holds else None)


def subtour(cut: ShownCut) -> Reason:
    """Some route leaves S."""
    S = cut.stops("S")
    text = f"Every route ends at the depot, so a vehicle must leave S = {set_text(S)}."
    return crossing_reason(cut, text, [Group("S", S)], "leave", 1)


def successor(cut: ShownCut) -> Reason:
    """The first arc into S touches no delivery of a pickup in S."""
    S = cut.stops("S")
    pairs = [(p, d) for p, d in _pairs(cut) if p in S]
    pairs.sort(key=lambda pair: not _is_on_counted_border(cut, pair[1], S))
    sigma = {d for _, d in pairs}
    text = f"A vehicle must enter S = {set_text(S)}."
    if sigma:
        text += (
            f" Its first arc into S cannot start or end at {_one_of(sigma)}, "
            "because a delivery comes after its pickup in S."
        )
    return crossing_reason(
        cut,
        text,
        [Group("", tuple(d for _, d in pairs[:1] if d not in S)), Group("S", S)],
        "enter",
        1,
        is_useless=lambda i, j: i in sigma or j in sigma,
        captions=_roles(pairs),
    )


def predecessor(cut: ShownCut) -> Reason:
    """The last arc out of S touches no pickup of a delivery in S."""
    S = cut.stops("S")
    pairs = [(p, d) for p, d in _pairs(cut) if d in S]
    pairs.sort(key=lambda pair: not _is_on_counted_border(cut, pair[0], S))
    pi = {p for p, _ in pairs}
    text = f"A vehicle must leave S = {set_text(S)}."
    if pi:
        text += (
            f" Its last arc out of S cannot start or end at {_one_of(pi)}, "
            "because a pickup comes before its delivery in S."
        )
    return crossing_reason(
        cut,
        text,
        [Group("S", S), Group("", tuple(p for p, _ in pairs[:1] if p not in S))],
        "leave",
        1,
        is_useless=lambda i, j: i in pi or j in pi,
        captions=_roles(pairs),
    )


def pairing(cut: ShownCut) -> Reason:
    """The vehicle leaves S on its way from a pickup to its delivery."""
    S = (*cut.stops("S"), END)
    separated = [(p, d) for p, d in _pairs(cut) if p in S and d not in S]
    if not separated:
        text = f"S = {set_text(S)} must contain a pickup without its delivery, but it has none."
        return crossing_reason(cut, text, [Group("S", S)], "leave", 1, holds=False)
    p, d = min(separated, key=lambda pair: pair[0] not in cut.stops("pickup"))
    text = (
        f"The pickup {p} is in S = {set_text(S)}, but its delivery {d} is not. "
        f"So the vehicle must leave S to reach {d}, before its route ends at E."
    )
    groups = [Group("S", S), Group("", (d,))]
    return crossing_reason(cut, text, groups, "leave", 1, captions=_roles([(p, d)]))


def pickup_path(cut: ShownCut) -> Reason:
    """The vehicle cannot go from a pickup through S to the depot."""
    S = cut.stops("S")
    p, d = cut.stops("pickup")[0], cut.stops("delivery")[0]
    S = tuple(stop for stop in S if stop != p)
    failure = ""
    if cut.instance.role(p) != "pickup":
        failure = f"The first stop must be a pickup, but {p} is a delivery."
    elif d in S:
        failure = f"S must not contain the delivery of the pickup {p}, but it contains {d}."
    text = (
        f"The delivery {d} of the pickup {p} is not in S = {set_text(S)}. So after {p}, the "
        "vehicle must leave these stops, and not by an arc from S to E."
    )
    return crossing_reason(
        cut,
        failure or text,
        [Group("p and S", (p, *S)), Group("", () if failure else (d,))],
        "leave",
        1,
        is_useless=lambda i, j: i in S and j == END,
        captions=_roles([(p, d)]) if p != d else (),
        holds=not failure,
    )


def drop_path(cut: ShownCut) -> Reason:
    """The vehicle cannot come from the depot through S to a delivery."""
    d = cut.stops("delivery")[0]
    S = tuple(stop for stop in cut.stops("S") if stop != d)
    missing = [p for p, delivery in _pairs(cut) if delivery == d and p not in S][:1]
    if missing:
        text = (
            f"The pickup {missing[0]} of the delivery {d} is not in S = {set_text(S)}. So before "
            f"{d}, the vehicle must enter these stops, and not by an arc from the depot to S."
        )
    elif cut.instance.role(d) != "delivery":
        text = f"The last stop must be a delivery, but {d} is a pickup."
    else:
        text = f"S must lack a pickup of the delivery {d}, but it contains them all."
    return crossing_reason(
        cut,
        text,
        [Group("", tuple(missing)), Group("S and d", (*S, d))],
        "enter",
        1,
        is_useless=lambda i, j: i in cut.instance.depots and j in S,
        captions=_roles([(p, d) for p in missing]),
        holds=bool(missing),
    )


def reversed_path(cut: ShownCut) -> Reason:
    """A vehicle that enters S from a delivery does not leave it for that delivery's pickup."""
    p, d = cut.stops("pickup")[0], cut.stops("delivery")[0]
    S = tuple(stop for stop in cut.stops("S") if stop not in (p, d))
    holds = (p, d) in _pairs(cut)
    text = f"The first stop must be a delivery and the last its pickup, but {d} and {p} are not."
    if holds:
        text = (
            f"The pickup {p} comes before its delivery {d}. So the flow that enters "
            f"S = {set_text(S)} from {d} must leave S for a node other than {p}."
        )
    entering = [SketchArc(d, j, cut.x[d, j], True) for j in S if (d, j) in cut.x]
    reason = crossing_reason(
        cut,
        text,
        [Group("", (d,)), Group("S", S), Group("", (p,))],
        "leave",
        sum(link.flow for link in entering),
        is_useless=lambda _, j: j == p,
        captions=_roles([(p, d)]) if holds else (),
        holds=holds,
    )
    return reason._replace(sketch=reason.sketch._replace(links=(*entering, *reason.sketch.links)))


def capacity(cut: ShownCut) -> Reason:
    """The load of S needs several visits."""
    S = cut.stops("S")
    loads = _loads(cut, S)
    visits = max(1, _visits(loads.total, loads.capacity))
    verb = "picks up" if sum(load for _, load in loads.by_stop) >= 0 else "delivers"
    text = (
        f"In total, S = {set_text(S)} {verb} {loads.total:g}, and a vehicle carries at most "
        f"{loads.capacity:g}. So S needs at least {_visits_text(visits)}."
    )
    return crossing_reason(cut, text, [Group("S", S)], "leave", visits)._replace(loads=loads)


def strengthened_capacity(cut: ShownCut) -> Reason:
    """The load of S, and what is on board for T, need several visits."""
    S, T = cut.stops("S"), cut.stops("T")
    U = tuple(p for p, d in _pairs(cut) if d in T and p not in (*S, *T))
    loads = _loads(cut, (*S, *U))
    q_S = sum(cut.instance.locations[stop].load for stop in S)
    groups = [Group("S", S), Group("T", T)]
    if q_S <= 0:
        text = f"The load of S = {set_text(S)} must be positive, but it is {q_S:g}."
        return crossing_reason(cut, text, groups, "leave", 1, holds=False)
    visits = _visits(loads.total, loads.capacity)
    text = f"S = {set_text(S)} picks up {q_S:g}"
    if U:
        text += f", while {loads.total - q_S:g} from U = {set_text(U)} is on board for T"
        text += f" = {set_text(T)}. That makes {loads.total:g}"
    text += (
        f", and a vehicle carries at most {loads.capacity:g}. "
        f"So S and then T need at least {_visits_text(visits)}."
    )
    reason = crossing_reason(cut, text, groups, "leave", visits)
    # An arc from T back to S ends one visit and begins another.
    back = [SketchArc(i, j, flow, False) for (i, j), flow in cut.x.items() if i in T and j in S]
    links = (*reason.sketch.links, *back)
    crossing = Crossing("leave", visits, tuple(link.flow for link in links))
    return Reason(True, text, reason.sketch._replace(links=links), crossing, loads)


def _pairs(cut: ShownCut) -> list[tuple[int, int]]:
    return [(p, r.deliveries[0]) for r in cut.instance.requests for p in r.pickups]


def _roles(pairs: Sequence[tuple[int, int]]) -> list[tuple[int, str]]:
    return [role for p, d in pairs[:1] for role in ((p, "pickup"), (d, "delivery"))]


def _is_on_counted_border(cut: ShownCut, stop: int, S: Collection[int]) -> bool:
    return any(stop in arc and arc in cut.x and not set(arc) <= set(S) for arc in cut.counted)


def _one_of(stops: Collection[int]) -> str:
    return str(min(stops)) if len(stops) == 1 else f"a stop of {set_text(stops)}"


def _loads(cut: ShownCut, stops: Sequence[int]) -> Loads:
    instance = cut.instance
    total = instance.total_load
    largest = max(total if kind.capacity is None else kind.capacity for kind in instance.fleet)
    return Loads(tuple((stop, instance.locations[stop].load) for stop in stops), largest)


def _visits(load: float, capacity: float) -> int:
    """Return the load divided by the capacity, rounded up with the separation's tolerance."""
    return math.ceil(load / (capacity * (1 + 1e-9) + TOLERANCE))


def _visits_text(visits: int) -> str:
    return "1 visit" if visits == 1 else f"{visits} separate visits"

"""The reasons of the families whose arcs would together make a cycle, of stops or of deliveries."""

from collections.abc import Sequence

from engine.analysis.reasons.pattern import path_text
from engine.analysis.reasons.reason import Group, Reason, ShownCut, set_text, sketch_of


def lifted_cycle(cut: ShownCut) -> Reason:
    """The lifted D+ and D- inequalities: the arcs with extra weight fit into no path through S."""
    S = cut.stops("S")
    first, k = S[0], len(S)
    if cut.family == "d-plus":
        order = S
        extra = f"enters {first} by a doubled arc, or from the delivery of a pickup in S,"
        role = "delivery"
    else:
        order = (*S[1:], first)
        extra = f"leaves {first} by a doubled arc, or for the pickup of a delivery in S,"
        role = "pickup"
    text = (
        f"A plan has no cycle, so it uses at most {k - 1} of the counted arcs inside S. Without "
        f"{path_text((order[-1], order[0]))}, the only way to use {k - 1} is {path_text(order)}. "
        f"A plan that {extra} has neither that arc nor that path. So it uses at most {k - 2}, "
        "which leaves room for the extra 1."
    )
    others = {node for arc in cut.counted if arc in cut.x for node in arc} - set(S)
    captions = [(first, "first"), *((node, role) for node in sorted(others)[:1])]
    sketch = sketch_of(cut, [Group("S", order)], captions)
    return Reason(k >= 3 and len(S) == len(dict(cut.witness.sets)["S"]), text, sketch)


def crossed_requests(cut: ShownCut) -> Reason:
    """Each of the two sums puts a different request first."""
    first, second = cut.stops("first"), cut.stops("second")
    if first[-1] == second[-1]:
        text = "The two requests must be different, but both stops belong to the same request."
        return Reason(False, text, sketch_of(cut, [Group("request", first)]))
    d_r, d_s = first[-1], second[-1]
    text = (
        f"An arc between {d_s} and a pickup of {d_r} means that {d_s} is delivered before {d_r}. "
        f"An arc between {d_r} and a pickup of {d_s} means the opposite. Only one can be true."
    )
    groups = [Group("request r", first), Group("request s", second)]
    return Reason(True, text, sketch_of(cut, groups, [(d_r, "delivery"), (d_s, "delivery")]))


def generalized_order(cut: ShownCut) -> Reason:
    """If every set is visited in one piece, each must come before the previous one."""
    sets = [cut.stops(name) for name, _ in cut.witness.sets]
    groups = [Group(f"U{number}", U) for number, U in enumerate(sets, 1)]
    is_disjoint = len({stop for U in sets for stop in U}) == sum(map(len, sets))
    pairs = _linking_pairs(cut, sets) or _linking_pairs(cut, sets[::-1])
    if not (pairs and is_disjoint):
        text = (
            "Each set must contain a pickup whose delivery is in the set before it, with the last "
            "set before the first. These sets do not."
        )
        return Reason(False, text, sketch_of(cut, groups))
    set_of = {stop: U for U in sets for stop in U}
    steps = [
        f"{set_text(set_of[p])} before {set_text(set_of[d])}, as {p} is a pickup of {d}"
        for p, d in pairs
    ]
    text = (
        f"If each set were visited in one piece, a route would have {'; '.join(steps)}. "
        "That is a cycle, so at least one set is not in one piece."
    )
    between = [arc for arc in cut.counted if arc in cut.x and set_of[arc[0]] != set_of[arc[1]]]
    if between:
        text += f" With the arc {path_text(between[0])}, at least two are not."
    return Reason(True, text, sketch_of(cut, groups))


def _linking_pairs(cut: ShownCut, sets: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
    """Return a pickup of each set with its delivery in the set before, or [] if one has none.

    The pairs are in the order of the cycle that they make.
    """
    request_of = cut.instance.request_of
    pairs = []
    for position in range(0, -len(sets), -1):
        own = ((p, request_of[p].deliveries[0]) for p in sets[position])
        pair = next(((p, d) for p, d in own if p != d and d in sets[position - 1]), None)
        if pair is None:
            return []
        pairs.append(pair)
    return pairs

"""Time window contraction, (20) and (21) of Dondo et al. (2008).

As printed, the middle term of (21) forgets that a vehicle can wait. Here it never goes below a_k.
That term removes late schedules but no route, so it is left out wherever a delay may help.
"""

import math

import numpy as np

from engine.precedence.data import PrecedenceData
from engine.precedence.rule import HARD_WINDOWS, PAPER, PrecedenceRule
from engine.preprocess.arithmetic import sum_text
from engine.problem.network import Ints
from engine.problem.numerics import TOLERANCE

MAX_PASSES = 20


def apply(data: PrecedenceData) -> None:
    """Tighten the window of every stop, and repeat until nothing changes."""
    for _ in range(MAX_PASSES):
        changes = len(data.tightenings)
        for k in data.stops:
            data.clock.check()
            _from_neighbours(data, k)
            _from_known_orders(data, k)
        if len(data.tightenings) == changes:
            return


def _from_neighbours(data: PrecedenceData, k: int) -> None:
    """Tighten the window of stop k by the nodes that can be directly before or after it."""
    a, b, tau = data.earliest, data.latest, data.fastest_tau
    before, after = _possible_neighbours(data, k)
    if not len(before) or not after:
        return

    i = before[np.argmin(a[before] + tau[before, k])]
    arrival = sum_text(a[i], plus=[tau[i, k]])
    reason = f"The first possible arrival is from {_name(data, i)}: {arrival}."
    data.tighten_window(RULE.name, k, a[i] + tau[i, k], math.inf, reason)  # Dondo (20)

    if not data.delay_may_help:
        slow = data.slowest_tau
        # The earliest schedule leaves the depot as soon as it opens.
        starts = np.where(np.isin(before, data.instance.depots), a[before], b[before])
        last = np.argmax(starts + slow[before, k])
        i, start = before[last], starts[last]
        arrival = sum_text(start, plus=[slow[i, k]])
        reason = f"The last possible arrival is from {_name(data, i)}: {arrival}."
        # Dondo (21), middle term, corrected
        data.tighten_window(RULE.name, k, 0, start + slow[i, k], reason)

    j, tau_kj = max(after, key=lambda step: b[step[0]] - step[1])
    reason = (
        f"Starting after {sum_text(b[j], minus=[tau_kj])} is too late for {_name(data, j)}, "
        "and for any other next stop."
    )
    data.tighten_window(RULE.name, k, 0, b[j] - tau_kj, reason)  # Dondo (21), last term


def _possible_neighbours(data: PrecedenceData, k: int) -> tuple[Ints, list[tuple[int, float]]]:
    """Return the nodes that can be directly before stop k, and those that can be directly after.

    Each of the latter comes with the time from starting service at k to arriving there. A tour that
    does not return needs no time to drive, but must still end before its depot closes.
    """
    a, b, tau = data.earliest, data.latest, data.fastest_tau
    others = np.array([i for i in data.stops if i != k], int)
    before = others[~data.before[k, others] & (a[others] + tau[others, k] <= b[k] + TOLERANCE)]
    after = others[~data.before[others, k] & (a[k] + tau[k, others] <= b[others] + TOLERANCE)]
    steps = list(zip(after.tolist(), tau[k, after].tolist(), strict=True))
    request = data.instance.request_of[k]
    if k in request.pickups or not request.pickups:  # Stop k may be the first of a tour.
        before = np.append(before, data.instance.depots)
    if k in request.deliveries or not request.deliveries:  # It may be the last.
        ends = sorted({(v.end_from(p), v.returns) for v in data.fleet for p in v.depots})
        steps += [(j, tau[k, j] if returns else data.service[k]) for j, returns in ends]
    return before, steps


def _from_known_orders(data: PrecedenceData, k: int) -> None:
    """Tighten the windows of stop k and of each stop that is sure to follow it on its tour."""
    a, b, tau = data.earliest, data.latest, data.fastest_tau
    r = data.request_of[k]
    for j in np.flatnonzero(data.before[k]).tolist():
        s = data.request_of[j]
        must_share_vehicle = r == s or (data.may_serve[r] | data.may_serve[s]).sum() == 1
        if must_share_vehicle:
            reason = f"It comes after stop {k}: {sum_text(a[k], plus=[tau[k, j]])}."
            data.tighten_window(RULE.name, j, a[k] + tau[k, j], math.inf, reason)
            reason = f"It comes before stop {j}: {sum_text(b[j], minus=[tau[k, j]])}."
            data.tighten_window(RULE.name, k, 0, b[j] - tau[k, j], reason)


def _name(data: PrecedenceData, node: int) -> str:
    if node in data.instance.ends:
        return f"end point {node}"
    return f"depot {node}" if node in data.instance.depots else f"stop {node}"


RULE = PrecedenceRule(
    name="window-contraction",
    title="Window contraction",
    explanation="Shrinks each time window to the times at which service can really start.",
    latex=(
        r"\begin{aligned}"
        r"a_k &\leftarrow \max\{a_k, \textstyle\min_l (a_l + s_l + t_{lk})\} \\"
        r"b_k &\leftarrow \min\{b_k, \max\{a_k, \textstyle\max_l (b_l + s_l + t_{lk})\}\} \\"
        r"b_k &\leftarrow \min\{b_k, \textstyle\max_i (b_i - s_k - t_{ki})\}"
        r"\end{aligned}"
    ),
    citation=f"{PAPER}, (20) and (21), corrected",
    correction=(
        "The middle term of (21) never goes below the window's start, since a vehicle can wait. It "
        "is left out if time has a limit or a price, because a later schedule may then be better."
    ),
    handles=HARD_WINDOWS,
    apply=apply,
)

"""Window contraction, (20) and (21).

As printed, the middle term of (21) forgets that a vehicle can wait, so here it never goes below
a_k. It drops late schedules but no route, and is left out wherever a delay may help.
"""

import math

import numpy as np

from engine.precedence.rule import HARD_WINDOWS, PAPER, PrecedenceRule
from engine.precedence.scope import Scope
from engine.problem.amounts import TOLERANCE

MOST_PASSES = 20


def apply(scope: Scope) -> None:
    for _ in range(MOST_PASSES):
        changes = len(scope.tightenings)
        for k in scope.stops:
            scope.clock.check()
            _from_neighbours(scope, k)
            _from_known_orders(scope, k)
        if len(scope.tightenings) == changes:
            return


def _from_neighbours(scope: Scope, k: int) -> None:
    a, b, tau, request = scope.earliest, scope.latest, scope.quickest, scope.instance.request_of[k]
    depots, others = list(scope.instance.depots), np.array([i for i in scope.stops if i != k], int)
    before = others[~scope.before[k, others] & (a[others] + tau[others, k] <= b[k] + TOLERANCE)]
    after = others[~scope.before[others, k] & (a[k] + tau[k, others] <= b[others] + TOLERANCE)]
    before = np.append(before, depots) if k in (request.pickups or request.deliveries) else before
    after = np.append(after, depots) if k in (request.deliveries or request.pickups) else after
    if not len(before) or not len(after):
        return

    i = before[np.argmin(a[before] + tau[before, k])]
    reason = f"The first possible arrival is from {_name(scope, i)}: {a[i]:g} + {tau[i, k]:g}."
    scope.trim(RULE.name, k, a[i] + tau[i, k], math.inf, reason)

    if not scope.delay_may_help:
        # The earliest schedule leaves the depot as soon as it opens.
        starts, slow = np.where(np.isin(before, depots), a[before], b[before]), scope.slowest
        last = np.argmax(starts + slow[before, k])
        i, start = before[last], starts[last]
        reason = f"The last possible arrival is from {_name(scope, i)}: {start:g} + {slow[i, k]:g}."
        scope.trim(RULE.name, k, 0, start + slow[i, k], reason)

    j = after[np.argmax(b[after] - tau[k, after])]
    reason = (
        f"Starting after {b[j]:g} - {tau[k, j]:g} is too late for {_name(scope, j)}, "
        "and for any other next stop."
    )
    scope.trim(RULE.name, k, 0, b[j] - tau[k, j], reason)


def _from_known_orders(scope: Scope, k: int) -> None:
    """The same sums, for the stops that are sure to be on the tour before or after k."""
    a, b, tau, r = scope.earliest, scope.latest, scope.quickest, scope.position[k]
    for j in np.flatnonzero(scope.before[k]).tolist():
        s = scope.position[j]
        if r == s or (scope.may_serve[r] | scope.may_serve[s]).sum() == 1:
            reason = f"It comes after stop {k}: {a[k]:g} + {tau[k, j]:g}."
            scope.trim(RULE.name, j, a[k] + tau[k, j], math.inf, reason)
            reason = f"It comes before stop {j}: {b[j]:g} - {tau[k, j]:g}."
            scope.trim(RULE.name, k, 0, b[j] - tau[k, j], reason)


def _name(scope: Scope, node: int) -> str:
    return f"{'depot' if node in scope.instance.depots else 'stop'} {node}"


RULE = PrecedenceRule(
    name="window-contraction",
    title="Window contraction",
    explanation="Trims each window to the times at which service can start there.",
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
        "is left out where a later schedule may be the better one: with a limit or a price on "
        "time."
    ),
    handles=HARD_WINDOWS,
    apply=apply,
)

"""The two elimination rules, (22) to (28). Both ask whether one stop can come before another."""

import numpy as np

from engine.precedence.rule import HARD_WINDOWS, PAPER, PrecedenceRule
from engine.precedence.scope import Scope
from engine.preprocess.graph import Incompatibility
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Flags, Floats


def separate_incompatible(scope: Scope) -> None:
    """With a mixed fleet, (23) holds for those vehicles that are too slow."""
    fleet, a, b = scope.fleet, scope.earliest, scope.latest
    fastest = max(range(len(fleet)), key=lambda k: fleet[k].speed)
    for k, vehicles in enumerate(fleet):
        scope.clock.check()
        late = _too_late(scope, tau := scope.tau(vehicles.speed))
        for i, j in np.argwhere(np.triu(late & late.T, 1)).tolist():
            r, s = sorted((scope.position[i], scope.position[j]))
            if r != s and not scope.apart[k, r, s]:
                scope.apart[k, r, s] = scope.apart[k, s, r] = True
                reason = (
                    f"Stop {j} cannot follow stop {i}: {a[i]:g} + {tau[i, j]:g} > {b[j]:g}. "
                    f"Nor can {i} follow {j}: {a[j]:g} + {tau[j, i]:g} > {b[i]:g}."
                )
                if k == fastest:
                    scope.incompatibilities.append(
                        Incompatibility(INCOMPATIBLE.name, (r, s), reason)
                    )


def preorder(scope: Scope) -> None:
    """The order may run against the numbering of the stops, which (25) to (28) overlook."""
    late = _too_late(scope, scope.quickest)
    scope.before |= late.T & ~late & ~scope.before.T


def _too_late(scope: Scope, tau: Floats) -> Flags:
    """By two stops: whether the second has closed before a vehicle can come from the first."""
    is_stop = np.isin(np.arange(len(tau)), scope.stops)
    late: Flags = scope.earliest[:, None] + tau > scope.latest + TOLERANCE
    return late & is_stop & is_stop[:, None]


INCOMPATIBLE = PrecedenceRule(
    name="incompatible-stops",
    title="Incompatible stops",
    explanation="Keeps two requests apart if two of their stops can come in neither order.",
    latex=(
        r"a_i + s_i + t_{ik} > b_k,\ a_k + s_k + t_{ki} > b_i \ \Rightarrow\ "
        r"Y_{rv} + Y_{r'v} \le 1"
    ),
    citation=f"{PAPER}, (22) and (23)",
    handles=HARD_WINDOWS,
    apply=separate_incompatible,
)

PREORDERED = PrecedenceRule(
    name="preordered-stops",
    title="Preordered stops",
    explanation="Drops the variable and half the rows of two stops that have one order only.",
    latex=r"a_i + s_i + t_{ik} \le b_k,\ a_k + s_k + t_{ki} > b_i \ \Rightarrow\ S_{ik} = 1",
    citation=f"{PAPER}, (24) to (28)",
    correction=(
        "(26) has the service time of the earlier stop. The rules also apply where the order runs "
        "against the stops' numbers."
    ),
    handles=HARD_WINDOWS,
    apply=preorder,
)

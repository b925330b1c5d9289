"""The two elimination rules, (22)-(28) of Dondo et al. (2008).

Both use the time windows to find stops that cannot follow each other.
"""

import numpy as np

from engine.precedence.data import PrecedenceData
from engine.precedence.rule import HARD_WINDOWS, PAPER, PrecedenceRule
from engine.preprocess.graph import Incompatibility
from engine.problem.network import Bools, Floats
from engine.problem.numerics import TOLERANCE


def mark_incompatible(data: PrecedenceData) -> None:
    """Mark two requests as incompatible if two of their stops can be served in neither order.

    With a mixed fleet, they are incompatible only for the vehicle types that are too slow. A pair
    is reported to the user only if the fastest type is too slow as well.
    """
    fleet, a, b = data.fleet, data.earliest, data.latest
    fastest = max(range(len(fleet)), key=lambda k: fleet[k].speed)
    for k, vehicle_type in enumerate(fleet):
        data.clock.check()
        tau = data.tau(vehicle_type.speed)
        late = _too_late(data, tau)
        for i, j in np.argwhere(np.triu(late & late.T, 1)).tolist():  # Dondo (22)
            r, s = sorted((data.request_of[i], data.request_of[j]))
            if r == s or data.incompatible[k, r, s]:
                continue
            data.incompatible[k, r, s] = data.incompatible[k, s, r] = True
            if k == fastest:
                reason = (
                    f"Stop {j} cannot follow stop {i}: {a[i]:g} + {tau[i, j]:g} > {b[j]:g}. "
                    f"Nor can {i} follow {j}: {a[j]:g} + {tau[j, i]:g} > {b[i]:g}."
                )
                data.incompatibilities.append(Incompatibility(INCOMPATIBLE.name, (r, s), reason))


def fix_orders(data: PrecedenceData) -> None:
    """Fix the order of two stops if their windows allow only one.

    That order may run against the numbering of the stops, which (25) to (28) overlook.
    """
    late = _too_late(data, data.fastest_tau)
    data.before |= late.T & ~late & ~data.before.T  # Dondo (24a), (24b)


def _too_late(data: PrecedenceData, tau: Floats) -> Bools:
    """Return, for stops i and j, whether j closes before a vehicle can arrive there from i."""
    is_stop = np.isin(np.arange(len(tau)), data.stops)
    late: Bools = data.earliest[:, None] + tau > data.latest + TOLERANCE
    return late & is_stop & is_stop[:, None]


INCOMPATIBLE = PrecedenceRule(
    name="incompatible-stops",
    title="Incompatible stops",
    explanation="Separates two requests if two of their stops can be served in neither order.",
    latex=(
        r"a_i + s_i + t_{ik} > b_k,\ a_k + s_k + t_{ki} > b_i \ \Rightarrow\ "
        r"Y_{rv} + Y_{r'v} \le 1"
    ),
    citation=f"{PAPER}, (22) and (23)",
    handles=HARD_WINDOWS,
    apply=mark_incompatible,
)

PREORDERED = PrecedenceRule(
    name="preordered-stops",
    title="Preordered stops",
    explanation="Fixes the order of two stops if only one is possible, halving their constraints.",
    latex=r"a_i + s_i + t_{ik} \le b_k,\ a_k + s_k + t_{ki} > b_i \ \Rightarrow\ S_{ik} = 1",
    citation=f"{PAPER}, (24) to (28)",
    correction=(
        "(26) uses the service time of the earlier stop. The rules also apply where the order runs "
        "against the numbering of the stops."
    ),
    handles=HARD_WINDOWS,
    apply=fix_orders,
)

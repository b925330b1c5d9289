"""A window at one end of a ride implies one at the other end."""

import math

from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule
from engine.problem.features import Feature
from engine.problem.network import with_ride_windows


def apply(graph: Graph) -> None:
    net, implied = graph.net, with_ride_windows(graph.net)
    opening, closing = implied.earliest, implied.latest
    a, b = net.earliest.copy(), net.latest.copy()
    for p, d in graph.pickups_and_deliveries:
        least, most = net.soonest[p, d], net.ride[p]
        if most == math.inf:
            continue
        ride = f"From the start at {p} to that at {d} takes {least:g} to {most:g}, so the"
        graph.open_later(RULE.name, d, a[p] + least, f"{ride} earliest is {a[p]:g} + {least:g}.")
        graph.close_sooner(RULE.name, d, b[p] + most, f"{ride} latest is {b[p]:g} + {most:g}.")
        graph.open_later(RULE.name, p, opening[p], f"{ride} earliest is {opening[d]:g} - {most:g}.")
        graph.close_sooner(
            RULE.name, p, closing[p], f"{ride} latest is {closing[d]:g} - {least:g}."
        )


RULE = Rule(
    name="ride-windows",
    title="Windows from ride limits",
    explanation="Trims the window at each end of a ride to what the other end and the limit allow.",
    latex=(
        r"\begin{aligned}"
        r"a_p &\ge a_d - L - s_p & b_p &\le b_d - s_p - t_{pd} \\"
        r"a_d &\ge a_p + s_p + t_{pd} & b_d &\le b_p + s_p + L"
        r"\end{aligned}"
    ),
    citation="From (10)-(11) of Ropke et al. (2007)",
    apply=apply,
    works_on=Feature.RIDE_LIMITS,
)

"""Time-window tightening from ride limits, derived from (10)-(11) of Ropke et al. (2007).

Those constraints, in section 2 of the paper, bound the duration of a ride. So the window at one end
of a ride limits the window at the other end.
"""

import math

from engine.preprocess.arithmetic import sum_text, time_text
from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule
from engine.problem.features import Feature
from engine.problem.network import with_ride_windows


def apply(graph: Graph) -> None:
    """Tighten the windows of the pickup p and the delivery d of each ride that has a limit."""
    net = graph.net
    a, b = net.earliest.copy(), net.latest.copy()
    # A pickup's window follows from its delivery's, after all the pickups have tightened that.
    implied = with_ride_windows(net)
    for p, d in graph.pickups_and_deliveries:
        shortest, longest = net.min_tau[p, d], net.ride[p]  # s_p + t_pd and s_p + L
        if longest == math.inf:
            continue
        ride = (
            f"Service at stop {d} starts {time_text(shortest)} to {time_text(longest)} after it "
            f"starts at stop {p}, so the"
        )

        reason = f"{ride} earliest start is {sum_text(a[p], plus=[shortest])}."
        graph.raise_earliest(RULE.name, d, a[p] + shortest, reason)  # From Ropke (10)-(11)
        reason = f"{ride} latest start is {sum_text(b[p], plus=[longest])}."
        graph.lower_latest(RULE.name, d, b[p] + longest, reason)

        reason = f"{ride} earliest start is {sum_text(implied.earliest[d], minus=[longest])}."
        graph.raise_earliest(RULE.name, p, implied.earliest[p], reason)  # a_d - longest
        reason = f"{ride} latest start is {sum_text(implied.latest[d], minus=[shortest])}."
        graph.lower_latest(RULE.name, p, implied.latest[p], reason)  # b_d - shortest


RULE = Rule(
    name="ride-windows",
    title="Windows from ride limits",
    explanation="Tightens the window at each end of a ride, using the other end and the limit.",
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

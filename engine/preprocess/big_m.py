"""The big M of the MTZ time constraints.

Aziez et al. (2020) use one M for all arcs, in (6), (17) and (35). Ropke et al. (2007), section 2,
compute an M for each arc from its two time windows.
"""

import numpy as np

from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule
from engine.problem.network import Bools, Floats, Network


def single_big_m(net: Network, allowed: Bools) -> float:
    """Return one M that is valid for every allowed arc.

    This is b_E, the closing time of the depot. It may be larger if a matrix breaks the triangle
    inequality.
    """
    last_start = net.latest[net.end] - net.min_tau[:, net.end]
    first_start = net.earliest[net.start] + net.min_tau[net.start]
    last_start[net.start] = net.earliest[net.start]
    first_start[net.end] = net.latest[net.end]
    needed = last_start[:, None] + net.tau - first_start
    return float(needed.max(initial=net.latest[net.end], where=allowed))


def per_arc_big_m(net: Network, allowed: Bools) -> Floats:
    """Return each M_ij: how far the arrival from i can lie after the start of service at j.

    The paper's formula knows only the two windows. If they are wide, it exceeds the single M, which
    also uses that a vehicle must come from the depot and return to it. Both are valid, so the
    smaller is taken. Otherwise the rule could lower the LP bound.
    """
    a_j, b_i = net.earliest, net.latest[:, None]
    by_windows = np.maximum(0, b_i + net.tau - a_j)  # Ropke, section 2
    return np.minimum(by_windows, single_big_m(net, allowed))


def apply(graph: Graph) -> None:
    """Make the models use `per_arc_big_m` instead of `single_big_m`."""
    graph.per_arc_big_m = True


RULE = Rule(
    name="big-m",
    title="Big-M per arc",
    explanation=(
        "Gives each MTZ time constraint the smallest M that its two time windows allow, "
        "where that is less than the one M for all arcs."
    ),
    latex=(
        r"M_{ij} = \min\{b_E,\; \max\{0,\; b_i + s_i + t_{ij} - a_j\}\}"
        r" \quad \text{instead of} \quad M = b_E"
    ),
    citation="Ropke et al. (2007), section 2; the single M is that of Aziez et al. (2020)",
    correction=(
        "No arc gets more than the single M. With wide time windows the paper's value is larger, "
        "which would weaken the relaxation."
    ),
    apply=apply,
)

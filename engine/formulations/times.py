"""The start times S_i: time windows, MTZ (Miller-Tucker-Zemlin) constraints and precedence."""

import numpy as np

from engine.formulations.model import Model
from engine.formulations.rides import ride_algebra
from engine.formulations.symbols import PLAIN_FLOW, FlowNotation, define
from engine.preprocess import big_m
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.network import Bools, Floats
from engine.registry.algebra import ConstraintGroup, Symbol
from engine.runs.settings import Settings


def add_start_times(model: Model) -> None:
    """Add a variable S_i for each node. Its bounds are the node's time window."""
    graph, a, b = model.graph, model.net.earliest, model.net.latest
    for i in (graph.start, *graph.stops, graph.end):
        model.S[i] = model.continuous("S", i, a[i], b[i])  # Aziez (7), (18), (36)


def add_mtz_times(model: Model, *, by_vehicle: bool) -> None:
    """Add the MTZ constraints on time: if arc (i, j) is used, j starts at least tau_ij after i."""
    S, x, tau = model.S, model.x, model.net.tau.tolist()
    M = time_big_m(model, model.graph.allowed, by_vehicle=by_vehicle).tolist()
    for i, j in model.arc_variables:
        if M[i][j] > 0:  # Otherwise the two time windows imply the constraint.
            # Aziez (6), (17), (35); Ropke (12); Furtado (4), corrected
            model.add(f"time_{i}_{j}", S[j] >= S[i] + tau[i][j] - M[i][j] * (1 - x(i, j)))


def add_precedence(model: Model, *, only_limited_rides: bool = False) -> None:
    """Make each delivery start after its pickups, or only after those that have a ride limit.

    The papers use the direct travel time. The shortest path is used here, because that is valid
    without the triangle inequality too.
    """
    net, S = model.net, model.S
    for p, d in model.graph.pickups_and_deliveries:
        if np.isfinite(net.ride[p]) or not only_limited_rides:
            tau_pd = float(net.min_tau[p, d])
            # Aziez (8), (19), (37); Ropke (11); Furtado (8)
            model.add(f"precedence_{p}_{d}", S[d] >= S[p] + tau_pd)


def time_big_m(model: Model, arcs: Bools, *, by_vehicle: bool = False) -> Floats:
    """Return M_ij for S_j >= S_i + tau_ij - M_ij (1 - x_ij), which is Aziez (17).

    The values are valid for the `arcs`. Aziez (6) and (35), which have vehicle indices, are the
    same with M_ij = M + tau_ij.
    """
    graph = model.graph
    if graph.per_arc_big_m:
        return np.maximum(graph.min_big_m, big_m.per_arc_big_m(model.net, arcs))
    single = np.full_like(model.net.tau, big_m.single_big_m(model.net, arcs))
    return single + model.net.tau if by_vehicle else single


def time_algebra(
    instance: Instance,
    settings: Settings,
    *,
    flow: FlowNotation = PLAIN_FLOW,
    mtz: str = "",
    windows: str = "",
    precedence: str = "",
    rides: str = "",
    only_limited_rides: bool = False,
) -> tuple[ConstraintGroup, ...]:
    """Return the formulas on times.

    `mtz`, `windows`, `precedence` and `rides` are equation numbers. `only_limited_rides` is as in
    `add_precedence`.
    """
    groups = [_mtz_algebra(settings, flow, mtz), _window_algebra(windows)]
    if Feature.RIDE_LIMITS in instance.features or not only_limited_rides:
        groups.append(_precedence_algebra(instance, precedence, only_limited_rides))
    return (*groups, *ride_algebra(instance, flow, rides))


def big_m_notation(settings: Settings) -> tuple[str, tuple[Symbol, ...]]:
    """Return the big M of the time constraints in LaTeX, with the symbols that define it."""
    if big_m.RULE.name in (settings.preprocess or ()):
        return "M_{ij}", define("M_arc M window")
    return "M", define("M window")


def _mtz_algebra(settings: Settings, flow: FlowNotation, equation: str) -> ConstraintGroup:
    M, symbols_of_M = big_m_notation(settings)
    factor = "(M + s_i + t_{ij})" if flow.by_vehicle and M == "M" else M
    return ConstraintGroup(
        name="time",
        equation=equation,
        title="MTZ time constraints",
        latex=rf"B_j \ge B_i + s_i + t_{{ij}} - {factor} (1 - {flow.on('ij')}) \quad (i, j) \in A",
        meaning=(
            "If a vehicle drives from $i$ to $j$, service at $j$ begins after the service at $i$ "
            f"and the drive. If not, the large constant ${M}$ switches the constraint off."
        ),
        symbols=(*define("B s t"), *flow.symbols, *symbols_of_M, *define("A depot")),
        constraints=("time_i_j",),
    )


def _window_algebra(equation: str) -> ConstraintGroup:
    return ConstraintGroup(
        name="windows",
        equation=equation,
        title="Time windows",
        latex=r"a_i \le B_i \le b_i \quad i \in V",
        meaning=(
            "Service begins within the time window. The model uses the windows as preprocessing "
            "leaves them, and closes them no later than any route could need."
        ),
        symbols=define("B window V depot"),
        bounds=("S",),
    )


def _precedence_algebra(instance: Instance, equation: str, only_limited: bool) -> ConstraintGroup:
    meaning = "A delivery begins only after each of its pickups and the drive from there."
    if Feature.TRAVEL_MATRIX in instance.features:
        meaning += " Here the travel time is that of the fastest path, which may pass other stops."
    requests = r"r \text{ has a ride limit}" if only_limited else r"r \in R"
    return ConstraintGroup(
        name="precedence",
        equation=equation,
        title="Pickups before their delivery",
        latex=rf"B_{{d_r}} \ge B_p + s_p + t_{{p,d_r}} \quad p \in P_r,\ {requests}",
        meaning=meaning,
        symbols=define("B s t request R"),
        constraints=("precedence_i_j",),
    )

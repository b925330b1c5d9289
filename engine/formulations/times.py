"""The rows on start times: (6)-(8), (17)-(19) and (35)-(37) of Aziez et al. (2020)."""

import numpy as np

from engine.formulations.model import Model
from engine.formulations.rides import add_ride_limits, add_route_duration, ride_algebra
from engine.method import RowGroup
from engine.preprocess import big_m
from engine.problem.instance import Instance
from engine.problem.network import Floats
from engine.runs.settings import Settings


def add_times(model: Model, *, by_vehicle: bool, only_limited_rides: bool = False) -> None:
    graph, net = model.graph, model.net
    nodes = (net.start, *graph.stops, net.end)
    S = {i: model.continuous("S", i, net.earliest[i], net.latest[i]) for i in nodes}

    M, tau = _big_m(model, by_vehicle).tolist(), net.tau.tolist()
    for i, j in model.arc_variables:
        if M[i][j] > 0:  # Otherwise the two windows alone keep the order.
            row = S[j] - S[i] - M[i][j] * model.x(i, j) >= tau[i][j] - M[i][j]
            model.add(f"time_{i}_{j}", row)

    for p, d in graph.pickups_and_deliveries:
        if np.isfinite(net.ride[p]) or not only_limited_rides:
            model.add(f"precedence_{p}_{d}", S[d] >= S[p] + float(net.soonest[p, d]))
    add_ride_limits(model)
    add_route_duration(model)


def _big_m(model: Model, by_vehicle: bool) -> Floats:
    """M_ij in S_j >= S_i + s_i + t_ij - M_ij (1 - x_ij).

    That is row (17). Rows (6) and (35) are the same with M_ij = M + s_i + t_ij.
    """
    if model.graph.per_arc_big_m:
        return np.maximum(model.graph.least_big_m, big_m.per_arc_big_m(model.net))
    single = np.full_like(model.net.tau, big_m.single_big_m(model.net, model.graph.allowed))
    return single + model.net.tau if by_vehicle else single


def time_algebra(
    instance: Instance,
    settings: Settings,
    numbers: tuple[str, str, str | None, str],
    *,
    by_vehicle: bool,
) -> tuple[RowGroup, ...]:
    """`numbers` are those of the rows on arcs, windows, precedence (None: no such) and rides."""
    x = r"\textstyle\sum_k x_{ij}^k" if by_vehicle else "x_{ij}"
    if big_m.RULE.name in (settings.preprocess or ()):
        timing = rf"S_j \ge S_i + s_i + t_{{ij}} - M_{{ij}} (1 - {x})"
    elif by_vehicle:
        timing = rf"S_j \ge S_i + (s_i + t_{{ij}} + M) {x} - M"
    else:
        timing = rf"S_j \ge S_i + s_i + t_{{ij}} - M (1 - {x})"
    precedence = r"S_{d_r} \ge S_p + s_p + t_{p,d_r} \quad p \in P_r,\ r \in R"
    groups = [
        RowGroup(numbers[0], "Time passes along an arc", timing + r" \quad (i, j) \in A"),
        RowGroup(numbers[1], "Time windows", r"a_i \le S_i \le b_i \quad i \in V"),
    ]
    if numbers[2] is not None:
        groups.append(RowGroup(numbers[2], "Pickups before their delivery", precedence))
    return (*groups, *ride_algebra(instance, numbers[3]))

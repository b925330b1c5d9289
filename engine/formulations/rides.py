"""The dial-a-ride constraints: ride limits, and a limit on the duration of a route.

A model with one start time per stop does not know when a stop's vehicle left the depot. So a
variable T_i carries that time along the route, like a route label. This is in none of the papers.
"""

import math

import numpy as np

from engine.formulations.model import Model
from engine.formulations.symbols import FlowNotation, define
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup


def add_ride_limits(model: Model) -> None:
    """Limit the time from each pickup to its delivery, where the request has a ride limit."""
    S = model.S
    for p, d in model.graph.pickups_and_deliveries:
        L = float(model.net.ride[p])  # It includes the service time at the pickup.
        if math.isfinite(L):
            model.add(f"ride_{p}_{d}", S[d] - S[p] <= L)  # Ropke (10), (11)


def add_route_duration(model: Model) -> None:
    """Limit each route's duration to D. T_i is at most the time when i's vehicle left the depot."""
    graph, net, S, x = model.graph, model.net, model.S, model.x
    D = float(net.ride[net.start])
    opening = float(net.earliest[net.start])
    # A vehicle that leaves after this time cannot exceed D, so T_i never needs to be later.
    last_departure = _latest_return(model) - D
    if last_departure <= opening:
        return
    # With an end point, a vehicle may have to wait there, and its depot may close long before.
    first_departure = max(opening, float(net.earliest[net.end]) - D)
    last_departure = max(first_departure, min(last_departure, float(net.latest[net.start])))
    a, b, tau = net.earliest.tolist(), net.latest.tolist(), net.tau.tolist()
    T = {i: model.continuous("T", i, first_departure, last_departure) for i in graph.stops}

    for i, j in model.arc_variables:
        if i == net.start:
            M = last_departure + tau[i][j] - a[j]
            constraint = T[j] <= S[j] - tau[i][j] + M * (1 - x(i, j))  # Ours
        elif j == net.end:
            M = b[i] + tau[i][j] - D - opening
            constraint = S[i] + tau[i][j] - D <= T[i] + M * (1 - x(i, j))  # Ours
        else:
            M = last_departure - opening
            constraint = T[j] <= T[i] + M * (1 - x(i, j))  # Ours
        if M > 0:  # Otherwise the bounds of the variables imply the constraint.
            model.add(f"duration_{i}_{j}", constraint)


def _latest_return(model: Model) -> float:
    """Return the latest time at which a route can end."""
    net = model.net
    returns = np.minimum(net.latest + net.tau[:, net.end], net.latest[net.end])
    may_be_last = model.graph.allowed[:, net.end]
    return float(returns.max(initial=net.earliest[[net.start, net.end]].max(), where=may_be_last))


def ride_algebra(
    instance: Instance, flow: FlowNotation, equation: str = ""
) -> tuple[ConstraintGroup, ...]:
    """Return the formulas of the limits that the instance has. `equation` numbers the first."""
    rides = ConstraintGroup(
        name="rides",
        equation=equation,
        title="Ride limits",
        latex=r"B_{d_r} - B_p \le s_p + L_r \quad p \in P_r,\ r \in R",
        meaning="A load is delivered at most $L_r$ after the service at its pickup ends.",
        symbols=define("B s L request R"),
        constraints=("ride_i_j",),
    )
    duration = ConstraintGroup(
        name="duration",
        title="Route duration",
        latex=(
            r"\begin{aligned}"
            rf" T_j &\le B_j - s_0 - t_{{0j}} + \bar M_{{0j}} (1 - {flow.on('0j')}) \\"
            rf" T_j &\le T_i + \bar M_{{ij}} (1 - {flow.on('ij')}) \\"
            rf" B_i &\le T_i + D - s_i - t_{{iE}} + \bar M_{{iE}} (1 - {flow.on('iE')}) \\"
            r" a_0 &\le T_i \le H - D \end{aligned}"
        ),
        meaning=(
            "The arcs of a route pass its starting time along, and the route must end at most $D$ "
            r"later. These constraints are left out if $H - D \le a_0$."
        ),
        symbols=(*define("T D H M_duration B s t window depot"), *flow.symbols),
        constraints=("duration_i_j",),
        bounds=("T",),
    )
    groups = {Feature.RIDE_LIMITS: rides, Feature.ROUTE_DURATION: duration}
    return tuple(group for feature, group in groups.items() if feature in instance.features)

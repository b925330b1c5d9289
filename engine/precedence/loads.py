"""The loads: Dondo (13)-(18).

Up to and including stop i, a vehicle has loaded L_i and unloaded U_i. So it leaves with L_i - U_i.
"""

from dataclasses import dataclass

from engine.formulations.linear import Linear, total, weighted_sum
from engine.precedence.big_m import M
from engine.precedence.model import PrecedenceModel
from engine.problem.instance import Instance, Request
from engine.problem.numerics import TOLERANCE

ByStop = dict[int, Linear]


@dataclass(frozen=True)
class _ScaledLoads:
    """The instance's loads in the model's unit."""

    alpha: dict[int, float]
    """The amount loaded at each stop."""
    beta: dict[int, float]
    """The amount unloaded at each stop."""
    q0: list[float]
    """For each request, the amount loaded at the depot."""
    q: list[float]
    """The capacity of each vehicle, plus the tolerance."""
    all_cargo: float
    """The sum of everything that is loaded."""


def add_loads(model: PrecedenceModel) -> None:
    """Add L and U with their constraints, unless every vehicle could carry all cargo at once."""
    loads = _scale_loads(model)
    if loads is None:
        return
    stops = model.data.stops
    L = {i: model.continuous("L", i, loads.alpha[i], loads.all_cargo) for i in stops}
    U = {i: model.continuous("U", i, loads.beta[i], loads.all_cargo) for i in stops}  # Dondo (18b)
    _add_capacity(model, loads, L, U)  # Dondo (13)
    _add_mtz_loads(model, loads, L, U)  # Dondo (14), (15)
    for v in model.vehicles:
        _add_tour_totals(model, loads, L, U, v)  # Dondo (16), (17), (18a)


def _add_capacity(model: PrecedenceModel, loads: _ScaledLoads, L: ByStop, U: ByStop) -> None:
    """Keep the load on board between 0 and the capacity."""
    data, Y, q = model.data, model.Y, loads.q
    for i, r in data.request_of.items():
        if i in data.requests[r].pickups:
            V = data.vehicles_for(r)
            model.add(f"load_{i}", L[i] - U[i] <= total(q[v] * Y[r, v] for v in V))  # Dondo (13a)
        else:
            model.add(f"load_{i}", L[i] - U[i] >= 0)  # Dondo (13b)


def _add_mtz_loads(model: PrecedenceModel, loads: _ScaledLoads, L: ByStop, U: ByStop) -> None:
    """Add the MTZ constraints on the amounts loaded and unloaded."""
    alpha, beta = loads.alpha, loads.beta
    for i, j, _, _, switch, name in model.ordered_pairs:
        # Dondo (14a), corrected; (14b)
        model.add_big_m(f"loaded_{name}", L[j] >= L[i] + alpha[j] - M * switch)
        # Dondo (15a), corrected; (15b)
        model.add_big_m(f"unloaded_{name}", U[j] >= U[i] + beta[j] - M * switch)


def _add_tour_totals(
    model: PrecedenceModel, loads: _ScaledLoads, L: ByStop, U: ByStop, v: int
) -> None:
    """Bound L and U at the stops of vehicle v by what its whole tour loads and unloads."""
    Y, alpha, beta, q0, q = model.Y, loads.alpha, loads.beta, loads.q0, loads.q
    R = model.data.requests_for(v)
    stops = {r: model.data.requests[r].stops for r in R}
    at_depot = weighted_sum((q0[r], Y[r, v]) for r in R if q0[r])
    loaded = weighted_sum((q0[r] + sum(alpha[i] for i in stops[r]), Y[r, v]) for r in R)
    unloaded = weighted_sum((sum(beta[i] for i in stops[r]), Y[r, v]) for r in R)

    # Ours: the paper's (13) does not check the load that leaves the depot.
    model.add_unless_implied(f"departure_load_{v}", at_depot <= q[v])
    for r, i in model.possible_stops(v):
        switch = 1 - Y[r, v]
        # Dondo (16), corrected
        model.add_big_m(f"most_loaded_{i}_{v}", loaded >= L[i] - M * switch)
        # Dondo (17), corrected
        model.add_big_m(f"most_unloaded_{i}_{v}", unloaded >= U[i] - M * switch)
        # Dondo (18a)
        model.add_big_m(f"least_loaded_{i}_{v}", L[i] >= at_depot + alpha[i] - M * switch)


def _scale_loads(model: PrecedenceModel) -> _ScaledLoads | None:
    """Choose the model's unit of load, and convert to it. Return None if no capacity can bind."""
    data, instance = model.data, model.instance
    picked_up = {i: max(0.0, instance.locations[i].load) for i in data.stops}
    from_depot = [instance.cargo(request)[0] for request in data.requests]
    all_cargo = sum(from_depot) + sum(picked_up.values())
    capacities = [
        all_cargo if vehicle.capacity is None else min(all_cargo, vehicle.capacity)
        for vehicle in data.vehicles
    ]
    if min(capacities) == all_cargo:
        return None

    delivered: dict[int, float] = {}
    for request in data.requests:
        delivered |= _delivered(instance, request)
    unit = model.choose_unit(all_cargo, "L", "U")
    tolerance = TOLERANCE * (1 + len(data.requests))
    return _ScaledLoads(
        alpha={i: amount / unit for i, amount in picked_up.items()},
        beta={i: amount / unit for i, amount in delivered.items()},
        q0=[amount / unit for amount in from_depot],
        q=[(capacity + tolerance) / unit for capacity in capacities],
        all_cargo=all_cargo / unit,
    )


def _delivered(instance: Instance, request: Request) -> dict[int, float]:
    """Return the amount unloaded at each stop of a request.

    A request may be out of balance by the tolerance, but the constraints need an exact balance. So
    the stated amounts are scaled to add up to what is due.
    """
    from_depot, to_depot = instance.cargo(request)
    picked_up = sum(instance.locations[i].load for i in request.pickups)
    due = max(0.0, from_depot - to_depot + picked_up)
    stated = {i: max(0.0, -instance.locations[i].load) for i in request.stops}
    stated_total = sum(stated.values())
    if stated_total == 0:
        return stated
    return {i: amount * due / stated_total for i, amount in stated.items()}

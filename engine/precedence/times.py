"""The times: Dondo (7)-(12), with departure times and ride limits added.

T_i is the start of service at stop i. Vehicle v leaves its depot at D_v, which is our variable,
and its tour ends at OT_v. E_i and B_i are a stop's earliness and lateness, and OD_v is overtime.
"""

# The capital letters are variables, so they belong on the left of a comparison.
# ruff: noqa: SIM300

from dataclasses import dataclass
from itertools import product

from engine.formulations.linear import Linear, total, weighted_sum
from engine.precedence.big_m import M
from engine.precedence.model import PrecedenceModel
from engine.problem.network import Floats
from engine.problem.numerics import TOLERANCE

ByStop = dict[int, Linear]


@dataclass(frozen=True)
class _ScaledTimes:
    """The instance's times in the model's unit, counted from `origin`."""

    origin: float
    unit: float
    tolerance: float
    """The checker accepts this much lateness, so the model must accept it too."""
    a: Floats
    """The start of each hard window."""
    b: Floats
    """The end of each hard window, plus the tolerance."""
    st: Floats
    """The service times."""
    d: Floats
    """The distances. Divided by a speed, they are travel times in the model's unit."""
    horizon: float
    """The end of the last window, plus the tolerance."""

    def moment(self, time: float) -> float:
        """Convert a time on the instance's clock."""
        return (time - self.origin) / self.unit


def add_times(model: PrecedenceModel) -> None:
    """Add the time variables and their constraints. The hard windows are the bounds of T_i."""
    times = _scale_times(model)
    T = {i: model.continuous("T", i, times.a[i], times.b[i]) for i in model.data.stops}
    _add_mtz_times(model, times, T)  # Dondo (8)
    for i in model.data.stops:
        _add_earliness(model, times, T, i)  # Dondo (10)
        _add_lateness(model, times, T, i)  # Dondo (11)
    _add_ride_limits(model, times, T)  # Not in this paper; Ropke (10), (11)
    for v in model.vehicles:
        D = model.continuous("D", v, 0, times.horizon)
        OT = model.continuous("OT", v, 0, times.horizon)
        _add_depot_hours(model, times, v, D, OT)  # Ours
        _add_depot_legs(model, times, T, v, D, OT)  # Dondo (7), (9)
        _add_max_duration(model, times, v, D, OT)  # Dondo (12)


def _add_mtz_times(model: PrecedenceModel, times: _ScaledTimes, T: ByStop) -> None:
    """Add the MTZ constraints on time. They hold for any two stops of a tour, adjacent or not."""
    st = times.st.tolist()
    for i, j, speed, _, switch, name in model.ordered_pairs:
        t_ij = times.d.item(i, j) / speed
        # Dondo (8a), (8b); (8c), corrected
        model.add_big_m(f"time_{name}", T[j] >= T[i] + st[i] + t_ij - M * switch)


def _add_earliness(model: PrecedenceModel, times: _ScaledTimes, T: ByStop, i: int) -> None:
    """Add E_i, if service may start before the soft window opens."""
    if model.instance.penalties.early_penalty is None:
        return
    a = times.moment(model.instance.locations[i].earliest)
    if a > times.a[i]:
        E = model.continuous("E", i, 0, a - times.a[i])
        model.add_unless_implied(f"limit_E_{i}", T[i] + E >= a)  # Dondo (10)


def _add_lateness(model: PrecedenceModel, times: _ScaledTimes, T: ByStop, i: int) -> None:
    """Add B_i, if service may start after the soft window closes."""
    if model.instance.penalties.late_penalty is None:
        return
    b = times.moment(model.instance.locations[i].latest)
    if b < times.b[i]:
        B = model.continuous("B", i, 0, times.b[i] - b)
        model.add_unless_implied(f"limit_B_{i}", T[i] - B <= b)  # Dondo (11)


def _add_ride_limits(model: PrecedenceModel, times: _ScaledTimes, T: ByStop) -> None:
    """Limit the time from each pickup of a request to each of its deliveries."""
    for request in model.data.requests:
        if request.ride_limit is None:
            continue
        for i, j in product(request.pickups, request.deliveries):
            limit = times.st[i] + request.ride_limit / times.unit + times.tolerance
            model.add_unless_implied(f"ride_{i}_{j}", T[i] + limit >= T[j])  # Ropke (10), (11)


def _add_depot_hours(
    model: PrecedenceModel, times: _ScaledTimes, v: int, D: Linear, OT: Linear
) -> None:
    """Keep the tour of vehicle v within the hours of its depot, and of its end point if any."""
    vehicle, X = model.data.vehicles[v], model.X
    a, b, st, P = times.a, times.b, times.st, vehicle.depots
    ready = total((a[p] + st[p]) * X[v, p] for p in P)
    if model.data.delay_may_help and not vehicle.fixed_start:
        model.add(f"leaves_{v}", D >= ready)  # Ours
    else:
        model.add(f"leaves_{v}", D == ready)  # Ours
    model.add(f"closes_{v}", OT <= total(b[vehicle.end_from(p)] * X[v, p] for p in P))  # Ours
    if vehicle.end_point is not None:
        model.add(f"leaves_by_{v}", D <= total((b[p] + st[p]) * X[v, p] for p in P))  # Ours
        model.add(f"end_opens_{v}", OT >= a[vehicle.end_point] * model.used(v))  # Ours
    model.add(f"duration_{v}", OT >= D)  # Ours


def _add_depot_legs(
    model: PrecedenceModel, times: _ScaledTimes, T: ByStop, v: int, D: Linear, OT: Linear
) -> None:
    """Allow time to drive from the depot of vehicle v to each of its stops, and on to its end."""
    vehicle, X, Y = model.data.vehicles[v], model.X, model.Y
    d, st, P = times.d, times.st, vehicle.depots
    d_end = {p: model.instance.distances_to_end(vehicle, p) / times.unit for p in P}
    for r, i in model.possible_stops(v):
        t_out = weighted_sum((d[p, i] / vehicle.speed, X[v, p]) for p in P)
        t_back = weighted_sum((d_end[p][i] / vehicle.speed, X[v, p]) for p in P)
        switch = 1 - Y[r, v]
        # Dondo (7), with the departure time and in the form of (9)
        model.add_big_m(f"first_time_{i}_{v}", T[i] >= D + t_out - M * switch)
        # Dondo (9)
        model.add_big_m(f"tour_time_{i}_{v}", OT >= T[i] + st[i] + t_back - M * switch)


def _add_max_duration(
    model: PrecedenceModel, times: _ScaledTimes, v: int, D: Linear, OT: Linear
) -> None:
    """Limit the duration of the tour of vehicle v. If overtime has a price, OD_v measures it."""
    max_duration = model.data.vehicles[v].max_duration
    if max_duration is None:
        return
    t_max = max_duration / times.unit
    if model.instance.penalties.overtime_penalty is None:
        t_max += times.tolerance
        model.add_unless_implied(f"limit_OD_{v}", OT - D <= t_max)  # Dondo (12), with OD_v = 0
    elif t_max < times.horizon:
        OD = model.continuous("OD", v, 0, times.horizon - t_max)
        model.add_unless_implied(f"limit_OD_{v}", OT - D - OD <= t_max)  # Dondo (12)


def _scale_times(model: PrecedenceModel) -> _ScaledTimes:
    """Choose the model's unit of time, and convert the instance's times to it."""
    data, origin = model.data, model.time_origin
    horizon = data.latest[[*data.terminals, *data.stops]].max() - origin
    unit = model.choose_unit(horizon, "T", "D", "OT", "E", "B", "OD")
    tolerance = TOLERANCE / unit
    return _ScaledTimes(
        origin=origin,
        unit=unit,
        tolerance=tolerance,
        a=(data.earliest - origin) / unit,
        b=(data.latest - origin) / unit + tolerance,
        st=data.service / unit,
        d=data.distance / unit,
        horizon=horizon / unit + tolerance,
    )

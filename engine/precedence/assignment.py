"""The assignment of vehicles to depots and of requests to vehicles: Dondo (1)-(3') and (23)."""

import numpy as np

from engine.formulations.linear import total
from engine.precedence.model import PrecedenceModel
from engine.precedence.symmetry import representative


def add_assignment(model: PrecedenceModel) -> None:
    """Give each request one vehicle, and each used vehicle one depot."""
    data, X, Y = model.data, model.X, model.Y
    for v in model.vehicles:
        P = data.vehicles[v].depots
        model.add(f"one_depot_{v}", total(X[v, p] for p in P) <= 1)  # Dondo (1)

    for r in range(len(data.requests)):
        V = data.vehicles_for(r)
        model.add(f"one_vehicle_{r}", total(Y[r, v] for v in V) == 1)  # Dondo (2)

    for r, v in Y:
        # A request may be tied to one depot.
        P = tuple(p for p in data.vehicles[v].depots if data.requests[r].depot in (None, p))
        model.add(f"available_{r}_{v}", Y[r, v] <= total(X[v, p] for p in P))  # Dondo (3')
        _separate_incompatible_requests(model, r, v)


def _separate_incompatible_requests(model: PrecedenceModel, r: int, v: int) -> None:
    """Forbid vehicle v to serve request r together with an incompatible request s < r."""
    data, Y = model.data, model.Y
    # The paper's right side is 1. The rule on tour bounds strengthens it to the sum of X_vp.
    used = model.used(v) if data.has_tour_bounds else 1
    for s in np.flatnonzero(data.incompatible[data.type_of[v], r, :r]).tolist():
        if (s, v) in Y:
            model.add(f"apart_{s}_{r}_{v}", Y[s, v] + Y[r, v] <= used)  # Dondo (23)


def add_vehicle_order(model: PrecedenceModel) -> None:
    """Break the symmetry between identical vehicles, if the rule in `symmetry` was applied."""
    data, Y = model.data, model.Y
    order = data.request_order
    if order is None:
        return
    for r, v in Y:
        first = representative(data, v)
        if first == r:
            # A vehicle is used only if it serves the request that it represents.
            model.add(f"vehicle_order_{v}", model.used(v) <= Y[r, v])  # Ours, like Aziez (33)
        elif first is None and data.number_within_type(v) > 0:
            # A vehicle serves a request only if the previous vehicle serves an earlier one.
            earlier = [s for s in order[: order.index(r)] if (s, v - 1) in Y]
            # Ours
            model.add(f"vehicle_order_{r}_{v}", Y[r, v] <= total(Y[s, v - 1] for s in earlier))

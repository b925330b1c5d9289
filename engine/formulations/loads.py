"""The loads Q_i: the capacity, and the MTZ (Miller-Tucker-Zemlin) constraints on load."""

import math

from engine.formulations.model import Model
from engine.formulations.symbols import PLAIN_FLOW, FlowNotation, define
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup


def add_loads(model: Model) -> None:
    """Add the load Q_i after each stop, and its constraints. Without a capacity there are none."""
    capacity, q = model.net.capacity, model.net.load.tolist()
    if math.isinf(capacity):
        return
    Q, x = model.Q, model.x

    for i in model.graph.stops:
        low, high = max(0, q[i]), min(capacity, capacity + q[i])  # Ropke (8), Furtado (7)
        Q[i] = model.continuous("Q", i, low, max(low, high))  # The bounds must not cross.

    for i, j in model.arc_variables:
        if i in Q and j in Q:
            W = min(capacity, capacity + q[i])
            # Ropke (13), Furtado (5)
            model.add(f"load_{i}_{j}", Q[j] >= Q[i] + q[j] - W * (1 - x(i, j)))


def load_algebra(
    instance: Instance, *, flow: FlowNotation = PLAIN_FLOW, mtz: str = "", capacity: str = ""
) -> tuple[ConstraintGroup, ...]:
    """Return the formulas on loads, if there are any. `mtz` and `capacity` are their numbers."""
    if Feature.CAPACITY not in instance.features:
        return ()
    return (
        ConstraintGroup(
            name="load",
            equation=mtz,
            title="MTZ load constraints",
            latex=rf"Q_j \ge Q_i + q_j - W_i (1 - {flow.on('ij')}) \quad (i, j) \in A;\ i, j \in N",
            meaning="If a vehicle drives from $i$ to $j$, its load changes by $q_j$ at $j$.",
            symbols=(*define("Q_after q W Q"), *flow.symbols, *define("A depot N")),
            constraints=("load_i_j",),
        ),
        ConstraintGroup(
            name="capacity",
            equation=capacity,
            title="Capacity",
            latex=r"\max\{0, q_i\} \le Q_i \le \min\{Q, Q + q_i\} \quad i \in N",
            meaning="Before and after each stop, the load is between 0 and the capacity.",
            symbols=define("Q_after q Q N"),
            bounds=("Q",),
        ),
    )

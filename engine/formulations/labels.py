"""Route labels: v_i is the number of the first stop on the route of stop i.

These are (9)-(13) of Furtado et al. (2017), and (22)-(26) of Aziez et al. (2020). As printed, Aziez
(25) and (26) have v_i on both sides, and so have no effect.
"""

from collections.abc import Sequence

from engine.formulations.model import Key, Model
from engine.formulations.symbols import define
from engine.problem.plan import Plan
from engine.registry.algebra import ConstraintGroup, Symbol


def add_route_labels(model: Model, first_stops: Sequence[int]) -> None:
    """Add the labels, which keep the stops of each request on one route.

    `first_stops` are the stops that may begin a route. The papers use a stop's own number as its
    label. Those numbers may have gaps here, so the labels count these stops from 1 to N.
    """
    graph, N = model.graph, len(first_stops)
    label = {stop: number for number, stop in enumerate(first_stops, 1)}
    v = {i: model.continuous("v", i, 0, N) for i in graph.stops}

    for p, d in graph.pickups_and_deliveries:
        model.add(f"same_label_{p}_{d}", v[d] == v[p])  # Furtado (9), Aziez (22)

    for i, j in model.arc_variables:
        x = model.x(i, j)
        if i == graph.start:
            # Furtado (10), (11); Aziez (23), (24)
            model.add(f"first_label_low_{j}", v[j] >= label[j] * x)
            model.add(f"first_label_high_{j}", v[j] <= label[j] * x + N * (1 - x))
        elif j != graph.end:
            # Furtado (12), (13); Aziez (25), (26), corrected
            model.add(f"pass_label_low_{i}_{j}", v[j] >= v[i] - N * (1 - x))
            model.add(f"pass_label_high_{i}_{j}", v[j] <= v[i] + N * (1 - x))

    def encode(plan: Plan) -> dict[Key, float]:
        return {("v", i): label[route.stops[0]] for route in plan.routes for i in route.stops}

    model.encoders.append(encode)


def label_algebra(first: int, N: str) -> tuple[ConstraintGroup, ...]:
    """Return the formulas, numbered from `first`. `N` names the stops that may begin a route."""
    position = Symbol("n_j", f"the position of stop $j$ in ${N}$, counted from 1")
    return (
        ConstraintGroup(
            name="same-label",
            equation=f"({first})",
            title="A request has one label",
            latex=r"v_{d_r} = v_p \quad p \in P_r,\ r \in R",
            meaning="A delivery has the same label as its pickups, so they are on one route.",
            symbols=define("v request R"),
            constraints=("same_label_i_j",),
        ),
        ConstraintGroup(
            name="first-label",
            equation=f"({first + 1})-({first + 2})",
            title="The first stop gives the label",
            latex=(
                rf"n_j\, x_{{0j}} \le v_j \le n_j\, x_{{0j}} + |{N}| (1 - x_{{0j}})"
                rf" \quad (0, j) \in A; \quad 0 \le v_i \le |{N}| \quad i \in N"
            ),
            meaning="If a route begins at stop $j$, its label is $n_j$. No two routes share it.",
            symbols=(position, *define("v x A depot N" if N == "N" else "v x A depot N P")),
            constraints=("first_label_low_j", "first_label_high_j"),
            bounds=("v",),
        ),
        ConstraintGroup(
            name="next-label",
            equation=f"({first + 3})-({first + 4})",
            title="Consecutive stops have the same label",
            latex=rf"|v_j - v_i| \le |{N}| (1 - x_{{ij}}) \quad (i, j) \in A;\ i, j \in N",
            meaning="If a vehicle drives from $i$ to $j$, the two stops have the same label.",
            symbols=define("v x A depot N" if N == "N" else "v x A depot N P"),
            constraints=("pass_label_low_i_j", "pass_label_high_i_j"),
        ),
    )

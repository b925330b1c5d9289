"""Arc variables for each vehicle: (2)-(5) of Aziez et al. (2020).

The representatives model has the same constraints for each cluster, as (28)-(30) and (32).
"""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.formulations.linear import Linear, total
from engine.formulations.model import Model
from engine.formulations.symbols import define
from engine.preprocess.graph import Graph
from engine.registry.algebra import ConstraintGroup

Assignable = Mapping[int, Sequence[int]]
"""For each vehicle or cluster k, the requests that it may serve."""
Assignment = dict[tuple[int, int], Linear]
"""The variables y_rk, which are 1 if vehicle or cluster k serves request r."""


def count_arc_variables(graph: Graph, assignable: Assignable) -> int:
    """Return the number of variables x_ij^k that `add_vehicle_flows` would add."""
    node_lists = (_nodes(graph, requests) for requests in assignable.values())
    return sum(int(graph.allowed[np.ix_(nodes, nodes)].sum()) for nodes in node_lists)


def add_vehicle_flows(model: Model, assignable: Assignable) -> Assignment:
    """Add x_ij^k and y_rk, and require that each vehicle's one route visits its requests' stops."""
    graph, depot = model.graph, model.graph.start
    allowed = graph.allowed.tolist()
    y: Assignment = {}
    for k, requests in assignable.items():
        V = _nodes(graph, requests)
        x = {(i, j): model.arc_variable(i, j, k) for i in V for j in V if allowed[i][j]}
        for r in requests:
            y[r, k] = model.binary("y", r, k)
            for i in graph.requests[r].stops:
                # Aziez (2), (28)
                model.add(f"leave_{i}_{k}", total(x[i, j] for j in V if (i, j) in x) == y[r, k])
                # Aziez (3), (29), corrected
                model.add(f"enter_{i}_{k}", total(x[j, i] for j in V if (j, i) in x) == y[r, k])
        # Aziez (4), (30)
        model.add(f"one_route_{k}", total(x[depot, j] for j in V if (depot, j) in x) <= 1)
    return y


def add_one_vehicle_per_request(model: Model, y: Assignment, K: Assignable) -> None:
    """Require that exactly one vehicle or cluster serves each request."""
    for r in range(len(model.graph.requests)):
        # Aziez (5), (32), corrected
        model.add(f"serve_{r}", total(y[r, k] for k in K if (r, k) in y) == 1)


def _nodes(graph: Graph, requests: Sequence[int]) -> list[int]:
    """Return the stops of the requests, between the two ends of a route."""
    return [graph.start, *(i for r in requests for i in graph.requests[r].stops), graph.end]


def vehicle_algebra(first: int, K: str, word: str) -> tuple[ConstraintGroup, ...]:
    """Return the objective and the formulas of `add_vehicle_flows`, numbered from `first`.

    `K` is the letter of the set that k is in, and `word` is "vehicle" or "cluster".
    """
    members = "K" if K == "K" else "R_ordered"
    return (
        ConstraintGroup(
            name="objective",
            equation=f"({first})",
            title="Total cost",
            latex=rf"\min \sum_{{k \in {K}}} \sum_{{(i,j) \in A}} c_{{ij}} x_{{ij}}^k",
            meaning="Minimise the total cost of the arcs that the vehicles drive.",
            symbols=define(f"x_{word} c {members} A depot"),
        ),
        ConstraintGroup(
            name="degree",
            equation=f"({first + 1})-({first + 2})",
            title="Degree constraints",
            latex=(
                r"\sum_j x_{ij}^k = y_{r(i),k}, \quad \sum_j x_{ji}^k = y_{r(i),k}"
                rf" \quad i \in N,\ k \in {K}"
            ),
            meaning=f"A {word} leaves and enters each stop of its requests once, and no other.",
            symbols=define(f"x_{word} y_{word} request_of N {members}"),
            constraints=("leave_i_k", "enter_i_k"),
        ),
        ConstraintGroup(
            name="one-route",
            equation=f"({first + 3})",
            title=f"One route per {word}",
            latex=rf"\sum_j x_{{0j}}^k \le 1 \quad k \in {K}",
            meaning=f"Each {word} leaves the depot at most once.",
            symbols=define(f"x_{word} depot {members}"),
            constraints=("one_route_k",),
        ),
    )


def vehicle_binary_algebra(equation: str, word: str) -> ConstraintGroup:
    """Return the formula that makes x and y binary. `word` is "vehicle" or "cluster"."""
    return ConstraintGroup(
        name="binary",
        equation=equation,
        title="Binary variables",
        latex=r"x_{ij}^k,\ y_{rk} \in \{0, 1\}",
        meaning=f"A {word} either uses an arc or not, and either serves a request or not.",
        symbols=define(f"x_{word} y_{word}"),
        in_bound="relaxed",
        bounds=("x", "y"),
    )

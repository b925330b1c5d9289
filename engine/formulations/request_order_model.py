"""The integer program for the best order of requests, (40)-(48) of Aziez et al. (2020).

Its relaxation is very weak, so it is used only for a few requests.
"""

from itertools import combinations, product

import pulp

from engine.formulations.request_order import OrderProblem
from engine.runtime.clock import Clock
from engine.solvers.registry import SOLVERS
from engine.solvers.solver import SolverTask

MAX_REQUESTS = 7
SHARE_OF_TIME = 0.25
"""The share of the remaining time that the solver may spend on the order."""


def solve_order(
    problem: OrderProblem, known: list[int], clock: Clock, solver: str
) -> tuple[list[int], str]:
    """Return an order no worse than `known`, and a notice that says whether it is optimal."""
    if len(known) > MAX_REQUESTS:
        return known, (
            f"The best request order is proven only for up to {MAX_REQUESTS} requests, "
            "so the best order that the heuristic found is used."
        )
    outcome = SOLVERS[solver].run(SolverTask(order_model(problem), clock.sub_clock(SHARE_OF_TIME)))
    order = known
    if values := outcome.values:
        found = [max(known, key=lambda i: values.get(f"u_{i}_{k}", 0)) for k in range(len(known))]
        order = min(known, found, key=problem.count_arcs)
    arcs = problem.count_arcs(order)
    if outcome.status == "optimal":
        return order, f"The request order gives {arcs:,} arcs, proven to be the minimum."
    return (
        order,
        f"The request order gives {arcs:,} arcs. Time ran out before a proof of optimality.",
    )


def order_model(problem: OrderProblem) -> pulp.LpProblem:
    """Build the model.

    u_ik = 1 puts request i at position k. v_ik = 1 if the cluster at position k may serve request
    i, and z_ijk = 1 if it may serve both i and j.
    """
    R, e = range(len(problem.arcs)), problem.arcs.tolist()
    model = pulp.LpProblem("request_order", pulp.LpMinimize)
    u = {(i, k): model.add_variable(f"u_{i}_{k}", cat=pulp.LpBinary) for i, k in product(R, R)}
    v = {(i, k): model.add_variable(f"v_{i}_{k}", 0) for i, k in product(R, R)}
    z = {
        (i, j, k): model.add_variable(f"z_{i}_{j}_{k}", 0) for i, j in combinations(R, 2) for k in R
    }

    between = pulp.lpSum(e[i][j] * z[i, j, k] for i, j, k in z)
    within = pulp.lpSum(e[j][j] * v[j, k] for j, k in v)
    model += between + within  # Aziez (40)
    for i in R:
        model += pulp.lpSum(u[i, k] for k in R) == 1, f"place_request_{i}"  # Aziez (41)
        model += pulp.lpSum(u[j, i] for j in R) == 1, f"fill_position_{i}"  # Aziez (42)
    for i, k in u:
        model += v[i, k] >= u[i, k], f"own_cluster_{i}_{k}"  # Aziez (43)
        for h in range(k):
            blocked = pulp.lpSum(u[j, h] for j in R if problem.incompatible[i, j])
            model += v[i, h] >= u[i, k] - blocked, f"earlier_cluster_{i}_{k}_{h}"  # Aziez (45)
    for i, j, k in z:
        # Aziez (44), which the paper describes but does not print
        model += z[i, j, k] >= v[i, k] + v[j, k] - 1, f"both_{i}_{j}_{k}"
    return model

"""The best order of requests as an integer program, (40)-(48) of Aziez et al. (2020).

Its relaxation is very weak, so it is only tried on a few requests.
"""

from itertools import combinations, product

import pulp

from engine.clock import Clock
from engine.formulations.request_order import OrderProblem
from engine.solvers.registry import SOLVERS
from engine.solvers.solver import Task

MOST_REQUESTS = 7
SHARE_OF_TIME = 0.25


def solve_order(
    problem: OrderProblem, known: list[int], clock: Clock, solver: str
) -> tuple[list[int], str]:
    """An order no worse than `known`, and a sentence that says whether it is proven best."""
    if len(known) > MOST_REQUESTS:
        return known, (
            f"The best request order is proven only for up to {MOST_REQUESTS} requests, "
            "so the best that the heuristic found is used."
        )
    outcome = SOLVERS[solver].run(Task(order_model(problem), clock.part(SHARE_OF_TIME)))
    order = known
    if values := outcome.values:
        found = [max(known, key=lambda i: values.get(f"u_{i}_{k}", 0)) for k in range(len(known))]
        order = min(known, found, key=problem.count_arcs)
    proof = "proven the fewest" if outcome.status == "optimal" else "not proven the fewest in time"
    return order, f"The request order gives {problem.count_arcs(order):,} arcs, {proof}."


def order_model(problem: OrderProblem) -> pulp.LpProblem:
    R, e = range(len(problem.arcs)), problem.arcs.tolist()
    model = pulp.LpProblem("request_order", pulp.LpMinimize)
    u = {(i, k): model.add_variable(f"u_{i}_{k}", cat=pulp.LpBinary) for i, k in product(R, R)}
    v = {(i, k): model.add_variable(f"v_{i}_{k}", 0) for i, k in product(R, R)}
    z = {
        (i, j, k): model.add_variable(f"z_{i}_{j}_{k}", 0) for i, j in combinations(R, 2) for k in R
    }

    between = pulp.lpSum(e[i][j] * z[i, j, k] for i, j, k in z)
    model += between + pulp.lpSum(e[j][j] * v[j, k] for j, k in v)
    for i in R:
        model += pulp.lpSum(u[i, k] for k in R) == 1, f"place_request_{i}"
        model += pulp.lpSum(u[j, i] for j in R) == 1, f"fill_position_{i}"
    for i, k in u:
        model += v[i, k] >= u[i, k], f"own_cluster_{i}_{k}"
        for h in range(k):
            blocked = pulp.lpSum(u[j, h] for j in R if problem.incompatible[i, j])
            model += v[i, h] >= u[i, k] - blocked, f"earlier_cluster_{i}_{k}_{h}"
    for i, j, k in z:  # Row (44), which the paper describes but does not print.
        model += z[i, j, k] >= v[i, k] + v[j, k] - 1, f"both_{i}_{j}_{k}"
    return model

"""Set partitioning as an integer programme.

The PuLP model is for the solver that the user chose, and for export. A heuristic that needs only a
quick answer passes the master's matrices straight to SciPy.
"""

import numpy as np
import pulp
import scipy  # It loads `optimize`, which is slow to import, only when that is first used.
from scipy.sparse import csr_array

from engine.partition.columns import Columns, RequestArrays
from engine.partition.master import Fleet, MasterProblem
from engine.partition.subset_rows import subset_row_coefficients
from engine.problem.network import Ints
from engine.solvers.solver import Values


def partition_model(
    net: RequestArrays, columns: Columns, fleet: Fleet, triples: Ints
) -> pulp.LpProblem:
    """Return the model that chooses among these routes, with a subset-row cut for each triple."""
    problem = pulp.LpProblem("routes", pulp.LpMinimize)
    lambda_ = [problem.add_variable(f"route_{c}", cat=pulp.LpBinary) for c in range(columns.size)]

    def total(routes: np.ndarray) -> pulp.LpAffineExpression:
        return pulp.LpAffineExpression((lambda_[c], 1) for c in routes.tolist())

    costs = zip(lambda_, columns.cost.tolist(), strict=True)
    problem.setObjective(pulp.LpAffineExpression(costs, name="cost"))
    requests = columns.requests(net)
    for r, routes in enumerate(_routes_of_each_constraint(requests)):
        problem += total(routes) == 1, f"serve_{r}"  # Set partitioning: one route per request
    all_routes = np.arange(columns.size)
    problem += total(all_routes) >= fleet[0], "fewest_routes"  # Lower bound on the fleet
    problem += total(all_routes) <= fleet[1], "fleet"  # Fleet size
    cuts = subset_row_coefficients(requests, triples)
    for t, routes in enumerate(_routes_of_each_constraint(cuts)):
        if len(routes):
            # Subset-row cut: at most one route serves two or more of the three requests.
            problem += total(routes) <= 1, f"subset_row_{t}"
    return problem


def chosen_columns(values: Values) -> Ints:
    """Return the indices of the routes that a solution of `partition_model` uses."""
    names = (name for name, value in values.items() if value > 0.5 and name.startswith("route_"))
    return np.array([int(name.removeprefix("route_")) for name in names], np.int64)


def solve_restricted_master(
    master: MasterProblem, candidates: Ints, cutoff: float, max_nodes: int, max_seconds: float
) -> Ints | None:
    """Search for the cheapest plan among some columns of a master, within the given limits.

    Return the plan's columns as indices into `candidates`, or None if no plan below `cutoff` was
    found. The master's vehicle types must imply its fleet range, and no route may be fixed.
    """
    constraints = [
        scipy.optimize.LinearConstraint(master.requests[candidates].T, 1, 1),
        scipy.optimize.LinearConstraint(master.inequalities[candidates].T, 0, master.limits),
    ]
    result = scipy.optimize.milp(
        master.pool.cost[candidates],
        integrality=1,
        constraints=constraints,
        options={"node_limit": max_nodes, "time_limit": max_seconds},
    )
    if result.x is not None and result.fun < cutoff:
        return np.flatnonzero(result.x > 0.5)
    return None


def _routes_of_each_constraint(coefficients: csr_array) -> list[np.ndarray]:
    """Return, for each column of the matrix, the rows in which it is not zero."""
    by_constraint = coefficients.tocsc()
    return np.split(by_constraint.indices, by_constraint.indptr[1:-1])

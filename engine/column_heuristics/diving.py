"""A diving heuristic: fix a route of the master's solution, generate new columns, and repeat."""

import math

import numpy as np

from engine.column_heuristics.pricer import HeuristicPricer
from engine.partition.columns import Columns
from engine.partition.exact_cover import ExactCoverSearch
from engine.partition.master import MasterProblem
from engine.runtime.clock import Clock

MAX_FINAL_REQUESTS = 45
"""When only so many requests are left, the dive ends with a search for their best partition."""
MAX_FINAL_STEPS = 3e7
FINAL_PRICING_ITERATIONS = 30


def dive(
    master: MasterProblem,
    pricer: HeuristicPricer,
    kept: Columns,
    rng: np.random.Generator,
    clock: Clock,
) -> Columns:
    """Return the routes `kept`, and more routes to go with them. Some requests may stay unserved.

    The dive fixes routes in the master, so the master cannot be used again afterwards.
    """
    plan = newly_fixed = kept
    while True:
        master.fix_routes(newly_fixed)
        if master.is_fixed.all() or master.fleet[1] <= 0:
            return plan
        duals = pricer.converge(master, clock, patience=1, max_rounds=2)
        columns, values = master.solution()
        if len(columns) == 0:
            return plan
        if (~master.is_fixed).sum() <= MAX_FINAL_REQUESTS:
            break
        # Fix each route that is almost integer, and the one with the largest value after noise.
        largest = columns[np.argmax(values * rng.uniform(0.7, 1, len(values)))]
        newly_fixed = master.pool.select(np.union1d(columns[values > 0.99], largest))
        plan = plan.plus(newly_fixed)

    max_reduced_cost = float(duals.request_duals[~master.is_fixed].std())
    pricer.add_routes(master, duals, clock, FINAL_PRICING_ITERATIONS, max_reduced_cost)
    search = ExactCoverSearch(master, master.solve(), math.inf)
    completions = list(search.plans(math.inf, MAX_FINAL_STEPS, clock))
    return plan.plus(completions[-1]) if completions else plan

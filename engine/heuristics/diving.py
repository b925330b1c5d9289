"""A plan from the relaxation of set partitioning: take its likeliest route, hunt again, go on."""

import math

import numpy as np

from engine.clock import Clock
from engine.heuristics.route_hunter import RouteHunter
from engine.partition.columns import Columns
from engine.partition.exact_cover import CoverSearch
from engine.partition.master import Master

LAST_REQUESTS = 45
"""With so few left, their best partition can be searched for."""
LAST_EFFORT = 3e7


def dive(
    master: Master, hunter: RouteHunter, kept: Columns, rng: np.random.Generator, clock: Clock
) -> Columns:
    """Routes to go with those `kept`. They may leave some requests out. It uses the master up."""
    plan = taken = kept
    while True:
        master.take(taken)
        if master.taken.all() or master.fleet[1] <= 0:
            return plan
        duals = hunter.converge(master, clock, patience=1, rounds=2)
        columns, values = master.solution()
        if len(columns) == 0:
            return plan
        if (~master.taken).sum() <= LAST_REQUESTS:
            break
        likeliest = columns[np.argmax(values * rng.uniform(0.7, 1, len(values)))]
        taken = master.pool.select(np.union1d(columns[values > 0.99], likeliest))
        plan = plan.plus(taken)

    hunter.add_routes(master, duals, clock, 30, reach=float(duals.prizes[~master.taken].std()))
    endings = list(
        CoverSearch(master, master.solve(), math.inf).plans(math.inf, LAST_EFFORT, clock)
    )
    return plan.plus(endings[-1]) if endings else plan

"""The restricted master heuristic: generate columns, then search for a partition among them."""

from collections.abc import Iterator

from engine.column_heuristics.pricer import HeuristicPricer
from engine.partition.columns import Columns
from engine.partition.exact_cover import ExactCoverSearch
from engine.partition.master import MasterProblem
from engine.runtime.clock import Clock

STEPS_PER_ALNS_ITERATION = 2000
"""The search for a partition gets this many steps for each ALNS iteration of the budget."""


def improve_by_partition(
    master: MasterProblem, pricer: HeuristicPricer, cost: float, iterations: int, clock: Clock
) -> Iterator[Columns]:
    """Yield ever cheaper plans below `cost`, in about the time of so many ALNS iterations.

    The number of routes in the relaxation is first rounded up, and then down.
    """
    whole_fleet = master.fleet
    rounds = 1 + iterations // len(master.net.members) ** 2
    max_steps = STEPS_PER_ALNS_ITERATION * iterations
    pricer.converge(master, clock, patience=2, max_rounds=rounds)
    for fleet in master.split_fleet():
        master.set_fleet(fleet)
        duals = pricer.converge(master, clock, patience=2, max_rounds=rounds)
        if duals.value < cost * (1 - 1e-7):
            pricer.add_routes(master, duals, clock, 4 * rounds, cost - duals.value)
            search = ExactCoverSearch(master, master.solve(), cost)
            for plan in search.plans(cost * (1 - 1e-7), max_steps, clock):
                cost = plan.cost.sum()
                yield plan
    master.set_fleet(whole_fleet)

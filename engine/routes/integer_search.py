"""Find the best plan that can be made of a set of enumerated routes.

Rounds of subset-row cuts raise the bound, and reduced-cost fixing removes routes. After each round,
a depth-first exact-cover search tries to finish the proof. An integer solver is the last resort.
"""

from collections.abc import Callable

import numpy as np

from engine.errors import SolverError
from engine.partition.columns import Columns
from engine.partition.exact_cover import ExactCoverSearch
from engine.partition.master import Duals, MasterProblem
from engine.partition.model import chosen_columns, partition_model
from engine.partition.subset_rows import violated_triples
from engine.routes.pricer import MemoryLimitExceeded
from engine.runs.recorder import Recorder
from engine.runtime.clock import Interrupted
from engine.solvers.solver import Solver, SolverProgress, SolverTask

EFFORT_PER_ROUND = 3_000_000
"""In round k, the exact-cover search may do k times this much work."""
FINAL_EFFORT = 3e9
"""The work that the exact-cover search may do after the last round, before a solver takes over."""
MAX_ROUNDS = 25
MIN_GAIN = 0.02
"""The rounds of cuts end when one closes less than this share of the gap."""
MAX_VARIABLES = 200_000
"""A larger integer model counts as exceeding the memory limit."""


def best_partition(
    master: MasterProblem,
    run: Recorder,
    max_cost: float,
    solver: Solver,
    on_bound: Callable[[float], None],
) -> None:
    """Find the best plan of the master's routes that beats both the incumbent and `max_cost`.

    The plan is offered to the run. `on_bound` receives lower bounds on the cost of such plans. The
    last bound is the incumbent's cost or `max_cost`, whichever is less.
    """

    def incumbent_cost() -> float:
        return np.inf if run.objective is None else run.objective

    def cutoff() -> float:
        return min(max_cost, incumbent_cost())

    def search_finishes(duals: Duals, upper_bound: float, effort: float) -> bool:
        search = ExactCoverSearch(master, duals, upper_bound)
        for plan in search.plans(upper_bound, effort, run.clock):
            _offer_plan(plan, run)
        return search.is_complete

    duals = master.solve()
    bound = master.bound(duals)
    gain = np.inf
    on_bound(bound)
    # A plan that costs more than `max_cost` proves nothing, but it may narrow the gap.
    search_finishes(duals, incumbent_cost(), 10 * EFFORT_PER_ROUND)
    for round_number in range(1, MAX_ROUNDS + 1):
        if search_finishes(duals, cutoff(), EFFORT_PER_ROUND * round_number):
            on_bound(cutoff())
            return
        used, values = master.solution()
        triples = violated_triples(master.requests[used], values)
        if len(triples) == 0 or gain < MIN_GAIN * (cutoff() - bound):
            break
        master.keep(master.reduced_costs <= cutoff() - bound)  # Reduced-cost fixing.
        master.add_triples(triples)  # Subset-row cuts.
        duals = master.solve()
        previous_bound = bound
        bound = master.bound(duals)
        gain = bound - previous_bound
        on_bound(bound)
    if not search_finishes(duals, cutoff(), FINAL_EFFORT):
        _call_solver(master, duals, run, cutoff(), solver, on_bound)
    on_bound(cutoff())


def _call_solver(
    master: MasterProblem,
    duals: Duals,
    run: Recorder,
    cutoff: float,
    solver: Solver,
    on_bound: Callable[[float], None],
) -> None:
    """Give an integer solver the routes that remain after reduced-cost fixing."""
    columns = master.pool.select(master.columns_within_gap(duals, cutoff))
    if columns.size > MAX_VARIABLES:
        raise MemoryLimitExceeded
    nodes_before = run.nodes

    def on_progress(progress: SolverProgress) -> None:
        run.nodes = max(run.nodes, nodes_before + (progress.nodes or 0))
        if progress.values is not None:
            _offer_plan(columns.select(chosen_columns(progress.values)), run)
        if progress.bound is not None:
            on_bound(progress.bound)

    problem = partition_model(master.net, columns, master.fleet, master.triples)
    outcome = solver.run(SolverTask(problem, run.clock, on_progress=on_progress, cutoff=cutoff))
    on_progress(SolverProgress(outcome.bound, values=outcome.values, nodes=outcome.nodes))
    if outcome.status == "stopped":
        raise Interrupted


def _offer_plan(plan: Columns, run: Recorder) -> None:
    verdict = run.offer_plan(plan.as_plan(), "set partitioning")
    if not verdict.feasible:
        raise SolverError(
            f"The checker rejected a set partitioning plan. {verdict.violations[0].message}"
        )

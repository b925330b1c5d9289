"""The best partition among listed routes: cut, fix by reduced cost, then search."""

from collections.abc import Callable

import numpy as np

from engine.clock import Interrupted
from engine.errors import SolverError
from engine.partition.columns import Columns
from engine.partition.exact_cover import CoverSearch
from engine.partition.master import Duals, Master
from engine.partition.model import chosen_columns, partition_model
from engine.partition.subset_rows import violated_triples
from engine.routes.pricer import OutOfRoom
from engine.runs.recorder import Recorder
from engine.solvers.solver import Progress, Solver, Task

EFFORT = 3_000_000
"""Of the direct search after each round of cuts; it grows with the rounds."""
LAST_EFFORT = 3e9
"""Of the direct search after the last round, before an integer solver takes over."""
MOST_ROUNDS, LEAST_GAIN = 25, 0.02
"""The cuts end when a round closes less than this share of the gap."""
MOST_VARIABLES = 200_000


def best_partition(
    master: Master, run: Recorder, ceiling: float, solver: Solver, prove: Callable[[float], None]
) -> None:
    """Offer the run the best plan of the master's routes that is below its own and the ceiling.

    `prove` hears bounds on such plans. The last is the cost of the run's plan, or the ceiling.
    """

    def cutoff() -> float:
        return min(ceiling, np.inf if run.objective is None else run.objective)

    def settles(duals: Duals, below: float, effort: float) -> bool:
        search = CoverSearch(master, duals, below)
        for plan in search.plans(below, effort, run.clock):
            _offer(plan, run)
        return search.is_complete

    duals = master.solve()
    bound, gain = master.bound(duals), np.inf
    prove(bound)
    # A plan above the ceiling proves nothing, but it may narrow the gap.
    settles(duals, np.inf if run.objective is None else run.objective, 10 * EFFORT)
    for rounds in range(1, MOST_ROUNDS + 1):
        if settles(duals, cutoff(), EFFORT * rounds):
            return prove(cutoff())
        used, values = master.solution()
        triples = violated_triples(master.requests[used], values)
        if len(triples) == 0 or gain < LEAST_GAIN * (cutoff() - bound):
            break
        master.keep(master.reduced_costs <= cutoff() - bound)
        master.add_triples(triples)
        duals = master.solve()
        bound, gain = master.bound(duals), master.bound(duals) - bound
        prove(bound)
    if not settles(duals, cutoff(), LAST_EFFORT):
        _call_solver(master, duals, run, cutoff(), solver, prove)
    prove(cutoff())


def _call_solver(
    master: Master,
    duals: Duals,
    run: Recorder,
    cutoff: float,
    solver: Solver,
    prove: Callable[[float], None],
) -> None:
    columns = master.pool.select(master.promising(duals, cutoff))
    if columns.size > MOST_VARIABLES:
        raise OutOfRoom
    nodes_before = run.nodes

    def on_progress(progress: Progress) -> None:
        run.nodes = max(run.nodes, nodes_before + (progress.nodes or 0))
        if progress.values is not None:
            _offer(columns.select(chosen_columns(progress.values)), run)
        if progress.bound is not None:
            prove(progress.bound)

    problem = partition_model(master.net, columns, master.fleet, master.triples)
    outcome = solver.run(Task(problem, run.clock, on_progress=on_progress, cutoff=cutoff))
    on_progress(Progress(outcome.bound, values=outcome.values, nodes=outcome.nodes))
    if outcome.status == "stopped":
        raise Interrupted


def _offer(plan: Columns, run: Recorder) -> None:
    verdict = run.offer(plan.as_plan(), "set partitioning")
    if not verdict.feasible:
        raise SolverError(f"The checker rejected a partition. {verdict.violations[0].message}")

"""One call of a solver within a run, which may call solvers several times."""

from collections.abc import Callable
from dataclasses import replace

from engine.runs.recorder import Recorder
from engine.solvers.solver import Solver, SolverOutcome, SolverProgress, SolverTask


def run_solver(
    solver: Solver,
    task: SolverTask,
    run: Recorder,
    on_progress: Callable[[SolverProgress, float | None], None],
) -> SolverOutcome:
    """Run the solver, and add its nodes to those of the run.

    `on_progress` receives each report. If the solver's log gives the time of the report, it also
    receives that time on the run's clock.
    """
    run.clock.check()
    began, nodes_before = run.clock.seconds, run.nodes

    def forward(progress: SolverProgress) -> None:
        run.nodes = max(run.nodes, nodes_before + (progress.nodes or 0))
        on_progress(progress, None if progress.seconds is None else began + progress.seconds)

    outcome = solver.run(replace(task, on_progress=forward))
    run.nodes = max(run.nodes, nodes_before + outcome.nodes)
    if outcome.start_used is False:
        run.notice(f"{solver.title} did not accept the warm start.")
    return outcome

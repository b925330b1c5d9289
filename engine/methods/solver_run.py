"""One call of a solver within a run, which may have made others before it."""

from collections.abc import Callable
from dataclasses import replace

from engine.runs.recorder import Recorder
from engine.solvers.solver import Outcome, Progress, Solver, Task


def run_solver(
    solver: Solver, task: Task, run: Recorder, hear: Callable[[Progress, float | None], None]
) -> Outcome:
    """`hear` is given each report, and its time on the run's clock if the solver's log has one."""
    run.clock.check()
    began, nodes_before = run.clock.seconds, run.nodes

    def on_progress(progress: Progress) -> None:
        run.nodes = max(run.nodes, nodes_before + (progress.nodes or 0))
        hear(progress, None if progress.seconds is None else began + progress.seconds)

    outcome = solver.run(replace(task, on_progress=on_progress))
    run.nodes = max(run.nodes, nodes_before + outcome.nodes)
    if outcome.start_used is False:
        run.notice(f"{solver.title} did not accept the warm start.")
    return outcome

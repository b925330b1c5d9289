"""The solver HiGHS. It runs in a separate process, because some phases ignore its time limit."""

import json
import sys
from pathlib import Path
from typing import Any, Literal

from engine.errors import SolverError
from engine.solvers.process import private_folder, run_process, write_model
from engine.solvers.solver import SOLVER_GAP, Solver, SolverOutcome, SolverProgress, SolverTask

PROGRAM = Path(__file__).with_name("highs_process.py")
STATUSES: dict[str, Literal["optimal", "infeasible", "stopped"]] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kInterrupt": "stopped",
    "kTimeLimit": "stopped",
}


def run(task: SolverTask) -> SolverOutcome:
    """Solve the task with HiGHS, passing on the progress that `highs_process` prints."""
    latest: dict[str, Any] = {"nodes": 0}

    def on_line(line: str) -> None:
        try:
            report = json.loads(line)
        except ValueError:
            return
        if "values" in report:
            report["values"] = {names[column]: value for column, value in report["values"].items()}
        latest.update({key: value for key, value in report.items() if value is not None})
        if "status" not in report:
            task.on_progress(SolverProgress(**report))

    with private_folder("HiGHS") as folder:
        columns = write_model(task.problem, folder, task.clock)
        names = {column: name for name, column in columns.items()}
        start = None
        if task.start is not None:
            start = {columns[name]: value for name, value in task.start.items()}
        options = {
            "time_limit": task.clock.remaining + 10,
            "mip_rel_gap": SOLVER_GAP,
            "mip_abs_gap": 1e-9,
            "random_seed": task.seed % 2**30,
            "threads": 1,
        }
        if task.cutoff is not None:
            options["objective_bound"] = task.cutoff
        (folder / "task.json").write_bytes(
            json.dumps({"options": options, "start": start}).encode()
        )
        if task.clock.is_over:
            return SolverOutcome("stopped")
        command = [sys.executable, "-P", str(PROGRAM)]
        ended = run_process("HiGHS", command, folder, task.clock, on_line)

    status = latest.get("status", "kInterrupt" if ended.interrupted else None)
    if status is None:
        raise SolverError(f"HiGHS {ended.describe()}.")
    if status not in STATUSES:
        raise SolverError(f"HiGHS ended with the status {status.removeprefix('k')}.")
    return SolverOutcome(
        STATUSES[status], latest.get("values"), latest.get("bound"), latest["nodes"]
    )


SOLVER = Solver(
    name="highs",
    title="HiGHS",
    explanation="The HiGHS solver, which reports each new incumbent as soon as it finds it.",
    run=run,
)

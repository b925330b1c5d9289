"""HiGHS, in a process of its own: it does not look at its time limit in every phase."""

import json
import sys
from pathlib import Path
from typing import Any, Literal

from engine.errors import SolverError
from engine.solvers.process import private_folder, run_process, write_model
from engine.solvers.solver import SOLVER_GAP, Outcome, Progress, Solver, Task

PROGRAM = Path(__file__).with_name("highs_process.py")
STATUSES: dict[str, Literal["optimal", "infeasible", "stopped"]] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kInterrupt": "stopped",
    "kTimeLimit": "stopped",
}


def run(task: Task) -> Outcome:
    latest: dict[str, Any] = {"nodes": 0}

    def on_line(line: str) -> None:
        try:
            news = json.loads(line)
        except ValueError:
            return
        if "values" in news:
            news["values"] = {names[column]: value for column, value in news["values"].items()}
        latest.update({key: value for key, value in news.items() if value is not None})
        if "status" not in news:
            task.on_progress(Progress(**news))

    with private_folder("HiGHS") as folder:
        columns = write_model(task.problem, folder, task.clock)
        names = {column: name for name, column in columns.items()}
        start = task.start and {columns[name]: value for name, value in task.start.items()}
        options = {
            "time_limit": task.clock.remaining + 10,
            "mip_rel_gap": SOLVER_GAP,
            "mip_abs_gap": 1e-9,
            "random_seed": task.seed % 2**30,
            "threads": 1,
        }
        if task.cutoff is not None:
            options["objective_bound"] = task.cutoff
        (folder / "task.json").write_text(json.dumps({"options": options, "start": start}))
        if task.clock.over:
            return Outcome("stopped")
        ended = run_process([sys.executable, "-P", str(PROGRAM)], folder, task.clock, on_line)

    status = latest.get("status", "kInterrupt" if ended.interrupted else None)
    if status is None:
        raise SolverError(f"HiGHS {ended.describe()}.")
    if status not in STATUSES:
        raise SolverError(f"HiGHS ended with the status {status.removeprefix('k')}.")
    return Outcome(STATUSES[status], latest.get("values"), latest.get("bound"), latest["nodes"])


SOLVER = Solver(
    name="highs",
    title="HiGHS",
    explanation="The HiGHS solver, which hands over each plan as soon as it finds it.",
    run=run,
    works=lambda: True,
)

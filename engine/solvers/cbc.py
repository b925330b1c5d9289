"""CBC. PuLP writes the model; we start the process, follow its log and read its answer."""

import functools
import shutil
from pathlib import Path

import pulp
from pulp.apis import coin_api

from engine.clock import Clock
from engine.errors import SolverError
from engine.solvers.cbc_log import CbcLog
from engine.solvers.process import FolderError, private_folder, run_process, write_model
from engine.solvers.solver import SOLVER_GAP, Outcome, Solver, Task, Values


@functools.cache
def find_cbc() -> str | None:
    """PuLP's own CBC, else the one on PATH: the first that gets a tiny problem right.

    Raises FolderError if that cannot be tried, and then tries again the next time.
    """
    problem = pulp.LpProblem("probe")
    x = problem.add_variable("x", 0, 5, pulp.LpInteger)
    problem += x
    problem += 2 * x >= 3
    for binary in filter(None, map(shutil.which, (coin_api.pulp_cbc_path, "cbc"))):
        try:
            if _run(binary, Task(problem, Clock(20))).values == {"x": 2}:
                return binary
        except FolderError:
            raise
        except SolverError:
            continue
    return None


def works() -> bool:
    """With no temporary folder, no other solver would work either. The run then says so."""
    try:
        return find_cbc() is not None
    except FolderError:
        return True


def run(task: Task) -> Outcome:
    binary = find_cbc()
    if binary is None:
        raise SolverError("CBC does not run on this machine; choose HiGHS as the solver.")
    return _run(binary, task)


def _run(binary: str, task: Task) -> Outcome:
    log = CbcLog()

    def on_line(line: str) -> None:
        if progress := log.read(line):
            task.on_progress(progress)

    with private_folder("CBC") as folder:
        columns = write_model(task.problem, folder, task.clock)
        if task.start is not None:
            _write_start(folder / "start.txt", columns, task.start)
        if task.clock.over:
            return Outcome("stopped")
        ended = run_process([binary, *_arguments(task)], folder, task.clock, on_line)
        answer = folder / "answer.txt"
        lines = answer.read_text().splitlines() if ended.code == 0 and answer.exists() else []
        if not ended.interrupted:  # CBC says nothing if its answer found no room.
            (folder / "room").write_bytes(bytes(4096))

    if not lines and not ended.interrupted:
        raise SolverError(f"CBC {ended.describe()}.")
    # The first line is CBC's own verdict. Without an incumbent, the values are a fractional LP's.
    verdict = lines[0] if lines else "Stopped (no integer solution)"
    values = None if "no integer solution" in verdict else _read_values(lines[1:], columns)
    if verdict.startswith("Optimal"):
        objective = float(verdict.split()[-1])
        bound = objective - abs(objective) * SOLVER_GAP
        return Outcome("optimal", values, bound, log.nodes, log.start_used)
    if verdict.startswith(("Infeasible", "Integer infeasible")):
        # Cut short in its preprocessing, CBC also says "infeasible".
        if ended.interrupted:
            return Outcome("stopped", None, log.bound, log.nodes)
        return Outcome("infeasible", None, None, log.nodes, log.start_used)
    if verdict.startswith("Stopped"):
        return Outcome("stopped", values, log.bound, log.nodes, log.start_used)
    raise SolverError(f'CBC gave an answer that is not understood: "{verdict}".')


def _arguments(task: Task) -> list[str]:
    # Our watchdog enforces the limit. CBC's own is later, and only ends a CBC that we have lost.
    options = {
        "timeMode": "elapsed",
        "seconds": task.clock.remaining + 10 if task.clock.remaining < 1e8 else 1e8,
        "ratioGap": SOLVER_GAP,
        "increment": 1e-9,
        "randomCbcSeed": task.seed % 2**30 + 1,  # 0 would mean the time of day
    }
    if task.start is not None:
        options["mipStart"] = "start.txt"
    if task.is_delicate:
        options |= {"preprocess": "off", "probingCuts": "off"}
    if task.cutoff is not None:
        options["cutoff"] = task.cutoff
    flags = [word for name, value in options.items() for word in (f"-{name}", str(value))]
    return ["model.mps", *flags, "-solve", "-solution", "answer.txt"]


def _write_start(path: Path, columns: dict[str, str], start: Values) -> None:
    lines = [
        f"{k} {column} {start.get(name, 0)}" for k, (name, column) in enumerate(columns.items())
    ]
    path.write_text("\n".join(["Stopped on time - objective value 0", *lines, ""]))


def _read_values(lines: list[str], columns: dict[str, str]) -> Values:
    names = {column: name for name, column in columns.items()}
    rows = (line.removeprefix("**").split() for line in lines)
    return {names[row[1]]: float(row[2]) for row in rows if len(row) >= 3 and row[1] in names}


SOLVER = Solver(
    name="cbc",
    title="CBC",
    explanation="COIN-OR's branch-and-cut solver, which comes with PuLP.",
    run=run,
    works=works,
)

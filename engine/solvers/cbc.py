"""The solver CBC. PuLP writes the model; this module runs CBC and reads its log and its answer."""

import functools
import shutil
from pathlib import Path

import pulp
from pulp.apis import coin_api

from engine.errors import SolverError
from engine.runtime.clock import Clock
from engine.solvers.cbc_log import CbcLog
from engine.solvers.process import FolderError, private_folder, run_process, write_model
from engine.solvers.solver import SOLVER_GAP, Solver, SolverOutcome, SolverTask, Values


@functools.cache
def find_cbc() -> str | None:
    """Return the path of a CBC that solves a tiny problem correctly, or None if there is none.

    PuLP's own CBC is tried first, and then the one on PATH. If the temporary folder prevents the
    test, FolderError is raised, and the next call tries again.
    """
    problem = pulp.LpProblem("probe")
    x = problem.add_variable("x", 0, 5, pulp.LpInteger)
    problem += x
    problem += 2 * x >= 3
    for command in (coin_api.pulp_cbc_path, "cbc"):
        binary = shutil.which(command)
        if binary is None:
            continue
        try:
            if _run(binary, SolverTask(problem, Clock(20))).values == {"x": 2}:
                return binary
        except FolderError:
            raise
        except SolverError:
            continue
    return None


def is_available() -> bool:
    """Return whether CBC runs on this machine.

    Without a usable temporary folder, no other solver would work either. CBC then counts as
    available, so that the run reports the real cause.
    """
    try:
        return find_cbc() is not None
    except FolderError:
        return True


def run(task: SolverTask) -> SolverOutcome:
    """Solve the task with CBC."""
    binary = find_cbc()
    if binary is None:
        raise SolverError("CBC does not run on this machine; choose HiGHS as the solver.")
    return _run(binary, task)


def _run(binary: str, task: SolverTask) -> SolverOutcome:
    log = CbcLog()

    def on_line(line: str) -> None:
        if progress := log.read(line):
            task.on_progress(progress)

    with private_folder("CBC") as folder:
        columns = write_model(task.problem, folder, task.clock)
        if task.start is not None:
            _write_start(folder / "start.txt", columns, task.start)
        if task.clock.is_over:
            return SolverOutcome("stopped")
        ended = run_process([binary, *_arguments(task)], folder, task.clock, on_line)
        answer = folder / "answer.txt"
        lines = answer.read_text().splitlines() if ended.code == 0 and answer.exists() else []
        if not ended.interrupted:
            # CBC reports no error if the disk was too full for its answer, so test for that.
            (folder / "free-space-test").write_bytes(bytes(4096))

    if not lines and not ended.interrupted:
        raise SolverError(f"CBC {ended.describe()}.")
    # Without an incumbent, the values in the answer are those of a fractional LP solution.
    status_line = lines[0] if lines else "Stopped (no integer solution)"
    values = None if "no integer solution" in status_line else _read_values(lines[1:], columns)
    if status_line.startswith("Optimal"):
        objective = float(status_line.split()[-1])
        bound = objective - abs(objective) * SOLVER_GAP
        return SolverOutcome("optimal", values, bound, log.nodes, log.start_used)
    if status_line.startswith(("Infeasible", "Integer infeasible")):
        # CBC also says "infeasible" if it is interrupted during its preprocessing.
        if ended.interrupted:
            return SolverOutcome("stopped", None, log.bound, log.nodes)
        return SolverOutcome("infeasible", None, None, log.nodes, log.start_used)
    if status_line.startswith("Stopped"):
        return SolverOutcome("stopped", values, log.bound, log.nodes, log.start_used)
    raise SolverError(f'CBC gave an answer that is not understood: "{status_line}".')


def _arguments(task: SolverTask) -> list[str]:
    # `run_process` enforces the time limit. CBC's own is later, and only ends an orphaned CBC.
    options = {
        "timeMode": "elapsed",
        "seconds": task.clock.remaining + 10 if task.clock.remaining < 1e8 else 1e8,
        "ratioGap": SOLVER_GAP,
        "increment": 1e-9,
        "randomCbcSeed": task.seed % 2**30 + 1,  # A seed of 0 would mean the time of day.
    }
    if task.start is not None:
        options["mipStart"] = "start.txt"
    if task.plain_cbc:
        options |= {"preprocess": "off", "probingCuts": "off"}
    if task.cutoff is not None:
        options["cutoff"] = task.cutoff
    flags = []
    for name, value in options.items():
        flags += [f"-{name}", str(value)]
    return ["model.mps", *flags, "-solve", "-solution", "answer.txt"]


def _write_start(path: Path, columns: dict[str, str], start: Values) -> None:
    """Write a warm start in the format of CBC's own solution files."""
    lines = [
        f"{k} {column} {start.get(name, 0)}" for k, (name, column) in enumerate(columns.items())
    ]
    path.write_text("\n".join(["Stopped on time - objective value 0", *lines, ""]))


def _read_values(lines: list[str], columns: dict[str, str]) -> Values:
    """Read the variables' values from lines of the form: index, column, value, reduced cost."""
    names = {column: name for name, column in columns.items()}
    values = {}
    for line in lines:
        fields = line.removeprefix("**").split()
        if len(fields) >= 3 and fields[1] in names:
            values[names[fields[1]]] = float(fields[2])
    return values


SOLVER = Solver(
    name="cbc",
    title="CBC",
    explanation="COIN-OR's branch-and-cut solver, which comes with PuLP.",
    run=run,
    is_available=is_available,
)

"""The solver CBC. PuLP writes the model; this module runs CBC and reads its log and its answer."""

import functools
import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pulp.apis import coin_api

from engine.errors import SolverError
from engine.runtime.clock import Clock
from engine.runtime.operating_system import find_program, system
from engine.solvers.cbc_log import CbcLog
from engine.solvers.probe import require_solves
from engine.solvers.process import (
    FolderError,
    private_folder,
    run_process,
    seconds_to_answer,
    write_model,
)
from engine.solvers.solver import SOLVER_GAP, Solver, SolverOutcome, SolverTask, Values

NO_TIME_LIMIT = 1e8
QUICK_SHARE = 0.05
"""An answer within this share of CBC's own limit was not cut short by that limit."""


class CbcProgram(NamedTuple):
    """The path of a CBC that works, if there is one, and why the others that were tried do not."""

    path: str | None
    failures: tuple[str, ...] = ()


@functools.cache
def find_cbc() -> CbcProgram:
    """Look for a CBC that solves a tiny problem correctly.

    PuLP's own CBC is tried first, and then the one on PATH. If the temporary folder prevents the
    test, FolderError is raised, and the next call tries again.
    """
    failures = []
    candidates = (
        ("PuLP's CBC", _bundled_cbc(), "PuLP has no CBC for this machine."),
        ("The cbc on the PATH", find_program("cbc"), "There is no cbc on the PATH."),
    )
    for title, path, absence in candidates:
        if path is None:
            failures.append(absence)
            continue
        try:
            require_solves(title, functools.partial(_run, path, title=title))
        except FolderError as error:
            raise FolderError(str(error).replace(title, "CBC", 1)) from error
        except SolverError as error:
            failures.append(str(error))
        else:
            return CbcProgram(path, tuple(failures))
    return CbcProgram(None, tuple(failures))


def _bundled_cbc() -> str | None:
    """Return PuLP's CBC for this processor, or else for x86-64, which Windows on ARM emulates."""
    own = Path(os.path.normpath(coin_api.pulp_cbc_path))
    return find_program(str(own)) or find_program(str(own.parent.with_name("i64") / own.name))


def why_unavailable() -> str | None:
    """Return why no CBC runs on this machine, or None if one does.

    Without a usable temporary folder, no other solver would work either. CBC then counts as
    available, so that the run reports the real cause.
    """
    try:
        program = find_cbc()
    except FolderError:
        return None
    return None if program.path else " ".join(program.failures)


def limitation() -> str | None:
    """Return what CBC cannot do on a system without signals and terminals."""
    if system().has_signals:
        return None
    return (
        f"On {system().name}, CBC reports its progress late, and it cannot be interrupted. It "
        "usually delivers its best plan at the time limit, but stopping the run loses the plans "
        "that it has found. HiGHS has neither problem."
    )


def run(task: SolverTask) -> SolverOutcome:
    """Solve the task with CBC."""
    path = find_cbc().path
    if path is None:
        raise SolverError("CBC does not run on this machine; choose HiGHS as the solver.")
    return _run(path, task)


def _run(binary: str, task: SolverTask, title: str = "CBC") -> SolverOutcome:
    log = CbcLog()

    def on_line(line: str) -> None:
        if progress := log.read(line):
            task.on_progress(progress)

    with private_folder("CBC") as folder:
        columns = write_model(task.problem, folder, task.clock)
        if task.start is not None:
            _write_start(folder / "start.txt", columns, task.start)
        seconds = _own_time_limit(task.clock)
        if task.clock.is_over or seconds <= 0:
            return SolverOutcome("stopped")
        own_clock = Clock(seconds)
        command = [binary, *_arguments(task, seconds)]
        ended = run_process(title, command, folder, task.clock, on_line, has_own_limit=True)
        was_cut_short = ended.interrupted or own_clock.is_over
        answer = folder / "answer.txt"
        lines = []
        if ended.code == 0 and answer.exists():
            lines = answer.read_text(encoding="ascii", errors="replace").splitlines()
        if not was_cut_short:
            # CBC reports no error if the disk was too full for its answer, so test for that.
            (folder / "free-space-test").write_bytes(bytes(4096))

    if not lines and not was_cut_short:
        raise SolverError(f"{title} {ended.describe()}.")
    # Without an incumbent, the values in the answer are those of a fractional LP solution.
    status_line = lines[0] if lines else "Stopped (no integer solution)"
    values = None if "no integer solution" in status_line else _read_values(lines[1:], columns)
    if own_clock.is_over and status_line.startswith("Optimal"):
        status_line = "Stopped"  # Its own limit may have cut an LP short, so this is no proof.
    if status_line.startswith("Optimal"):
        objective = float(status_line.split()[-1])
        bound = objective - abs(objective) * SOLVER_GAP
        return SolverOutcome("optimal", values, bound, log.nodes, log.start_used)
    if status_line.startswith(("Infeasible", "Integer infeasible")):
        # CBC also says "infeasible" if it is cut short during its preprocessing.
        if was_cut_short:
            return SolverOutcome("stopped", None, log.bound, log.nodes)
        # The preprocessing has only a share of CBC's own limit, and may have used that up.
        may_be_late = not system().has_signals or own_clock.seconds > QUICK_SHARE * seconds
        if log.preprocessing_failed and may_be_late and not task.plain_cbc:
            return _run(binary, replace(task, plain_cbc=True), title)
        return SolverOutcome("infeasible", None, None, log.nodes, log.start_used)
    if status_line.startswith("Stopped"):
        return SolverOutcome("stopped", values, log.bound, log.nodes, log.start_used)
    raise SolverError(f'{title} gave an answer that is not understood: "{status_line}".')


def _own_time_limit(clock: Clock) -> float:
    """Return the seconds after which CBC ends its search by itself.

    Where `run_process` can interrupt it, this limit is later, and only ends an orphaned CBC.
    Elsewhere it is the only way to get an answer, so it comes before CBC would be killed.
    """
    if system().has_signals:
        return min(clock.remaining + 10, NO_TIME_LIMIT)
    return min(clock.remaining - 2 * seconds_to_answer(clock), NO_TIME_LIMIT)


def _arguments(task: SolverTask, seconds: float) -> list[str]:
    options = {
        "timeMode": "elapsed",
        "seconds": seconds,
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
    path.write_text("\n".join(["Stopped on time - objective value 0", *lines, ""]), "ascii")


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
    why_unavailable=why_unavailable,
    limitation=limitation,
)

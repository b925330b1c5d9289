"""The solvers on macOS and Windows. Each branch runs here, with a real child process."""

import os
import random
import sys
from pathlib import Path
from types import SimpleNamespace

import pulp
import pytest
from pulp.apis import coin_api

from engine import Notice, Settings, solve
from engine.methods.registry import METHODS
from engine.pipeline.configure import configure
from engine.runtime.clock import Clock
from engine.runtime.operating_system import LINUX, MACOS, WINDOWS, system
from engine.sectors import subproblem
from engine.solvers import cbc, highs, process
from engine.solvers.choice import choose_solver
from engine.solvers.solver import SolverTask
from tests.line import on_a_line
from tests.systems import act_as, needs_posix, needs_scip, write_program

INSTANCE = on_a_line([5, -3, 2], [-6, 4, -1])
WEAK = Settings(method="two-index", preprocess="none", cuts="none")
FOR_ANOTHER_PROCESSOR = b"\xcf\xfa\xed\xfe" + bytes(200)


@pytest.fixture(scope="module")
def real_cbc():
    if (path := cbc.find_cbc().path) is None:
        pytest.skip("No CBC runs on this machine")
    return path


@pytest.fixture
def bundled(real_cbc, tmp_path, monkeypatch):
    """The place of PuLP's CBC, which is empty. The PATH is only the empty folder `bin`."""
    path = tmp_path / "cbc" / "arm64" / "cbc"
    path.parent.mkdir(parents=True)
    (tmp_path / "bin").mkdir()
    monkeypatch.setattr(coin_api, "pulp_cbc_path", str(path))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    cbc.find_cbc.cache_clear()
    yield path
    cbc.find_cbc.cache_clear()


@pytest.fixture
def windows(real_cbc, monkeypatch):
    """Acts as Windows, with the real CBC: its output goes to a pipe, and it can only be killed."""
    act_as(WINDOWS, monkeypatch)
    monkeypatch.setattr(cbc, "find_cbc", lambda: cbc.CbcProgram(real_cbc))


@pytest.fixture
def scripted_cbc(tmp_path, monkeypatch):
    """Acts as Windows, with a script as CBC. It is killed only long after its own time limit."""

    def install(script):
        start = (
            "import sys, time; from pathlib import Path\n"
            "seconds = float(sys.argv[sys.argv.index('-seconds') + 1])\n"
            "answer = Path('answer.txt').write_text\n"
        )
        program = write_program(tmp_path / "cbc.exe", start + script)
        monkeypatch.setattr(cbc, "find_cbc", lambda: cbc.CbcProgram(str(program)))

    act_as(WINDOWS, monkeypatch)
    monkeypatch.setattr(process, "GRACE_SECONDS", 60)
    return install


def market_split():
    """A model in which solutions are easy to find, and whose proof would take days."""
    rng, problem = random.Random(1), pulp.LpProblem("market_split")
    x = [problem.add_variable(f"x{j}", cat=pulp.LpBinary) for j in range(70)]
    slack = [problem.add_variable(f"slack{i}", 0) for i in range(8)]
    problem += pulp.lpSum(slack)
    for unused in slack:
        weights = [rng.randrange(100) for _ in x]
        problem += pulp.lpDot(weights, x) + unused == sum(weights) // 2
    return problem


def is_solution(problem, values):
    for variable in problem.variables():
        variable.varValue = values.get(variable.name, 0)
    return problem.valid(1e-5)


def notices_of(result):
    return " ".join(event.message for event in result.events if isinstance(event, Notice))


def write_foreign_binary(path):
    path.write_bytes(FOR_ANOTHER_PROCESSOR)
    path.chmod(0o755)


@needs_posix
def test_a_cbc_for_another_processor_gives_way_to_the_one_on_the_path(
    bundled, real_cbc, tmp_path, monkeypatch
):
    write_foreign_binary(bundled)
    (tmp_path / "bin" / "cbc").symlink_to(real_cbc)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", "bin")  # CBC runs in another folder, where this means nothing.
    result = solve(INSTANCE, WEAK)
    assert (result.status, result.settings.solver, notices_of(result)) == ("optimal", "cbc", "")
    assert Path(cbc.find_cbc().path).parent.samefile(tmp_path / "bin")


@pytest.mark.slow
def test_with_no_cbc_that_starts_highs_is_used_and_the_notice_gives_the_true_cause(bundled):
    write_foreign_binary(bundled.with_name("cbc" + system().program_suffix))
    result = solve(INSTANCE, WEAK.replace(solver="cbc"))
    assert (result.status, result.settings.solver) == ("optimal", "highs")
    notice = notices_of(result)
    assert "so HiGHS is used. PuLP's CBC could not be started: " in notice
    assert notice.endswith("There is no cbc on the PATH.") and "folder" not in notice


@needs_posix
def test_a_cbc_that_crashes_or_answers_wrongly_is_not_used(bundled, tmp_path):
    write_program(bundled, "print('no library'); raise SystemExit(127)")
    wrong = "open('answer.txt', 'w').write('Optimal - objective value 3\\n0 X0000000 3 0')"
    write_program(tmp_path / "bin" / "cbc", wrong)
    assert cbc.why_unavailable() == (
        'PuLP\'s CBC exited with 127; its last output was "no library". '
        "The cbc on the PATH gave a wrong answer for a tiny model."
    )


@needs_posix
@pytest.mark.parametrize("processor", ["arm64", "i64"])
def test_windows_finds_cbc_exe_for_its_own_or_an_emulated_processor(
    bundled, real_cbc, monkeypatch, processor
):
    program = bundled.parent.with_name(processor) / "cbc.exe"
    program.parent.mkdir(exist_ok=True)
    program.symlink_to(real_cbc)
    act_as(WINDOWS, monkeypatch)
    assert cbc.find_cbc() == (str(program), ())


@pytest.mark.parametrize("method", [name for name in METHODS if METHODS[name].default_solver])
def test_no_method_uses_cbc_by_default_on_windows(windows, method):
    settings, notices = configure(INSTANCE, Settings(method=method))
    assert settings.solver in ("highs", "scip") and "CBC" not in " ".join(notices)


@pytest.mark.parametrize("other", [LINUX, MACOS], ids=lambda each: each.name)
def test_cbc_is_the_default_elsewhere(real_cbc, monkeypatch, other):
    monkeypatch.setattr(cbc, "find_cbc", lambda: cbc.CbcProgram(real_cbc))
    act_as(other, monkeypatch)
    assert choose_solver("cbc", is_default=True) == (cbc.SOLVER, "")


def test_cbc_can_be_chosen_on_windows_and_says_what_it_cannot_do(windows):
    result = solve(INSTANCE, WEAK.replace(solver="cbc"))
    assert (result.status, result.settings.solver) == ("optimal", "cbc")
    assert "stopping the run loses the plans" in notices_of(result)


@pytest.mark.parametrize("ending", ["stop", "time limit"])
@pytest.mark.slow
def test_highs_reports_while_it_runs_and_keeps_its_best_solution_when_killed(windows, ending):
    problem, reports = market_split(), []

    def has_reported():
        return any(each.values for each in reports) and any(r.bound is not None for r in reports)

    def on_progress(progress):
        reports.append(progress)
        if ending == "time limit" and has_reported():
            clock.time_limit = clock.seconds

    clock = Clock(600, has_reported if ending == "stop" else None)
    outcome = highs.run(SolverTask(problem, clock, on_progress=on_progress))
    assert outcome.status == "stopped" and outcome.bound is not None
    assert outcome.values == [each.values for each in reports if each.values][-1]
    assert is_solution(problem, outcome.values)


def test_a_sector_step_on_highs_begins_only_when_its_process_has_started(
    windows, tmp_path, monkeypatch
):
    """The stand-in takes longer to start than a step lasts, reports one solution, and hangs."""
    (program := tmp_path / "slow_highs.py").write_bytes(
        b"import time; time.sleep(0.3)\n"
        b'print(\'{"nodes": 0, "values": {"X0000000": 1}}\', flush=True); time.sleep(3600)'
    )
    monkeypatch.setattr(highs, "PROGRAM", program)
    monkeypatch.setattr(subproblem, "MAX_START_SECONDS", 3000)
    monkeypatch.setattr(subproblem, "encode", lambda model, plan: None)
    model = SimpleNamespace(task=lambda clock, *_: SolverTask(market_split(), clock))
    settings = Settings(method="sectors", solver="highs", step_seconds=0.1)
    outcome = subproblem._run_solver(model, None, settings, Clock())
    assert outcome.status == "stopped" and list(outcome.values.values()) == [1]


@pytest.mark.slow
def test_cbc_delivers_its_best_solution_at_the_time_limit_on_windows(windows, monkeypatch):
    monkeypatch.setattr(process, "GRACE_SECONDS", 60)  # For a busy machine.
    problem = market_split()
    outcome = cbc.run(SolverTask(problem, Clock(3)))
    assert outcome.status == "stopped" and is_solution(problem, outcome.values)


@needs_posix
def test_on_windows_cbcs_own_limit_comes_before_that_of_the_run(scripted_cbc):
    scripted_cbc("answer(f'Stopped on time - objective value 1\\n0 X0000000 {seconds} 0')")
    outcome = cbc.run(SolverTask(market_split(), Clock(1000)))
    (seconds,) = outcome.values.values()
    assert 700 < seconds < 1000 - 60


@needs_posix
@pytest.mark.parametrize("claim", ["Integer infeasible", "Optimal"])
def test_a_claim_that_cbc_makes_at_its_own_time_limit_is_no_proof(scripted_cbc, monkeypatch, claim):
    monkeypatch.setattr(cbc, "_own_time_limit", lambda clock: 0.05)
    scripted_cbc(f"time.sleep(seconds); answer('{claim} - objective value 7')")
    outcome = cbc.run(SolverTask(market_split(), Clock()))
    assert (outcome.status, outcome.bound) == ("stopped", None)


@needs_posix
@pytest.mark.parametrize("truth", ["Optimal", "Infeasible"])
@pytest.mark.parametrize(("other", "quick_share"), [(WINDOWS, 1), (MACOS, 0)])
def test_an_infeasibility_from_cbcs_preprocessing_is_checked_on_windows_or_if_it_came_late(
    scripted_cbc, monkeypatch, other, quick_share, truth
):
    act_as(other, monkeypatch)
    monkeypatch.setattr(cbc, "QUICK_SHARE", quick_share)
    scripted_cbc(
        "print('Pre-processing says infeasible or unbounded')\n"
        f"claim = '{truth}' if '-preprocess' in sys.argv else 'Integer infeasible'\n"
        "answer(claim + ' - objective value 7')"
    )
    assert cbc.run(SolverTask(market_split(), Clock())).status == truth.lower()


@needs_posix
def test_stop_kills_a_silent_cbc_on_windows_and_keeps_the_warm_start(scripted_cbc, tmp_path):
    started = tmp_path / "started"
    scripted_cbc(f"print('Cbc0012I'); Path({str(started)!r}).touch(); time.sleep(3600)")
    result = solve(INSTANCE, WEAK.replace(solver="cbc", time_limit=3000), None, started.exists)
    assert (result.status, result.ending) == ("feasible", "stopped")
    assert result.lower_bound == result.root_bound


@needs_posix
@pytest.mark.parametrize(("other", "arrived"), [(MACOS, ["a plan"]), (WINDOWS, [])])
def test_a_buffered_log_arrives_only_through_a_terminal(tmp_path, monkeypatch, other, arrived):
    act_as(other, monkeypatch)
    script = (
        "import signal, time; signal.signal(signal.SIGINT, signal.SIG_DFL)\n"
        "print('a plan'); open('printed', 'w').close(); time.sleep(3600)"
    )
    command, lines = [str(write_program(tmp_path / "solver", script))], []

    def should_stop():
        return (tmp_path / "printed").exists() and len(lines) == len(arrived)

    ended = process.run_process("It", command, tmp_path, Clock(90, should_stop), lines.append)
    assert ended.interrupted and lines == arrived


@needs_posix
def test_a_solver_runs_on_a_pipe_if_no_terminal_is_free(tmp_path, monkeypatch):
    def none_free():
        raise OSError("out of pty devices")

    monkeypatch.setattr(os, "openpty", none_free)
    command, lines = [sys.executable, "-c", "print('done')"], []
    ended = process.run_process("It", command, tmp_path, Clock(), lines.append)
    assert (ended.code, lines) == (0, ["done"])


@needs_posix
@needs_scip
def test_a_temporary_folder_that_scip_could_not_open_on_windows_is_named(tmp_path, monkeypatch):
    (folder := tmp_path / "Zoë").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    act_as(WINDOWS, monkeypatch)
    result = solve(INSTANCE, WEAK.replace(solver="scip"))
    assert (result.status, result.ending) == ("feasible", "failed")
    assert "not in the English alphabet. Set TEMP to another folder" in result.message

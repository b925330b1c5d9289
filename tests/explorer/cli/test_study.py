import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest

from tests.explorer.made_up import eventually
from tests.systems import needs_posix

ROOT = Path(__file__).parents[3]
STUDY = """
instances = ["line.txt"]
seeds = [0, 1, 2]

[[config]]
name = "ARF, no cuts"
method = "arf"
cuts = "none"
capacity = "file"

[[config]]
name = "Slow"
method = "alns"
iterations = 1000000000
time_limit = 0.7
"""


def start(*more):
    command = [sys.executable, "-m", "explorer.cli", "study", "s.toml", "--output", "out", *more]
    variables = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.Popen(command, env=variables, stderr=subprocess.PIPE, text=True)


def stored():
    file = Path("out/results.jsonl")
    return file.read_text().splitlines()[1:] if file.exists() else []


def has_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@needs_posix
@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM"])
@pytest.mark.slow
def test_killed_and_started_again_it_loses_nothing_and_repeats_nothing(mpdptw, name):
    how = signal.Signals[name]
    Path("s.toml").write_text(STUDY)
    with start("--workers", "1") as process:
        eventually(lambda: len(stored()) >= 2)
        workers = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(how)
    assert process.returncode == (130 if how == signal.SIGTERM else -how)
    assert workers and eventually(lambda: all(map(has_gone, workers)))
    before = stored()
    assert 2 <= len(before) < 6

    again = mpdptw("study", "s.toml", "--output", "out", "--workers", 1)
    assert again.status == 0
    assert f"{len(before)} of 6 runs are stored already" in again.err
    assert stored()[: len(before)] == before and len(stored()) == 6
    assert again.out.splitlines()[2].split()[0] == "Configuration"

    table = pd.read_csv("out/results.csv")
    assert list(table["config"]) == ["ARF, no cuts"] * 3 + ["Slow"] * 3
    assert list(table["seed"]) == [0, 1, 2] * 2 and set(table["instance"]) == {"line"}
    flags = "--method", "arf", "--cuts", "none", "--capacity", "file", "--json"
    alone = mpdptw("solve", "line.txt", *flags).json
    for key in (
        "status",
        "objective",
        "distance",
        "vehicles",
        "lower_bound",
        "lp_bound",
        "root_bound",
    ):
        assert table[key][0] == pytest.approx(alone[key])
    assert list(table["objective"]) == [10] * 3 + [8] * 3
    assert json.loads(table["settings"][1])["seed"] == 1
    assert "pulp" in table["versions"][0] and table["cores"][0] >= 1
    manual = (ROOT / "docs" / "studies.md").read_text(encoding="utf-8")
    assert [column for column in table.columns if f"`{column}`" not in manual] == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("nothing --output out", "no file or study called 'nothing'"),
        ("aziez-table-2 --output out", "needs the published instances"),
        ("aziez-table-2 --output out --data .", "No instance matches 'mpdptw/"),
        ("s.toml --output out --data nowhere", "no folder nowhere"),
        ("s.toml --output line.txt", "it is a file"),
        ("s.toml --output out --workers 0", "number of workers is 0"),
        ("s.toml --output out --time-limit -1", "time limit cannot be"),
        ("s.toml --output out --only x", "has a name like 'x'"),
        ("s.toml --output out --quick", "no quick form"),
        ("line.txt --output out", "not valid TOML"),
    ],
)
def test_bad_input_is_named_before_anything_is_written(mpdptw, monkeypatch, arguments, cause):
    monkeypatch.delenv("MPDPTW_BENCHMARKS", raising=False)
    Path("s.toml").write_text(STUDY)
    outcome = mpdptw("study", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert not Path("out").exists()

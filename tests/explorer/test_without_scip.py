"""Without PySCIPOpt, everything runs on another solver and says so."""

import json
import os
import subprocess
import sys

import pytest

from engine import read_instance, solve
from sample_data import SAMPLES

pytestmark = pytest.mark.slow
CAUSE = "The package PySCIPOpt is not installed"


@pytest.fixture(scope="module")
def seen(tmp_path_factory, pytestconfig):
    """What without_scip.py saw. The import fails in its process, and in all that it starts."""
    folder = tmp_path_factory.mktemp("without_scip")
    (folder / "sitecustomize.py").write_bytes(b"import sys; sys.modules['pyscipopt'] = None")
    path = os.pathsep.join([str(folder), str(pytestconfig.rootpath)])
    command = [sys.executable, "-m", "tests.explorer.without_scip"]
    subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONPATH": path}, check=True)
    return json.loads((folder / "seen.json").read_bytes())


@pytest.mark.parametrize(
    "name", ["by name", "auto with ride limits", "auto with depots", "sectors"]
)
def test_a_run_that_wanted_scip_uses_another_solver_and_says_why(seen, name):
    run = seen[name]
    assert run["status"] == ("feasible" if name == "sectors" else "optimal")
    assert run["solver"] in ("cbc", "highs") and CAUSE in " ".join(run["notices"])


def test_the_answers_are_the_same(seen):
    optimum = solve(read_instance(SAMPLES["tiny"].path)).objective
    assert seen["by name"]["objective"] == pytest.approx(optimum)
    assert seen["validity"] == "valid"


def test_list_and_doctor_say_that_it_is_missing(seen):
    listed, tested = seen["list"]["solvers"][-1], seen["doctor"]["solvers"][-1]
    assert (listed["name"], listed["available"], tested["works"]) == ("scip", False, False)
    assert CAUSE in listed["note"] and CAUSE in tested["message"]
    assert not seen["doctor"]["optional"][0]["available"] and seen["doctor"]["errors"] == []


def test_a_study_records_the_solver_that_was_really_used(seen):
    row = seen["study"]
    assert row["status"] == "optimal" and row["solver"] in ("cbc", "highs")
    assert CAUSE in row["notices"]


def test_the_app_says_that_there_is_no_tree_and_never_chooses_scip_itself(seen):
    assert seen["search_page"]["optimal"] and seen["opened with"] is None
    for text in (" ".join(seen["search_page"]["notices"]), *seen["panels"].values()):
        assert CAUSE in text and "no tree is shown" in text

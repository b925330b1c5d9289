"""A wheel and a git URL, each installed outside the checkout, solve and open the app."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from engine import Settings, read_instance, solve
from explorer.figures.formatting import format_cost
from sample_data import DEFAULT_SAMPLE, SAMPLES
from tests.explorer.browser.server import serving
from tests.packaging.installing import build_wheel, git_url, install_tool

pytestmark = [pytest.mark.browser, pytest.mark.slow, pytest.mark.package_index]
BECOME = ["-c", "import os, sys; os.execv(sys.argv[1], sys.argv[1:])"]
"""With these arguments, the tests' Python replaces itself by the program that follows."""


@pytest.mark.parametrize("make_source", [build_wheel, git_url], ids=["wheel", "git"])
def test_a_new_installation_solves_in_the_app_and_in_a_terminal(visit, tmp_path, make_source):
    optimum = solve(read_instance(SAMPLES[DEFAULT_SAMPLE].path), Settings()).objective
    (tmp_path / "source").mkdir()
    mpdptw = install_tool(make_source(tmp_path / "source"), tmp_path)
    shutil.rmtree(tmp_path / "source")
    alone = {"PYTHONPATH": ""}

    def answer_to(*arguments):
        command = [mpdptw, *arguments, "--json"]
        return json.loads(subprocess.check_output(command, cwd=tmp_path, env=os.environ | alone))

    paths = [Path(sample["path"]) for sample in answer_to("list")["samples"]]
    assert paths and all(path.is_file() and path.is_relative_to(tmp_path) for path in paths)
    solved = answer_to("solve", DEFAULT_SAMPLE)
    assert (solved["status"], solved["objective"]) == ("optimal", pytest.approx(optimum))

    arguments = [*BECOME, mpdptw, "app", "--no-browser"]
    with (
        serving(arguments, "--port", tmp_path, tmp_path / "log", **alone) as server,
        visit(server) as visitor,
    ):
        visitor.open()
        visitor.trace("map", "fractional arcs")
        visitor.press("Solve")
        expect(visitor.status).to_contain_text("proven optimal")
        expect(visitor.number("objective")).to_have_text(format_cost(optimum))
    shutil.rmtree(tmp_path / "tools")  # It is large, and pytest keeps the folders of past runs.

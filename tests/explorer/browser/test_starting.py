"""Both ways of starting the app keep it private and themed. It works before it is compiled."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from filelock import FileLock
from playwright.sync_api import expect

from engine import read_instance, solve
from explorer.figures.formatting import format_cost
from explorer.figures.palette import INK
from explorer.state.choices import START
from sample_data import SAMPLES
from tests.explorer.browser.server import ROOT, serving

pytestmark = [pytest.mark.browser, pytest.mark.slow]
CACHE = "from engine.runtime.kernel_cache import cache_root; print(cache_root())"


def expect_private_and_themed(visit, server):
    listening = [c for c in server.process.net_connections() if c.status == psutil.CONN_LISTEN]
    assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}
    with visit(server) as visitor:
        visitor.open()
        visitor.trace("map", "fractional arcs")
        expect(visitor.number("lp-bound")).to_have_css("color", "rgb({}, {}, {})".format(*rgb(INK)))
        visitor.go_to("Routes")
        expect(visitor.chart("stops")).to_contain_text("Press Solve")


def rgb(colour):
    return bytes.fromhex(colour.removeprefix("#"))


def test_the_command_needs_no_configuration(visit, server):
    expect_private_and_themed(visit, server)
    assert server.address.rstrip("/") in server.log.read_text()


def test_streamlit_runs_the_script_of_a_checkout(visit, tmp_path):
    arguments = ["-m", "streamlit", "run", "streamlit_app.py", "--server.headless", "true"]
    with serving(arguments, "--server.port", ROOT, tmp_path / "log") as server:
        expect_private_and_themed(visit, server)


def test_with_an_empty_cache_a_small_instance_works_and_a_large_one_shows_progress(visit, tmp_path):
    arguments = ["-m", "explorer.cli", "app", "--no-browser"]
    variables = {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    root = subprocess.check_output([sys.executable, "-c", CACHE], env=os.environ | variables)
    # As long as this test holds the compiler's lock, the cache stays empty.
    with (
        FileLock(Path(os.fsdecode(root).strip(), "compiler.lock")),
        serving(arguments, "--port", tmp_path, tmp_path / "log", **variables) as server,
        visit(server) as visitor,
    ):
        visitor.open()
        bound = solve(read_instance(SAMPLES["classroom"].path), START.replace(root_only=True))
        expect(visitor.number("lp-bound")).to_have_text(format_cost(bound.lp_bound))
        visitor.open("?sample=clustered-50", until="Waiting until the solver is compiled")
        expect(visitor.shown(".st-key-compiler")).to_contain_text("is being compiled (0%)")
        visitor.press("Stop")
        expect(visitor.status).to_contain_text("Stopped")

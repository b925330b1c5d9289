"""Both ways of starting the app keep it to this machine, and give it the theme."""

import psutil
import pytest
from playwright.sync_api import expect

from explorer.figures.palette import INK
from tests.explorer.browser.server import ROOT, serving

pytestmark = [pytest.mark.browser, pytest.mark.slow]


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

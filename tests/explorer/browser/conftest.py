"""A server and a browser for all these tests, and a fresh, watched tab for each."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect, sync_playwright

from sample_data import SAMPLES
from tests.explorer.browser.server import serving
from tests.explorer.browser.visitor import SCREENS, Visitor

TIMEOUT_MS = 120_000
"""Only so that a failure does not hang. The first test may have to wait for the compiler."""


@pytest.fixture(scope="package")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("MPDPTW_REQUIRE_BROWSER") == "1" else pytest.skip
        give_up(f"There is no Chromium on the PATH: looked for {', '.join(names)}")
    expect.set_options(timeout=TIMEOUT_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    """`mpdptw app`, started in a folder that has no Streamlit configuration."""
    folder = tmp_path_factory.mktemp("server")
    data = folder / "data"
    data.mkdir()
    for path in (data / "mine.txt", folder / "outside.txt"):
        shutil.copy(SAMPLES["tiny"].path, path)
    arguments = ["-m", "explorer.cli", "app", "--no-browser", "--data", data]
    arguments += ["--tiles", "http://127.0.0.1:1/tiles/{z}/{x}/{y}"]  # A test answers for it.
    with serving(arguments, "--port", folder, folder / "log") as running:
        yield running


@pytest.fixture
def visit(browser):
    """Each visit must end with no console error, no other host asked, and no traceback."""

    @contextmanager
    def visiting(server, **options):
        asked, logged = [], len(server.log.read_text())
        with browser.new_context(**SCREENS["projector"] | options) as context:
            context.set_default_timeout(TIMEOUT_MS)
            page = context.new_page()
            visitor = Visitor(page, server.address)
            page.on("request", lambda request: asked.append(request.url))
            page.on("websocket", lambda socket: asked.append(socket.url.replace("ws", "http", 1)))
            yield visitor
            expect(page.get_by_test_id("stException"), server.log.read_text()).to_have_count(0)
        ours = (server.address, f"blob:{urljoin(server.address, '/')}", "data:")
        assert asked
        assert [address for address in asked if not address.startswith(ours)] == []
        assert visitor.errors == []
        assert "Traceback" not in server.log.read_text()[logged:]

    return visiting


@pytest.fixture
def visitor(visit, server):
    with visit(server) as visitor:
        yield visitor


@pytest.fixture(params=SCREENS)
def any_screen(request, visit, server):
    """A visitor at a projector and then one with a phone, so the test runs twice."""
    with visit(server, **SCREENS[request.param]) as visitor:
        yield visitor


@pytest.fixture
def phone(visit, server):
    with visit(server, **SCREENS["phone"]) as visitor:
        yield visitor

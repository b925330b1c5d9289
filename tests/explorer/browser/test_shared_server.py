"""A server with the limits of --share, though on loopback: privacy, and faults in mid-solve."""

import signal
from contextlib import ExitStack, contextmanager, suppress

import psutil
import pytest
from playwright.sync_api import expect

from explorer.figures.formatting import MISSING
from explorer.jobs.limits import SEARCHES
from sample_data import SAMPLES
from tests.explorer.browser.server import serving
from tests.explorer.jobs.test_pool import is_gone
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]
HARD = "method=three-index&time-limit=9999"
FILE = SAMPLES["without-long-25"].path.read_bytes()


@contextmanager
def shared_server(folder):
    (temporary := folder / "Zoë's temp").mkdir()
    (data := folder / "données du cours").mkdir()
    (folder / "private.txt").write_bytes(FILE)
    (data / "link.txt").symlink_to(folder / "private.txt")
    arguments = ["-m", "explorer.cli", "app", "--no-browser", "--data", data, "--max-time", 600]
    variables = {"MPDPTW_SHARE": "1", "TMPDIR": str(temporary)}
    with serving(arguments, "--port", folder, folder / "log", **variables) as server:
        yield server
    assert not list(temporary.iterdir())


@pytest.fixture(scope="module")
def shared(browser, tmp_path_factory):
    with shared_server(tmp_path_factory.mktemp("shared")) as server:
        yield server


def cbc_of(server):
    with suppress(psutil.Error):
        found = server.process.children(recursive=True)
        return [each for each in found if "cbc" in each.name() and "-mipStart" in each.cmdline()]


def search_an_upload(visitor, server, seed):
    """Returns the cost of the first plan, and the CBC that is at work."""
    visitor.open(f"?{HARD}&seed={seed}")
    visitor.upload("mine.txt", FILE)
    eventually(lambda: visitor.parameters.get("upload"))
    visitor.press("Solve")
    expect(visitor.status).to_contain_text("Searching with CBC")
    expect(visitor.number("objective")).not_to_have_text(MISSING)
    return visitor.number("objective").inner_text(), eventually(lambda: cbc_of(server))[0]


def assert_kept(visitor, cost):
    def value(text):
        return float(text.replace(",", ""))

    assert value(visitor.number("objective").inner_text()) <= value(cost)


def test_no_file_outside_the_data_folder_opens_and_the_time_is_capped(visit, shared):
    with visit(shared) as visitor:
        for name in ("../private.txt", "link.txt", str(shared.log.with_name("private.txt"))):
            visitor.open(f"?file={name}&time-limit=9999")
            expect(visitor.messages).to_contain_text("There is no file")
        expect(visitor.messages).to_contain_text("limits each run to 600 seconds")
        visitor.tab("Instance")
        expect(visitor.text("20MB per file")).to_be_visible()


def test_a_reload_finds_the_run_and_another_visitor_neither_sees_nor_stops_it(visit, shared):
    with visit(shared) as mine, visit(shared) as theirs:
        cost, cbc = search_an_upload(mine, shared, 1)
        theirs.page.goto(mine.page.evaluate("location.href"))
        expect(theirs.messages).to_contain_text("upload it again")
        theirs.page.get_by_role("combobox", name="Instance").click()
        expect(theirs.page.get_by_role("option", name="Classroom")).to_be_visible()
        expect(theirs.page.get_by_role("option", name="mine.txt")).to_have_count(0)
        theirs.page.keyboard.press("Escape")
        theirs.shown(".st-key-stop button").dispatch_event("click")

        mine.page.reload()
        expect(mine.status).to_contain_text("Searching with CBC")
        assert cbc.is_running()
        mine.press("Stop")
        expect(mine.status).to_contain_text("stopped")
        assert_kept(mine, cost)
        assert is_gone(cbc.pid)


def test_a_waiting_visitor_sees_their_place_and_then_their_result(visit, shared):
    with ExitStack() as stack:
        busy = [stack.enter_context(visit(shared)) for _ in range(SEARCHES)]
        for seed, visitor in enumerate(busy, 20):
            visitor.open(f"?sample=without-long-25&{HARD}&seed={seed}&solve=1", "Searching with")
        waiting = stack.enter_context(visit(shared))
        waiting.open("?sample=tiny&seed=7&solve=1", "number 1 in the queue")
        waiting.press("Stop")
        expect(waiting.status).to_contain_text("Stopped")
        waiting.press("Solve")
        expect(waiting.status).to_contain_text("number 1 in the queue")
        for visitor in busy:
            visitor.press("Stop")
        expect(waiting.status).to_contain_text("proven optimal")


@pytest.mark.parametrize(
    ("victim", "words"), [("cbc", "CBC was killed"), ("worker", "was killed by")]
)
def test_a_killed_process_costs_only_the_proof(visit, shared, victim, words):
    with visit(shared) as visitor:
        cost, cbc = search_an_upload(visitor, shared, len(victim))
        (cbc if victim == "cbc" else cbc.parent()).kill()
        expect(visitor.status).to_contain_text(words)
        assert_kept(visitor, cost)
        eventually(lambda: is_gone(cbc.pid))
        visitor.choose("Instance", "Tiny")
        visitor.press("Solve")
        expect(visitor.status).to_contain_text("proven optimal")


def test_a_closed_tab_ends_its_run_and_its_link_brings_back_the_best_plan(visit, shared):
    with visit(shared) as visitor:
        cost, cbc = search_an_upload(visitor, shared, 9)
        link = visitor.page.evaluate("location.href")
        visitor.page.goto("about:blank")
        eventually(lambda: is_gone(cbc.pid))
        visitor.page.wait_for_timeout(1500)
        visitor.page.goto(link)
        expect(visitor.status).to_contain_text("since its tab had closed")
        assert_kept(visitor, cost)


def test_ctrl_c_in_mid_solve_leaves_no_process_and_no_file(visit, tmp_path):
    with shared_server(tmp_path) as server:
        with visit(server) as visitor:
            search_an_upload(visitor, server, 0)
        family = server.process.children(recursive=True)
        server.process.send_signal(signal.SIGINT)
        eventually(lambda: all(is_gone(each.pid) for each in (server.process, *family)))
    assert len(family) >= 2 and "Traceback" not in server.log.read_text()

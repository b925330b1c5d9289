"""Behind a proxy or under another name, the app works, has its limits, and uses no network."""

import os
import socket
import subprocess
import sys
from dataclasses import replace
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from explorer.state.upload_store import COOKIE
from tests.engine.formats.table_files import PLANAR
from tests.explorer.browser.nginx import PUBLIC_NAME, manual_configuration, proxied
from tests.explorer.browser.server import ROOT, serving
from tests.explorer.jobs.test_pool import is_gone
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]
COMMANDS = {
    "mpdptw": ("-m explorer.cli app --no-browser", "--port"),
    "streamlit": ("-m streamlit run streamlit_app.py --server.headless true", "--server.port"),
}
HOST_LINE = "proxy_set_header Host $http_host;"
only_with_the_command = pytest.mark.parametrize("hosted", ["mpdptw"], indirect=True)


def offline(folder):
    """The variables with which a process, and each of its children, cannot use the network."""
    path = os.pathsep.join(map(str, (Path(__file__).with_name("offline"), ROOT)))
    return {"PYTHONPATH": path, "NETWORK_LOG": str(folder / "network")}


def network_uses(folder):
    lines = (folder / "network").read_text().splitlines()
    assert "watching" in lines
    return [line for line in lines if line != "watching"]


@pytest.fixture(scope="module", params=COMMANDS)
def hosted(request, browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hosted")
    arguments, port_flag = COMMANDS[request.param]
    variables = offline(folder) | {
        "STREAMLIT_SERVER_CORS_ALLOWED_ORIGINS": "http://named.localhost"
    }
    with serving(arguments.split(), port_flag, ROOT, folder / "log", **variables) as server:
        yield server
        family = server.process.children(recursive=True)
    assert network_uses(folder) == []
    eventually(lambda: all(is_gone(each.pid) for each in family))
    assert "Traceback" not in server.log.read_text()


def is_accepted(server, origin, **headers):
    address = urlsplit(server.address)
    with socket.create_connection((address.hostname, address.port)) as tcp:
        try:
            stream = f"ws://{address.netloc}/_stcore/stream"
            with connect(
                stream, sock=tcp, origin=origin, additional_headers=headers, open_timeout=90
            ):
                return True
        except InvalidStatus as refusal:
            assert refusal.response.status_code == 403
            return False


def expect_limits(visitor, *, shared):
    visitor.open("?sample=tiny&time-limit=9999")
    visitor.tab("Instance")
    expect(visitor.text(f"{20 if shared else 100}MB per file")).to_be_visible()
    eventually(lambda: visitor.parameters.get("time-limit") == ("120" if shared else "9999"))


def test_the_watch_on_the_network_notes_and_blocks_a_connection(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as mock:
        address = mock.getsockname()
        command = [sys.executable, "-c", f"import socket; socket.create_connection({address})"]
        run = subprocess.run(command, env=os.environ | offline(tmp_path), capture_output=True)
    assert b"blocks the network" in run.stderr
    assert network_uses(tmp_path) == [f"socket.connect {address}"]


def test_a_page_of_another_site_is_refused_without_a_look_up(hosted):
    assert is_accepted(hosted, hosted.address.rstrip("/"))
    assert is_accepted(hosted, "http://named.localhost")
    other = "http://other.localhost"
    assert is_accepted(hosted, other, **{"X-Forwarded-Host": "other.localhost"})
    assert not is_accepted(hosted, other, **{"X-Forwarded-Host": PUBLIC_NAME})
    assert not is_accepted(hosted, other)
    assert not is_accepted(hosted, "null")
    assert hosted.log.read_text().count(f"refused a page from '{other}'") == 1
    assert network_uses(hosted.log.parent) == []


def test_only_a_direct_visitor_is_free_of_the_shared_limits(visit, hosted):
    renamed = replace(hosted, address=hosted.address.replace("127.0.0.1", PUBLIC_NAME))
    for server, shared in ((renamed, True), (hosted, False)):
        with visit(server) as visitor:
            expect_limits(visitor, shared=shared)


def test_under_a_base_path_pages_links_uploads_and_downloads_work(visit, hosted, tmp_path):
    with proxied(hosted, tmp_path, manual_configuration()) as public, visit(public) as visitor:
        page = visitor.page
        expect_limits(visitor, shared=True)
        # Blank lines make the file larger than nginx allows by default.
        visitor.upload("orders.csv", PLANAR + (" " * 999 + "\n") * 1500)
        eventually(lambda: visitor.parameters.get("upload") == "orders.csv")
        visitor.press("Solve")
        expect(visitor.status).to_contain_text("proven optimal")
        visitor.tab("Repeat and download")
        assert '"optimal"' in visitor.download(lambda: visitor.press("Run")).read_text("utf-8")
        handout = visitor.download(lambda: visitor.press("Handout")).read_text("utf-8")
        assert handout.startswith("<!doctype html>") and "orders" in handout

        visitor.go_to("Routes")
        page.wait_for_url(f"{public.address}routes?*upload=orders.csv*")
        page.reload()
        visitor.trace("route-map", "stops")
        assert visitor.parameters["upload"] == "orders.csv"
        visitor.go_to("Solve")
        page.wait_for_url(lambda url: url.startswith(f"{public.address}?") and "orders.csv" in url)
        paths = [each["path"] for each in page.context.cookies() if each["name"] == COOKIE]
        assert paths == ["/mpdptw"]

        # A link that lacks the last slash, or has one too many, is redirected within the base path.
        for typed, reached in (("/mpdptw", "/mpdptw/"), ("/mpdptw/cuts/", "/mpdptw/cuts")):
            connection = HTTPConnection("127.0.0.1", urlsplit(public.address).port)
            connection.request("GET", f"{typed}?sample=tiny")
            with connection.getresponse() as response:
                assert urlsplit(response.headers["location"])[2:4] == (reached, "sample=tiny")


@only_with_the_command
def test_a_proxy_that_replaces_the_host_works_if_it_forwards_it(visit, hosted, tmp_path):
    line = "proxy_set_header X-Forwarded-Host $http_host;"
    location = manual_configuration().replace(HOST_LINE, line)
    assert line in location
    with proxied(hosted, tmp_path, location) as public, visit(public) as visitor:
        expect_limits(visitor, shared=True)


@only_with_the_command
def test_a_proxy_that_loses_the_host_is_explained_on_the_page(browser, hosted, tmp_path):
    location = manual_configuration().replace(HOST_LINE, "")
    with proxied(hosted, tmp_path, location) as public, browser.new_page() as page:
        page.goto(public.address)
        expect(page.get_by_role("dialog")).to_contain_text(HOST_LINE)
    assert HOST_LINE in hosted.log.read_text()
    assert network_uses(hosted.log.parent) == []


@only_with_the_command
def test_the_server_itself_refuses_an_upload_above_the_shared_limit(visit, hosted):
    """A direct visitor's upload is sent again with larger files, and as if through a proxy."""
    with visit(hosted) as visitor:
        visitor.open("?sample=tiny")
        with visitor.page.expect_request("**/upload_file/**") as sent:
            visitor.upload("orders.csv", PLANAR)
        kept = ("cookie", "origin", "x-xsrftoken")
        headers = {name: sent.value.all_headers()[name] for name in kept}
        headers["content-type"] = "multipart/form-data; boundary=edge"
        head = b'--edge\r\nContent-Disposition: form-data; name="f"; filename="f.csv"\r\n\r\n'
        address = urlsplit(sent.value.url)

        def status_of(megabytes, **more):
            connection = HTTPConnection(address.netloc)
            body = head + b"x" * megabytes * 10**6 + b"\r\n--edge--\r\n"
            connection.request("PUT", f"{address.path}-again", body, headers | more)
            with connection.getresponse() as response:
                return response.status

        assert status_of(22) == 204
        assert status_of(20, via="1.1 proxy") == 204
        assert status_of(22, via="1.1 proxy") == 413

import pytest

from explorer.state.connection import forwarded_host, is_allowed_page, is_direct


def headers(host, origin=None, **others):
    named = {name.replace("_", "-"): value for name, value in others.items()}
    return {"host": host, "origin": origin or f"http://{host}", **named}


@pytest.mark.parametrize("host", ["127.0.0.1:8501", "localhost:8501", "[::1]:8501"])
def test_a_browser_on_this_machine_is_direct(host):
    assert is_direct(headers(host), 8501, f"http://{host}/cuts")


def test_the_usual_port_need_not_be_written():
    assert is_direct(headers("localhost"), 80)
    assert is_direct(headers("localhost", "https://localhost"), 443)
    assert not is_direct(headers("localhost"), 443)


@pytest.mark.parametrize(
    "sent",
    [
        headers("example.edu:8501"),
        headers("localhost.example.edu:8501"),
        headers("localhost:8080"),
        headers("localhost"),
        headers("localhost:port"),
        headers("[:8501"),
        headers("127.0.0.1:8501", "https://example.edu"),
        headers("127.0.0.1:8501", "http://127.0.0.1:8080"),
        headers("127.0.0.1:8501", "null"),
        headers("127.0.0.1:8501", X_Forwarded_For="127.0.0.1"),
        headers("127.0.0.1:8501", x_real_ip="127.0.0.1"),
        headers("127.0.0.1:8501", forwarded="for=unknown"),
        headers("127.0.0.1:8501", via="1.1 proxy"),
        {"host": "127.0.0.1:8501"},
        {},
    ],
    ids=str,
)
def test_any_sign_of_a_proxy_or_another_name_counts(sent):
    assert not is_direct(sent, 8501)


def test_the_address_of_the_page_shows_a_proxy_that_rewrites_every_header():
    assert not is_direct(headers("127.0.0.1:8501"), 8501, "https://example.edu/mpdptw")


def test_the_forwarded_host_is_the_one_that_the_first_proxy_saw():
    assert forwarded_host({"x-forwarded-host": "example.edu:8443, inner"}) == "example.edu:8443"
    assert forwarded_host({}) is None


@pytest.mark.parametrize(
    ("page", "host", "allowed", "expected"),
    [
        ("https://example.edu", "example.edu", [], True),
        ("http://localhost:8080", "127.0.0.1:8501", [], True),
        ("https://example.edu", "127.0.0.1:8501", ["https://example.edu"], True),
        ("https://example.edu", "127.0.0.1:8501", ["example.edu"], True),
        ("https://example.edu", "127.0.0.1:8501", ["https://example.org"], False),
        ("https://example.edu:8443", "example.edu", [], False),
        ("null", "example.edu", [], False),
        ("http://[", "example.edu", [""], False),
        ("", None, [""], False),
    ],
)
def test_only_the_servers_own_pages_and_named_ones_are_allowed(page, host, allowed, expected):
    assert is_allowed_page(page, host, allowed) is expected

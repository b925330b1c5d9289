"""What the headers of a request say about the way in which a browser reached the server.

The functions take headers that can be looked up by their names in lower case.
"""

from collections.abc import Collection, Mapping
from urllib.parse import urlsplit

LOOPBACK_NAMES = ("127.0.0.1", "localhost", "::1")
PROXY_HEADERS = (
    "forwarded",
    "via",
    "x-forwarded-",
    "x-original-",
    "x-real-ip",
    "cf-connecting-ip",
    "true-client-ip",
)
"""The beginnings of the names of headers that proxies add."""


def is_direct(headers: Mapping[str, str], port: int, page_address: str | None = None) -> bool:
    """Return whether a browser asked for this machine's own name and `port`, with no proxy between.

    The request must be one in which browsers name their origin: a WebSocket or an upload.
    `page_address` is the address that the browser shows, if that is known.
    """
    if any(name.lower().startswith(PROXY_HEADERS) for name in headers):
        return False
    addresses = [f"//{headers.get('host', '')}", headers.get("origin", "")]
    if page_address:
        addresses.append(page_address)
    return all(_is_own_address(address, port) for address in addresses)


def forwarded_host(headers: Mapping[str, str]) -> str | None:
    """Return the host that the browser asked for, if a proxy has passed it on separately.

    A web page cannot add this header to a WebSocket, so another site cannot use it to get in.
    """
    first_proxy = headers.get("x-forwarded-host", "").partition(",")[0]
    return first_proxy.strip() or None


def is_allowed_page(address: str, host: str | None, allowed: Collection[str]) -> bool:
    """Return whether the page at `address` may connect to the server that it knows as `host`.

    It may if it came from that host, from this machine, or from a host in `allowed`, which holds
    addresses or bare names.
    """
    name = _host_name(address)
    if name is None:
        return False
    if urlsplit(address).netloc == host:
        return True
    return name in ("127.0.0.1", "localhost") or name in map(_host_name, allowed)


def _host_name(address: str) -> str | None:
    address = address.strip()
    try:
        return urlsplit(address if "://" in address else f"//{address}").hostname
    except ValueError:
        return None


def _is_own_address(address: str, port: int) -> bool:
    try:
        parts = urlsplit(address)
        usual_ports = {"http": [80], "https": [443]}.get(parts.scheme, [80, 443])
        ports = usual_ports if parts.port is None else [parts.port]
    except ValueError:
        return False
    return parts.hostname in LOOPBACK_NAMES and port in ports

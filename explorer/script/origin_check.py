"""Refuse the WebSockets of pages from other sites, without asking the network.

Streamlit has the same check. But before it refuses a page, it asks a web service whether the
page's host is this machine's public address. So only a page that Streamlit will accept without
that question is passed on to it.
"""

import logging
from collections import deque

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from explorer.state.connection import forwarded_host, is_allowed_page

HEALTH_CHECK = "/_stcore/health"
MAX_REFUSED_ORIGINS = 32
POLICY_VIOLATION = 1008
"""The code with which a refused WebSocket is closed."""


class OriginCheck:
    """Middleware that checks the origin of each WebSocket, and explains a refusal."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._refused_origins: deque[str] = deque(maxlen=MAX_REFUSED_ORIGINS)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Answer one connection, or pass it on."""
        refusal = None
        if scope["type"] == "websocket":
            refusal = self._check_websocket(scope)
        elif scope["type"] == "http" and scope["path"].endswith(HEALTH_CHECK):
            refusal = self._explain_to_page(Headers(scope=scope))
        await (refusal or self._app)(scope, receive, send)

    def _check_websocket(self, scope: Scope) -> ASGIApp | None:
        """Return a refusal, or None. Undo a proxy's change of Host, if it passed the old one on."""
        headers = MutableHeaders(scope=scope)
        origin = headers.get("origin")
        if origin is None or _is_allowed(origin, headers.get("host")):
            return None
        if (host := forwarded_host(headers)) and _is_allowed(origin, host):
            headers["host"] = host
            return None
        if origin not in self._refused_origins:
            self._refused_origins.append(origin)
            logging.getLogger(__name__).warning(_explanation(origin, headers.get("host")))
        return WebSocketClose(POLICY_VIOLATION)

    def _explain_to_page(self, headers: Headers) -> ASGIApp | None:
        """Return the reason for a refusal, if the page that asks has been refused.

        A page cannot read why its WebSocket failed. But it then asks whether the server is healthy,
        and shows the answer if that is JSON.
        """
        page = headers.get("referer", "")
        hosts = headers.get("host"), forwarded_host(headers)
        for origin in self._refused_origins:
            if page.startswith(f"{origin}/") and not any(_is_allowed(origin, h) for h in hosts):
                return JSONResponse(_explanation(origin, headers.get("host")), 400)
        return None


def _is_allowed(origin: str, host: str | None) -> bool:
    if not st.get_option("server.enableCORS"):
        return True
    allowed = [*st.get_option("server.corsAllowedOrigins"), st.get_option("browser.serverAddress")]
    return is_allowed_page(origin, host, allowed)


def _explanation(origin: str, host: str | None) -> str:
    return (
        f"The explorer refused a page from {origin[:200]!r},\n"
        f"because its request was addressed to {str(host)[:200]!r}.\n"
        "If that page is yours, a proxy has changed the header Host.\n"
        "Make the proxy pass it on unchanged. In nginx, add:\n"
        "    proxy_set_header Host $http_host;\n"
        'See "Behind a proxy" in the manual\'s page "Serving a class".'
    )

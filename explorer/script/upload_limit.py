"""Hold each request to its visitor's limit on uploads.

Streamlit's server has one limit for everyone. The lower limit of an upload box is checked only by
the browser.
"""

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from explorer.widgets.resources import limits_for

ALLOWANCE = 1.06
"""A request is larger than its file, and a browser may count 2^20 bytes as a megabyte."""


class UploadLimit:
    """Middleware that stops reading a request as soon as it is too large."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass one connection on, and count the bytes that are read from it."""
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        max_bytes = limits_for(Headers(scope=scope)).upload_bytes
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > ALLOWANCE * max_bytes:
                raise HTTPException(
                    413, f"This server takes files of up to {max_bytes / 1e6:g} MB."
                )
            return message

        await self._app(scope, receive_within_limit, send)

"""Serve the plotly.js that comes with the Python package, so that charts need no network."""

import gzip
from functools import cache

import plotly
from plotly.offline import get_plotlyjs
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

LIBRARY_ADDRESS = f"plotly-{plotly.__version__}.min.js"
"""It is relative to the page, so it holds under any base path."""


def _send_library(request: Request) -> Response:
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(get_plotlyjs(), headers=headers, media_type="text/javascript")
    headers["Content-Encoding"] = "gzip"
    return Response(_compressed(), headers=headers, media_type="text/javascript")


@cache
def _compressed() -> bytes:
    """Compress the library once. Streamlit would compress its 5 MB again for each visitor."""
    return gzip.compress(get_plotlyjs().encode(), compresslevel=5)


LIBRARY_ROUTE = Route(f"/{{base:path}}{LIBRARY_ADDRESS}", _send_library)

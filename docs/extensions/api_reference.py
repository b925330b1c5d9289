"""Replace each name that api.md lists with the signature and the docstring of that export."""

import inspect
import re

from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation

import engine

LISTED_EXPORT = re.compile(r"^- `(?P<name>\w+)`(?:: (?P<text>.*))?$", re.MULTILINE)
"""A type alias has no docstring, so its item in the list carries its description."""


def _directive(item: re.Match[str]) -> str:
    name = item["name"]
    export = getattr(engine, name)  # This also imports the exports that are loaded lazily.
    if inspect.isfunction(export):
        lines = [f".. autofunction:: engine.{name}"]
    elif not inspect.isclass(export):
        lines = [f".. py:type:: {name}", "   :module: engine", "", f"   {item['text']}"]
    elif issubclass(export, Exception):
        lines = [f".. autoexception:: engine.{name}", "   :show-inheritance:"]
    else:
        lines = [
            f".. autoclass:: engine.{name}",
            "   :members:",
            "   :exclude-members: model_config",  # It belongs to pydantic, and not to our API.
        ]
    return "\n".join(["```{eval-rst}", *lines, "```", ""])


def _expand_exports(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname == "api":
        source[0] = LISTED_EXPORT.sub(_directive, source[0])


def _name_event_type(
    app: Sphinx,
    kind: str,
    name: str,
    export: object,
    options: object,
    signature: str | None,
    return_type: str | None,
) -> tuple[str | None, str | None]:
    """Write `Event` in a signature, where autodoc has spelled out the union of all the events."""
    if signature:
        union = stringify_annotation(engine.Event, "smart")
        signature = signature.replace(union, "~engine.Event")
    return signature, return_type


def setup(app: Sphinx) -> None:
    """Register the extension with Sphinx."""
    app.connect("source-read", _expand_exports)
    app.connect("autodoc-process-signature", _name_event_type)

"""Draws a Plotly figure in place.

`st.plotly_chart` rebuilds its chart whenever the figure changes, so a growing curve would blink
and a map would lose its zoom. This component updates the one chart, follows the theme and the
size of the window, reports clicks on lines, and lets the keyboard pick points.
"""

import weakref
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from explorer.figures.palette import DARK, PAPER
from explorer.widgets.chart_library import LIBRARY_ADDRESS
from explorer.widgets.resources import server_config, wants_large_type

_SCRIPT_FILES = ("chart_geometry", "streets", "zoom", "chart_fit", "chart_keys", "chart")
_SCRIPT = "\n".join(
    files(__package__).joinpath(f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPT_FILES
)
_JSON_BY_ID: dict[int, str] = {}
"""The JSON of each figure that still exists. A figure cannot be a key, since it has no hash."""


def show_chart(
    figure: go.Figure,
    *,
    key: str,
    description: str,
    file_name: str,
    height: str,
    on_pick: Callable[[Any], object] | None = None,
    upcoming: tuple[str, go.Figure] | None = None,
    streets: bool = False,
) -> None:
    """Draw a figure, or update the chart that has this key.

    `height` is a CSS length. `on_pick` is given the `customdata` of a clicked point, or the row and
    column of a cell. `upcoming` holds the key of a button and the figure to show as soon as that
    button is pressed.
    """

    def forward_clicks() -> None:
        # Quick clicks may arrive as one message, so each message has the last few, numbered.
        for number, target in st.session_state[key].get("picked") or ():
            if on_pick is not None and number > st.session_state.get("last click", 0):
                st.session_state["last click"] = number
                on_pick(target)

    next_figure = None
    if upcoming:
        button_key, upcoming_figure = upcoming
        next_figure = [f".st-key-{button_key} button", _json(upcoming_figure)]
    tiles = None
    if streets:
        tiles = {"address": server_config().tiles, "credit": server_config().tiles_credit}
    component = st.components.v2.component("chart", js=_SCRIPT, isolate_styles=False)
    data = {
        "library": LIBRARY_ADDRESS,
        "figure": _json(figure),
        "dark": {"background": DARK[PAPER], "colours": DARK},
        "description": description,
        "fileName": file_name,
        "height": height,
        "upcoming": next_figure,
        "streets": tiles,
        "large": wants_large_type(),
        "clickable": on_pick is not None,
    }
    component(key=key, data=data, on_picked_change=forward_clicks)


def _json(figure: go.Figure) -> str:
    """Return the figure as JSON.

    The text is kept, since a cached figure never changes and is sent at every poll.
    """
    key = id(figure)
    if key not in _JSON_BY_ID:
        _JSON_BY_ID[key] = figure.to_json(validate=False)
        weakref.finalize(figure, _JSON_BY_ID.pop, key, None)
    return _JSON_BY_ID[key]

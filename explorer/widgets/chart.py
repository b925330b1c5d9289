"""Draws a Plotly figure in place.

`st.plotly_chart` rebuilds its chart whenever the figure changes, so a growing curve would blink
and a map would lose its zoom. This component updates the one chart, follows the theme and the
size of the window, reports clicks on lines, and lets the keyboard pick points.
"""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components import v1

from explorer.figures.palette import DARK, PAPER
from explorer.widgets.resources import server_config, wants_large_type

_SCRIPT = "\n".join(
    files(__package__).joinpath(name).read_text(encoding="utf-8")
    for name in ("streets.js", "zoom.js", "chart_fit.js", "chart_keys.js", "chart.js")
)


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
        "library": _library_address(),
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
    """Return the figure as JSON. The text is stored on the figure, since a cached figure never
    changes and is sent at every poll.
    """
    if "_as_json" not in vars(figure):
        figure._as_json = figure.to_json(validate=False)
    return str(figure._as_json)


def _library_address() -> str:
    """Serve the plotly.js that comes with the Python package, so that no network is needed."""
    folder = v1.declare_component("plotly", path=str(files(plotly) / "package_data"))
    return f"component/{folder.name}/plotly.min.js?v={plotly.__version__}"

"""Draws a Plotly figure in place.

`st.plotly_chart` builds its chart anew whenever the figure changes, so a growing curve would blink
and a map would lose its zoom. This component updates the one chart, follows the theme and the
height of the window, and reports clicks on lines.
"""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components import v1

from explorer.figures.palette import DARK, PAPER
from explorer.widgets.resources import serving

_SCRIPT = "\n".join(
    files(__package__).joinpath(name).read_text(encoding="utf-8")
    for name in ("streets.js", "zoom.js", "chart.js")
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
    """`height` is a CSS length. `on_pick` is given the `customdata` of a point that was clicked,
    or the row and column of a cell. `upcoming` is a button's key, and the figure that it leads to.
    """

    def pass_on_pick() -> None:
        # Quick clicks may arrive as one message, so each message has the last few, numbered.
        for number, what in st.session_state[key].get("picked") or ():
            if on_pick is not None and number > st.session_state.get("last click", 0):
                st.session_state["last click"] = number
                on_pick(what)

    component = st.components.v2.component("chart", js=_SCRIPT, isolate_styles=False)
    data = {
        "library": _library_address(),
        "figure": _json(figure),
        "dark": {"background": DARK[PAPER], "colours": DARK},
        "description": description,
        "fileName": file_name,
        "height": height,
        "upcoming": upcoming and [f".st-key-{upcoming[0]} button", _json(upcoming[1])],
        "streets": streets and {"address": serving().tiles, "credit": serving().tiles_credit},
        "clickable": on_pick is not None,
    }
    component(key=key, data=data, on_picked_change=pass_on_pick)


def _json(figure: go.Figure) -> str:
    """Kept with the figure, since a cached one is sent at every poll, and never changes."""
    if "_as_json" not in vars(figure):
        figure._as_json = figure.to_json(validate=False)
    return str(figure._as_json)


def _library_address() -> str:
    """Serve the plotly.js that comes with the Python package, so that no network is needed."""
    folder = v1.declare_component("plotly", path=str(files(plotly) / "package_data"))
    return f"component/{folder.name}/plotly.min.js?v={plotly.__version__}"

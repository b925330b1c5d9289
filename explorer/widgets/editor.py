"""The tables in which an instance is edited. Edits are kept when the page is left, or is wrong."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine.problem.instance import Instance
from explorer.state.editing import ROLES, Tables, tables_of

HEIGHT = 455
ABOUT = {
    "Stops": "Add a row at the end, or tick rows to delete them. A request with no pickup is "
    "loaded at the depot, and one with no delivery is unloaded there.",
    "Requests": "The stops say which requests there are. Here they get their further terms.",
    "Fleet": "A row is a vehicle type. An empty count, capacity or duration means no limit.",
    "Objective": "A penalty is per unit of time. An empty one keeps its limit hard.",
}
_HELP = {
    "Stop": "Its number. A new row takes the next free one.",
    "Latest": "Empty for a window that never closes.",
    "Only from depot": "The number of the depot whose vehicles must serve it. Empty for any.",
    "Cargo from depot": "Loaded at the depot, besides what its pickups give.",
    "Cargo to depot": "Brought to the depot, besides what its deliveries take.",
    "Ride limit": "The most time from a pickup to a delivery.",
    "Depots": "One number assigns them in advance. Among several, or 'any', the plan chooses.",
    "Per distance": "The cost of a unit of distance.",
    "Fixed cost": "Of each vehicle that is used.",
    "Duration": "The most time from leaving the depot to being back.",
    "Fixed start": "Whether it must leave as soon as its depot opens.",
}
_WIDTHS = {"Stop": 52, "x": 62, "y": 62, "Type": 84, "Name": 90, "Term": 220}


@dataclass
class _Draft:
    instance: Instance
    given: Tables
    """To the widgets, which keep only the changes to them."""
    latest: Tables
    edition: int


def show_editor(instance: Instance) -> Tables:
    if "draft" not in st.session_state or st.session_state["draft"].instance != instance:
        start_again(instance)
    draft: _Draft = st.session_state["draft"]
    keys = [f"editor-{name}-{draft.edition}" for name in Tables._fields]
    if keys[0] not in st.session_state:  # Streamlit forgets a widget that is not drawn.
        draft.given = draft.latest

    tables = []
    for tab, title, table, key in zip(st.tabs(list(ABOUT)), ABOUT, draft.given, keys, strict=True):
        with tab, st.container(gap="xsmall"):
            tables.append(
                st.data_editor(
                    table.reset_index(drop=True),
                    key=key,
                    height=HEIGHT if len(table) > 11 else "content",
                    hide_index=True,
                    num_rows="fixed" if title == "Objective" else "dynamic",
                    disabled=("Stop", "Term"),
                    column_config={name: _column(name) for name in map(str, table)},
                    placeholder="",
                )
            )
            st.caption(ABOUT[title])
    draft.latest = Tables(*tables)
    return draft.latest


def start_again(instance: Instance) -> None:
    earlier, tables = st.session_state.get("draft"), tables_of(instance)
    edition = earlier.edition + 1 if earlier else 0
    st.session_state["draft"] = _Draft(instance, tables, tables, edition)


def _column(name: str) -> Any:
    look: dict[str, Any] = {
        "help": _HELP.get(name),
        "width": _WIDTHS.get(name, 44 + round(6.2 * len(name))),
    }
    if name == "Type":
        return st.column_config.SelectboxColumn(options=ROLES, **look)
    return st.column_config.Column(**look)

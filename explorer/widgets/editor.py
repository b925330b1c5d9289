"""The tables in which an instance is edited. Edits are kept when the page is left, or is wrong."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.problem.instance import Instance
from explorer.state.choices import Choices
from explorer.state.editing import ROLES, Tables, edited, tables_of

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
    "Speed": "As a multiple of the instance's speed, which is in the sidebar.",
    "Per distance": "The cost of a unit of distance.",
    "Fixed cost": "Of each vehicle that is used.",
    "Duration": "The most time from leaving the depot to being back.",
    "Fixed start": "Whether it must leave as soon as its depot opens.",
}
_WIDTHS = {
    "Stop": 52,
    "x": 62,
    "y": 62,
    "Lon": 76,
    "Lat": 76,
    "Type": 84,
    "Name": 110,
    "Depots": 78,
    "Count": 72,
    "Term": 220,
    "Value": 110,
}


@dataclass
class _Draft:
    instance: Instance
    given: Tables
    """To the widgets, which keep only the changes to them."""
    latest: Tables
    edition: int

    @property
    def is_changed(self) -> bool:
        try:
            return edited(self.instance, self.latest) != self.instance
        except InputError:
            return True


def show_editor(choices: Choices) -> tuple[Instance, Tables]:
    """The tables, and the instance that they began as. Each source has its own, and edits that
    have not been used outlast a change of the instance options."""
    draft: _Draft | None = st.session_state.setdefault("drafts", {}).get(_name(choices))
    if draft is None or (draft.instance != choices.instance and not draft.is_changed):
        start_again(choices)
        draft = st.session_state["drafts"][_name(choices)]
    assert draft is not None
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
                    width="content" if title in ("Requests", "Objective") else "stretch",
                    hide_index=True,
                    num_rows="fixed" if title == "Objective" else "dynamic",
                    disabled=("Stop", "Term"),
                    column_config={name: _column(name) for name in map(str, table)},
                    placeholder="",
                )
            )
            st.caption(ABOUT[title])
    draft.latest = Tables(*tables)
    return draft.instance, draft.latest


def start_again(choices: Choices) -> None:
    edition = st.session_state["draft editions"] = st.session_state.get("draft editions", 0) + 1
    tables, drafts = tables_of(choices.instance), st.session_state["drafts"]
    kept = {name: draft for name, draft in drafts.items() if draft.is_changed}
    st.session_state["drafts"] = kept | {
        _name(choices): _Draft(choices.instance, tables, tables, edition)
    }


def _name(choices: Choices) -> str:
    return f"{choices.source.kind}:{choices.source.name}"


def _column(name: str) -> Any:
    look: dict[str, Any] = {
        "help": _HELP.get(name),
        "width": _WIDTHS.get(name, 44 + round(6.2 * len(name))),
    }
    if name == "Type":
        return st.column_config.SelectboxColumn(options=ROLES, **look)
    if name in ("Lon", "Lat"):
        return st.column_config.NumberColumn(format="%.5f", **look)
    return st.column_config.Column(**look)

"""The tables in which an instance is edited. Edits survive a change of page, and an error."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.problem.instance import Instance
from explorer.state.choices import Choices
from explorer.state.editing import ROLES, EditorTables, instance_from_tables, tables_of

HEIGHT = 455
CAPTIONS = {
    "Stops": "Add a row at the end, or tick rows to delete them. A request with no pickup is "
    "loaded at the depot, and one with no delivery is unloaded there.",
    "Requests": "The Stops table defines the requests. This table holds their other properties.",
    "Fleet": "A row is a vehicle type. An empty count, capacity or duration means no limit.",
    "Objective": "A penalty is per unit of time. If it is empty, its limit is a hard constraint.",
}
_HELP = {
    "Stop": "The number of the stop. A new row takes the next free one.",
    "Latest": "Leave it empty for a time window that never closes.",
    "Only from depot": "The number of the depot whose vehicles must serve the request. Leave "
    "it empty for any.",
    "Cargo from depot": "The load taken on at the depot, in addition to that of the pickups.",
    "Cargo to depot": "The load brought to the depot, in addition to that of the deliveries.",
    "Ride limit": "The maximum time from a pickup to a delivery.",
    "Depots": "One number fixes the depot. With several numbers, or 'any', the plan chooses.",
    "Ends at": "'depot' to return, 'last stop' for an open route, or the number of an end point.",
    "Speed": "The speed as a multiple of the instance's speed, which is in the sidebar.",
    "Per distance": "The cost of a unit of distance.",
    "Fixed cost": "The cost of each vehicle that is used.",
    "Duration": "The maximum time from leaving the depot to the end of the route.",
    "Fixed start": "Whether the vehicle must leave as soon as its depot opens.",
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
    "Ends at": 78,
    "Count": 72,
    "Term": 220,
    "Value": 110,
}


@dataclass
class _EditorState:
    """The state of the editor for one source."""

    instance: Instance
    given: EditorTables
    """The tables that were given to the widgets, which store only the changes to them."""
    latest: EditorTables
    version: int
    """Part of the widgets' keys. A new version discards the changes that they store."""

    @property
    def is_changed(self) -> bool:
        """Whether the tables differ from the instance. Invalid tables count as changed."""
        try:
            return instance_from_tables(self.instance, self.latest) != self.instance
        except InputError:
            return True


def show_editor(choices: Choices) -> tuple[Instance, EditorTables]:
    """Draw the tables. Return the instance from which they began, and their current content.

    Each source has its own tables. Edits that have not been used survive a change of the instance
    options.
    """
    states = st.session_state.setdefault("editor states", {})
    state: _EditorState | None = states.get(_source_key(choices))
    if state is None or (state.instance != choices.instance and not state.is_changed):
        reset_editor(choices)
        state = st.session_state["editor states"][_source_key(choices)]
    assert state is not None
    keys = [f"editor-{name}-{state.version}" for name in EditorTables._fields]
    if keys[0] not in st.session_state:  # Streamlit forgets a widget that is not drawn.
        state.given = state.latest

    tables = []
    for tab, title, table, key in zip(
        st.tabs(list(CAPTIONS)), CAPTIONS, state.given, keys, strict=True
    ):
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
            st.caption(CAPTIONS[title])
    state.latest = EditorTables(*tables)
    return state.instance, state.latest


def reset_editor(choices: Choices) -> None:
    """Reset the tables of the current source. Unused edits of other sources are kept."""
    version = st.session_state.get("editor version", 0) + 1
    st.session_state["editor version"] = version
    tables = tables_of(choices.instance)
    kept = {
        name: state for name, state in st.session_state["editor states"].items() if state.is_changed
    }
    kept[_source_key(choices)] = _EditorState(choices.instance, tables, tables, version)
    st.session_state["editor states"] = kept


def _source_key(choices: Choices) -> str:
    return f"{choices.source.kind}:{choices.source.name}"


def _column(name: str) -> Any:
    config: dict[str, Any] = {
        "help": _HELP.get(name),
        "width": _WIDTHS.get(name, 44 + round(6.2 * len(name))),
    }
    if name == "Type":
        return st.column_config.SelectboxColumn(options=ROLES, **config)
    if name in ("Lon", "Lat"):
        return st.column_config.NumberColumn(format="%.5f", **config)
    return st.column_config.Column(**config)

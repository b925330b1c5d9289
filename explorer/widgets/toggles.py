"""A toggle for each entry of a registry: the rules, cut families, liftings or ALNS operators."""

from collections.abc import Mapping
from functools import partial
from typing import Literal

import streamlit as st

from engine.configure import is_built_in, why_unavailable
from engine.entry import Entry
from explorer.figures.markdown import plain
from explorer.state.choices import Chooser, selected, selection_of
from explorer.widgets import controls
from explorer.widgets.entry_help import entry_help


def show_toggles(
    chooser: Chooser,
    setting: Literal["preprocess", "cuts", "liftings", "operators"],
    entries: Mapping[str, Entry],
    groups: Mapping[str, str] | None = None,
) -> None:
    """An entry that cannot be used shows as off, but stays chosen for when it can be again."""
    choices = chooser.choices

    def chosen() -> set[str]:
        now = chooser.choices
        given = getattr(now.settings, setting)
        return selected(getattr(now.in_force, setting) if given is None else given, entries)

    def choose(names: set[str]) -> None:
        chooser.change_settings(**{setting: selection_of(names, entries)})

    def flip(name: str, on: bool) -> None:
        choose(chosen() | {name} if on else chosen() - {name})

    reasons = {
        name: why_unavailable(entry, choices.instance, choices.in_force)
        for name, entry in entries.items()
    }
    on = {name for name in chosen() if reasons[name] is None}
    on |= {name for name, entry in entries.items() if is_built_in(entry, choices.in_force)}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption(f"{len(on)} of {len(entries)} on")
        st.button("All", key=f"all-{setting}", on_click=choose, args=(set(entries),))
        st.button("None", key=f"none-{setting}", on_click=choose, args=(set(),))
    if len(shared := set(reasons.values())) == 1 and (reason := shared.pop()):
        st.caption(plain(reason))
    with st.container(gap=None, key=f"toggles-{setting}"):
        group = None
        for name, entry in entries.items():
            if groups and groups[name] != group:
                group = groups[name]
                st.markdown(f"**{group.capitalize()}**")
            controls.toggle(
                entry.title,
                f"{setting}--{name}",
                name in on,
                partial(flip, name),
                help=entry_help(entry, reasons[name]),
                disabled=reasons[name] is not None,
            )

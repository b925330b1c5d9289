"""A toggle for each entry of a registry: the rules, cut families, liftings or ALNS operators."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Literal

import streamlit as st

from engine.pipeline.configure import is_built_in, why_unavailable
from engine.registry.entry import Entry
from explorer.figures.markdown import escape_markdown
from explorer.state.choices import SettingsEditor, selected, selection_of
from explorer.widgets import controls
from explorer.widgets.entry_help import entry_help


def show_toggles(
    editor: SettingsEditor,
    setting: Literal["preprocess", "cuts", "liftings", "operators"],
    entries: Mapping[str, Entry],
    groups: Mapping[str, str] | None = None,
    try_first: Sequence[str] = (),
) -> None:
    """Draw a toggle for each entry, under the headings in `groups`, with All and None buttons.

    An entry that cannot be used shows as off, but stays selected for when it can be used again.
    The entries in `try_first` are marked with a star.
    """
    choices = editor.choices

    def chosen() -> set[str]:
        current = editor.choices
        given = getattr(current.settings, setting)
        if given is None:
            return selected(getattr(current.resolved_settings, setting), entries)
        return selected(given, entries)

    def choose(names: set[str]) -> None:
        editor.change_settings(**{setting: selection_of(names, entries)})

    def set_entry(name: str, on: bool) -> None:
        choose(chosen() | {name} if on else chosen() - {name})

    reasons = {
        name: why_unavailable(entry, choices.instance, choices.resolved_settings)
        for name, entry in entries.items()
    }
    on = {name for name in chosen() if reasons[name] is None}
    on |= {name for name, entry in entries.items() if is_built_in(entry, choices.resolved_settings)}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption(f"{len(on)} of {len(entries)} on")
        st.button("All", key=f"all-{setting}", on_click=choose, args=(set(entries),))
        st.button("None", key=f"none-{setting}", on_click=choose, args=(set(),))
    distinct_reasons = set(reasons.values())
    if len(distinct_reasons) == 1:
        common_reason = distinct_reasons.pop()
        if common_reason:
            st.caption(escape_markdown(common_reason))
    starred = [name for name in try_first if reasons[name] is None]
    if starred:
        titles = ", ".join(entries[name].title for name in starred)
        st.caption(f"★ **Try first:** {escape_markdown(titles)}")
    with st.container(gap=None, key=f"toggles-{setting}"):
        group = None
        for name, entry in entries.items():
            if groups and groups[name] != group:
                group = groups[name]
                st.markdown(f"**{group.capitalize()}**")
            controls.toggle(
                entry.title,
                f"{setting}--{name}{'--starred' if name in starred else ''}",
                name in on,
                partial(set_entry, name),
                help=entry_help(entry, reasons[name]),
                disabled=reasons[name] is not None,
            )

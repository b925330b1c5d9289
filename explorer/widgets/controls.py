"""Controls that show a value of the workspace and report changes to it.

A value can change without its control being touched: by a link, by the All button, by a refusal.
Assigning it to `st.session_state` reaches the browser only once, and a control in a closed tab
misses that, shows its default, and reports the default as a change. A poll that is under way
reports the old value too. So the value is always passed as the default, and a control that
disagrees with it is replaced by a new one.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

Value = TypeVar("Value")


def toggle(label: str, name: str, on: bool, change: Callable[[bool], object], **more: Any) -> None:
    st.toggle(label, on, width="stretch", **_binding(name, on, change), **more)


def number(
    label: str, name: str, value: float, change: Callable[[Any], object], **more: Any
) -> None:
    """An int gives a box for whole numbers."""
    st.number_input(label, value=value, **_binding(name, value, change), **more)


def text(label: str, name: str, value: str, change: Callable[[str], object], **more: Any) -> None:
    st.text_input(label, value, **_binding(name, value, change), **more)


def select(
    label: str,
    name: str,
    titles: Mapping[Value, str],
    value: Value,
    change: Callable[[Value], object],
    **more: Any,
) -> None:
    options = list(titles)
    more = {"filter_mode": None, "format_func": titles.get} | more
    more |= _binding(name, value, change, titles)
    st.selectbox(label, options, options.index(value), **more)


def several(
    label: str,
    name: str,
    titles: Mapping[Value, str],
    values: Sequence[Value],
    change: Callable[[Any], object],
) -> None:
    binding = _binding(name, list(values), change)
    st.multiselect(label, list(titles), list(values), format_func=titles.__getitem__, **binding)


def segments(
    label: str,
    name: str,
    titles: Mapping[Value, str],
    value: Value,
    change: Callable[[Value], object],
    **more: Any,
) -> None:
    more |= _binding(name, value, change, titles)
    st.segmented_control(
        label, list(titles), default=value, required=True, format_func=titles.__getitem__, **more
    )


def slider(
    label: str,
    name: str,
    titles: Mapping[Value, str],
    value: Value,
    change: Callable[[Value], object],
    **more: Any,
) -> None:
    more |= _binding(name, value, change, titles)
    st.select_slider(label, list(titles), value, format_func=titles.__getitem__, **more)


def _key(name: str) -> str:
    return f"{name}--{st.session_state.setdefault('editions', {}).setdefault(name, 0)}"


def _binding(
    name: str,
    value: Value,
    change: Callable[[Value], object],
    titles: Mapping[Value, str] | None = None,
) -> dict[str, Any]:
    editions = st.session_state.setdefault("editions", {})
    shown = st.session_state.setdefault("shown titles", {})
    disagrees = st.session_state.get(_key(name), value) != value
    # The browser reports a choice by its title, and Streamlit takes an unknown title for a value.
    if disagrees or shown.get(name, titles) != titles:
        editions[name] += 1
    shown[name] = titles
    key = _key(name)

    def pass_on() -> None:
        # The browser may still report the old value of a control that has been replaced.
        if _key(name) == key:
            change(st.session_state[key])

    return {"key": key, "on_change": pass_on}

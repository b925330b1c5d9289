"""Controls that show a value of the workspace and report changes to it.

A value can change without its control being touched: by a link, by the All button, by a refusal.
Assigning it to `st.session_state` reaches the browser only once, and a control in a closed tab
misses that, shows its default, and reports the default as a change. A poll that is under way
reports the old value too. So the value is always passed as the default, and a control that
disagrees with it is replaced by a new one.

Each function takes a label, a `name` from which the widget's key is made, the current value, and a
function to call with a new value. `titles` maps the possible values to their labels. Any other
keyword arguments go to Streamlit.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

Value = TypeVar("Value")


def toggle(
    label: str, name: str, on: bool, on_change: Callable[[bool], object], **widget_options: Any
) -> None:
    """Draw an on/off switch."""
    st.toggle(label, on, width="stretch", **_binding(name, on, on_change), **widget_options)


def number(
    label: str, name: str, value: float, on_change: Callable[[Any], object], **widget_options: Any
) -> None:
    """Draw a box for a number. If the value is an int, the box takes only whole numbers."""
    st.number_input(label, value=value, **_binding(name, value, on_change), **widget_options)


def text(
    label: str, name: str, value: str, on_change: Callable[[str], object], **widget_options: Any
) -> None:
    """Draw a box for one line of text."""
    st.text_input(label, value, **_binding(name, value, on_change), **widget_options)


def select(
    label: str,
    name: str,
    titles: Mapping[Value, str],
    value: Value,
    on_change: Callable[[Value], object],
    **widget_options: Any,
) -> None:
    """Draw a drop-down list."""
    options = list(titles)
    widget_options = {"filter_mode": None, "format_func": titles.get} | widget_options
    widget_options |= _binding(name, value, on_change, titles)
    st.selectbox(label, options, options.index(value), **widget_options)


def multiselect(
    label: str,
    name: str,
    titles: Mapping[Value, str],
    values: Sequence[Value],
    on_change: Callable[[Any], object],
) -> None:
    """Draw a list from which several values can be chosen."""
    binding = _binding(name, list(values), on_change)
    st.multiselect(label, list(titles), list(values), format_func=titles.__getitem__, **binding)


def segments(
    label: str,
    name: str,
    titles: Mapping[Value, str],
    value: Value,
    on_change: Callable[[Value], object],
    **widget_options: Any,
) -> None:
    """Draw a row of buttons, of which exactly one is selected."""
    widget_options |= _binding(name, value, on_change, titles)
    st.segmented_control(
        label,
        list(titles),
        default=value,
        required=True,
        format_func=titles.__getitem__,
        **widget_options,
    )


def slider(
    label: str,
    name: str,
    titles: Mapping[Value, str],
    value: Value,
    on_change: Callable[[Value], object],
    **widget_options: Any,
) -> None:
    """Draw a slider over the values of `titles`."""
    widget_options |= _binding(name, value, on_change, titles)
    st.select_slider(label, list(titles), value, format_func=titles.__getitem__, **widget_options)


def _key(name: str) -> str:
    """Return the current key of a control. A new version in the key makes a new widget."""
    versions = st.session_state.setdefault("control versions", {})
    return f"{name}--{versions.setdefault(name, 0)}"


def _binding(
    name: str,
    value: Value,
    on_change: Callable[[Value], object],
    titles: Mapping[Value, str] | None = None,
) -> dict[str, Any]:
    """Return the key and the callback of a control, replacing the control if it is out of date."""
    versions = st.session_state.setdefault("control versions", {})
    shown = st.session_state.setdefault("shown titles", {})
    disagrees = st.session_state.get(_key(name), value) != value
    # The browser reports a choice by its title, and Streamlit takes an unknown title for a value.
    if disagrees or shown.get(name, titles) != titles:
        versions[name] += 1
    shown[name] = titles
    key = _key(name)

    def forward_change() -> None:
        # The browser may still report the old value of a control that has been replaced.
        if _key(name) == key:
            on_change(st.session_state[key])

    return {"key": key, "on_change": forward_change}

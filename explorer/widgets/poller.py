"""Polling: the browser asks for a fragment of the page to be drawn again."""

import time
from collections.abc import Sequence
from importlib.resources import files

import streamlit as st

_SCRIPT = files(__package__).joinpath("poll.js").read_text(encoding="utf-8")


def schedule_poll(positions: Sequence[int]) -> None:
    """Have the browser request a redraw of the current fragment, if any job is active.

    `positions` are the queue positions of the active jobs. A page that is further back polls less
    often. It has less to show, and a class of waiting pages would otherwise slow their own runs.
    """
    # The time makes each message differ from the last, so that the script runs for each.
    sent_at = time.monotonic() if positions else None
    data = {"active": bool(positions), "position": min(positions, default=0), "at": sent_at}
    component = st.components.v2.component("poll", js=_SCRIPT)
    component(key="poll", data=data, on_due_change=lambda: None)

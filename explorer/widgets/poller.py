"""Has the browser ask for the fragment that holds it to be drawn again."""

import time
from collections.abc import Sequence
from importlib.resources import files

import streamlit as st

_SCRIPT = files(__package__).joinpath("poll.js").read_text(encoding="utf-8")


def ask_again(places: Sequence[int]) -> None:
    """`places` are those of the active jobs in the queue. Further back there is less to see, and a
    class of waiting pages would otherwise keep the server from their own runs.

    The time makes each answer differ from the last, so that the script runs for each.
    """
    at = time.monotonic() if places else None
    data = {"active": bool(places), "place": min(places, default=0), "at": at}
    st.components.v2.component("poll", js=_SCRIPT)(
        key="poll", data=data, on_due_change=lambda: None
    )

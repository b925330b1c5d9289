"""What a newcomer reads first: the problem, a key to the map, and the way to the first lesson."""

import streamlit as st

from explorer.lessons.catalogue import BUILT_IN
from explorer.state.workspace import Workspace
from sample_data import DEFAULT_SAMPLE

PROBLEM = (
    "**The problem:** vehicles leave a depot, and for each request one vehicle must visit all its "
    "pickups and then its delivery, each within a time window. We look for the cheapest routes, "
    "and for a lower bound that proves that none are cheaper."
)
HEIGHT = 76
"""The pixels that the map gives up for the introduction."""
_IS_HIDDEN = "introduction is hidden"


def show_introduction(workspace: Workspace, key: str) -> int:
    """Draw the introduction while the first sample is open, and return the height that it takes.

    `key` explains the colours and shapes of the map.
    """
    source = workspace.choices.source
    is_first_sample = (source.kind, source.name) == ("sample", DEFAULT_SAMPLE)
    with st.container(horizontal=True, vertical_alignment="center", key="introduction"):
        if not is_first_sample or st.session_state.get(_IS_HIDDEN):
            return 0
        st.markdown(f"{PROBLEM}  \n{key}")
        with st.container(gap="xxsmall", width="content", key="introduction-buttons"):
            if st.button("Start the first lesson", key="first-lesson"):
                workspace.change_view(lesson=next(iter(BUILT_IN)), part=0, reveal=False)
                st.switch_page(st.session_state["pages"]["lessons"])
            hide = {_IS_HIDDEN: True}
            st.button("Hide this", type="tertiary", on_click=st.session_state.update, args=(hide,))
    return HEIGHT

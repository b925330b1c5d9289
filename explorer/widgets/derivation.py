"""Deriving an MPDPTW instance from a Li & Lim file."""

from functools import partial
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.formats.parts import SeveralPartsError
from engine.generate.derive import WIDENING
from engine.problem.instance import Instance
from explorer.figures.markdown import plain
from explorer.figures.wording import sizes
from explorer.state.sources import MOST_GENERATED_STOPS, Source, open_derived, open_upload
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import upload

HOW = (
    "As in Aziez et al. (2020), section 6.1: the base's windows are widened, and its pickups and "
    "deliveries are regrouped at random into requests that one vehicle can serve."
)


def show_derivation(workspace: Workspace) -> Source:
    """Raises InputError if the base cannot give what is asked."""
    state = st.session_state
    asked = state.setdefault("derivation", {"windows": "normal", "longest": 4, "seed": 0})
    current = workspace.choices.source.file.stated

    def rebase(base: Instance) -> None:
        state["base"], asked["stops"] = base, max(2, min(25, len(base.stops) // 2))

    def take(name: str, content: bytes) -> None:
        try:
            rebase(open_upload(name, content).file.stated)
            workspace.change_view()
        except SeveralPartsError:
            workspace.refuse(f"{name} holds several instances. Open one on the Upload tab first.")
        except InputError as error:
            workspace.refuse(str(error))

    def number(label: str, name: str, **limits: Any) -> None:
        controls.number(
            label, f"derive-{name}", asked[name], partial(asked.__setitem__, name), **limits
        )

    if "base" not in state:
        rebase(current)
    base = state["base"]
    upload("A Li & Lim file as the base", "base-upload", take, workspace.caps.upload_bytes, HOW)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"The base is **{plain(base.name)}**, with {sizes(base)}.")
        if current != base:
            st.button("Take the open instance", on_click=rebase, args=(current,))
    with st.container(horizontal=True):
        number("Stops", "stops", min_value=2, max_value=MOST_GENERATED_STOPS)
        number("Most stops in a request", "longest", min_value=2, max_value=20)
        number("Seed", "seed", min_value=0, max_value=10**9 - 1)
    titles, change = (
        {name: name.capitalize() for name in WIDENING},
        partial(asked.__setitem__, "windows"),
    )
    controls.segments("Time windows", "derive-windows", titles, asked["windows"], change)
    st.caption(HOW)
    return open_derived(base, **asked)

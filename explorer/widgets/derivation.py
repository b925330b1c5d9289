"""The Derive tab, which derives an MPDPTW instance from a Li & Lim file."""

from functools import partial
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.formats.parts import SeveralPartsError
from engine.generate.derive import WIDENING
from engine.problem.instance import Instance
from explorer.figures.formatting import sizes
from explorer.figures.markdown import escape_markdown
from explorer.state.reading import UnclearFileError
from explorer.state.sources import MAX_GENERATED_STOPS, Source, open_derived, open_upload
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import upload

EXPLANATION = (
    "As in Aziez et al. (2020), section 6.1: the base's windows are widened, and its pickups and "
    "deliveries are regrouped at random into requests that one vehicle can serve."
)


def show_derivation(workspace: Workspace) -> Source:
    """Draw the form and return the derived instance.

    Raise InputError if the base cannot give it.
    """
    state = st.session_state
    arguments = state.setdefault("derivation", {"windows": "normal", "longest": 4, "seed": 0})
    current = workspace.choices.source.file.stated

    def set_base(base: Instance) -> None:
        state["base"] = base
        arguments["stops"] = max(2, min(25, len(base.stops) // 2))

    def on_upload(name: str, content: bytes) -> None:
        try:
            set_base(open_upload(name, content).file.stated)
            workspace.change_view()
        except SeveralPartsError:
            workspace.refuse(f"{name} holds several instances. Open one on the Upload tab first.")
        except UnclearFileError:
            workspace.refuse(f"{name} cannot be read as it is. Open it on the Upload tab first.")
        except InputError as error:
            workspace.refuse(str(error))

    def number(label: str, name: str, **limits: Any) -> None:
        controls.number(
            label, f"derive-{name}", arguments[name], partial(arguments.__setitem__, name), **limits
        )

    if "base" not in state:
        set_base(current)
    base = state["base"]
    upload(
        "A Li & Lim file as the base",
        "base-upload",
        on_upload,
        workspace.visitor_limits.upload_bytes,
        EXPLANATION,
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"The base is **{escape_markdown(base.name)}**, with {sizes(base)}.")
        if current != base:
            st.button("Use the open instance", on_click=set_base, args=(current,))
    with st.container(horizontal=True):
        number("Stops", "stops", min_value=2, max_value=MAX_GENERATED_STOPS)
        number("Maximum stops per request", "longest", min_value=2, max_value=20)
        number("Seed", "seed", min_value=0, max_value=10**9 - 1)
    titles = {name: name.capitalize() for name in WIDENING}
    change = partial(arguments.__setitem__, "windows")
    controls.segments("Time windows", "derive-windows", titles, arguments["windows"], change)
    st.caption(EXPLANATION)
    return open_derived(base, **arguments)

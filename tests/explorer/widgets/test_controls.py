from streamlit.testing.v1 import AppTest

SCRIPT = """
import streamlit as st
from explorer.widgets import controls

count, changes = st.session_state.get("count", 4), st.session_state.setdefault("changes", [])
titles = {index: f"Route {index + 1} of {count}" for index in range(count)}
controls.select("Route", "route", titles, changes[-1] if changes else 0, changes.append)
"""


def test_a_late_report_of_a_title_that_is_gone_changes_nothing():
    """A better plan has fewer routes, while the browser still shows "Route 1 of 4"."""
    app = AppTest.from_string(SCRIPT, default_timeout=120).run()
    late_report = app._tree.get_widget_states()
    app.session_state["count"] = 3
    app.run()
    app._run(late_report)
    assert not app.exception
    assert app.session_state["changes"] == []

    app.selectbox[0].select(2).run()
    assert app.session_state["changes"] == [2]


STEPPER = """
import streamlit as st
from explorer.widgets import controls

steps = st.session_state.setdefault("steps", [0])
st.button("Next", on_click=steps.append, args=(steps[-1] + 1,))
controls.slider("Step", "step", {k: f"{k + 1} of 4" for k in range(4)}, steps[-1], steps.append)
"""


def test_a_poll_that_was_under_way_does_not_undo_a_press_on_next():
    """It reports the slider where it stood before the press."""
    app = AppTest.from_string(STEPPER, default_timeout=120).run()
    late_report = app._tree.get_widget_states()
    app.button[0].click().run()
    app._run(late_report)
    assert app.session_state["steps"] == [0, 1]
    assert app.select_slider[0].value == 1

    app.select_slider[0].set_value(0).run()
    assert app.session_state["steps"] == [0, 1, 0]

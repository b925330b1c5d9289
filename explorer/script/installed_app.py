"""The server that `mpdptw app` gives to `streamlit run`. A checkout has `streamlit_app.py`."""

import streamlit as st

from explorer.script.parts import PARTS

app = st.App(**PARTS)

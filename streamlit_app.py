"""Start the explorer from this folder with `streamlit run streamlit_app.py`."""

import streamlit as st

from explorer.script.parts import PARTS

# Streamlit looks for this call in the text of the file, so it cannot move to another module.
app = st.App(**PARTS)

"""The script that Streamlit runs for an installed package. A checkout has `streamlit_app.py`."""

from explorer.app import main

main()

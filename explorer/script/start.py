"""The script that Streamlit runs at every interaction."""

from explorer.app import main

main()

"""The web server around the app: Streamlit's script, and the checks that come before it.

It has a folder to itself because Streamlit takes a `pages` folder beside its script for pages.
"""

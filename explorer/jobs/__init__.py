"""Runs and analyses in worker processes.

They cannot run in a page's script, because Streamlit ends that script whenever a widget is touched.
"""

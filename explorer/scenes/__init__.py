"""A scene is what one tab of a page shows: figures, words and controls, as plain data.

The pages, the lessons and the handouts all draw the same scenes. Nothing here uses Streamlit.
"""

"""Scenes: the content of the app's tabs, as plain data.

A scene describes what one tab of a page shows: a main figure, the notes and smaller figures beside
it, its tables and its controls. It also holds the numbers that a lesson may quote. `scene.py`
defines these parts.

Each tab has a function that takes a `Context` (the instance, the settings, the view and the runs so
far) and returns a `Scene`. `registry.py` lists these functions. They draw nothing and change
nothing: a control only describes the `Change` that using it would make.

Nothing here uses Streamlit, so the same scene serves a page, a step of a lesson and a handout.
`explorer/widgets/scene.py` draws it in the app, and `explorer/handouts/page.py` writes it as HTML.
"""

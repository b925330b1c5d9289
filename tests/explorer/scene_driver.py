"""Builds the scene of a link in this process, and lets a test use its controls."""

from dataclasses import replace
from urllib.parse import parse_qsl

import plotly.graph_objects as go

from explorer.scenes.registry import scene_of
from explorer.scenes.scene import Context, Picture
from explorer.state.address import read_address
from explorer.state.result_source import LocalResultSource
from explorer.state.sources import DataFolder

RESULT_SOURCE = LocalResultSource()
NO_FOLDER = DataFolder(None)


class SceneDriver:
    """Uses the controls of a scene, as a visitor would. They may change only the view."""

    def __init__(self, address, uploads=None):
        self.page, _, query = address.partition("?")
        link, notices = read_address(dict(parse_qsl(query)), NO_FOLDER, uploads)
        assert notices == []
        self.context = Context(
            link.choices,
            link.view,
            RESULT_SOURCE.runs(link.choices, search=link.solve),
            RESULT_SOURCE,
        )
        self._draw()

    def control(self, label):
        return next(control for control in self.scene.controls if control.label == label)

    def press(self, label):
        self._apply(self.control(label).change)

    def choose(self, label, value):
        self._apply(self.control(label).change(value))

    def click(self, *what):
        for each in what:
            self._apply(self.scene.picture.on_click(self.context.view, each))

    @property
    def text(self):
        texts = (item.text for item in self.scene.beside if hasattr(item, "text"))
        return " ".join(texts).replace("\\", "").replace("*", "").replace("\N{WORD JOINER}", "")

    def traces(self, name):
        return [trace for trace in self.scene.picture.figure.data if trace.name == name]

    def _apply(self, change):
        assert change.is_of_view
        self.context = self.context._replace(view=replace(self.context.view, **change.view))
        self._draw()

    def _draw(self):
        self.scene = scene_of(self.page, self.context)
        require_valid_figures(self.scene)


def require_valid_figures(scene):
    """Run Plotly's validation of the attributes, which the pages skip to save time."""
    for item in (scene.picture, *scene.beside):
        if isinstance(item, Picture):
            go.Figure(item.figure.to_dict())

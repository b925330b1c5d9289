import json

import plotly.graph_objects as go
import pytest

from explorer.figures import frame


@pytest.fixture
def forgetful():
    """The test finds out anew what Plotly offers, and so do the tests after it."""
    frame._without_validation.cache_clear()
    yield
    frame._without_validation.cache_clear()


def test_a_plotly_without_its_private_option_draws_the_same_figure(monkeypatch, forgetful):
    def drawn():
        trace = {"x": [1, None, 2], "y": [3, None, 4], "customdata": [5, None, 6], "name": "arc"}
        figure = frame.make_figure([trace], xaxis=frame.axis("time"))
        return json.loads(figure.to_json(validate=False))

    class StrictFigure(go.Figure):
        def __init__(self, data=None, layout=None, frames=None):
            super().__init__(data, layout, frames)

    expected = drawn()
    frame._without_validation.cache_clear()
    monkeypatch.setattr(go, "Figure", StrictFigure)
    found = drawn()
    assert frame._without_validation() == {}
    for figure in (expected, found):
        figure["layout"].pop("template", None)  # An empty template has two spellings.
    assert found == expected

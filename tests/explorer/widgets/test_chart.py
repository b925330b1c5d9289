import gc
import json

from explorer.figures.frame import make_figure
from explorer.widgets import chart


def test_the_json_of_a_figure_is_made_once_and_forgotten_with_the_figure():
    figure = make_figure([{"x": [1], "y": [2]}])
    attributes, key = set(vars(figure)), id(figure)
    text = chart._json(figure)
    assert json.loads(text)["data"][0]["y"] == [2]
    assert chart._json(figure) is text
    assert set(vars(figure)) == attributes
    del figure
    gc.collect()
    assert key not in chart._JSON_BY_ID

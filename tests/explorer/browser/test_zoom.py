import pytest

from sample_data import SAMPLES
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_zooming_out_shows_the_instance_of_now_and_not_the_first_one(visitor):
    visitor.open("?sample=tiny")
    first = visitor.middle("map")
    visitor.choose("Instance", SAMPLES["without-short-12"].title)
    eventually(lambda: visitor.middle("map") != first)
    x, y = whole = visitor.middle("map")
    visitor.zoom("map", (x + 10, y + 10), (x + 40, y + 40))
    visitor.chart("map").get_by_role("button", name="Reset axes").click()
    eventually(lambda: visitor.middle("map") == whole)
    visitor.burst("map", *[("click", visitor.zoom("map", (x + 10, y + 10), (x + 40, y + 40)))] * 2)
    eventually(lambda: visitor.middle("map") == whole)


def test_the_zoom_of_a_map_is_not_put_on_the_matrix_that_takes_its_place(visitor):
    visitor.open_page("compare?sample=tiny&compare=method:dondo/method:two-index&map=lp")
    eventually(lambda: visitor.middle("compared-maps")[0] < 20)
    matrix = visitor.middle("compared-maps")
    visitor.segment("Routes")
    eventually(lambda: visitor.middle("compared-maps") != matrix)
    x, y = visitor.middle("compared-maps")
    visitor.zoom("compared-maps", (x + 10, y + 10), (x + 40, y + 40))
    visitor.segment("LP relaxation")
    eventually(lambda: visitor.middle("compared-maps") == matrix)

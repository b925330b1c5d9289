import pytest
from playwright.sync_api import expect

from engine import read_instance
from sample_data import SAMPLES
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]
TINY = read_instance(SAMPLES["tiny"].path)


def test_the_model_is_shown_group_by_group_at_the_stop_that_is_clicked(any_screen):
    visitor = any_screen

    def text(words):
        return visitor.text(words).first

    visitor.open_page("cuts?sample=tiny&tab=model&group=degree&stop=3")
    expect(text("The whole model has 16 constraints")).to_be_visible()
    assert visitor.trace("model-map", "used arcs")
    visitor.settle()
    visitor.chart("model-map").scroll_into_view_if_needed()
    visitor.click_on_stop("model-map", TINY, 7)
    expect(text("At stop 7")).to_be_visible()
    assert visitor.trace("model-map", "stop 7")

    visitor.choose("Constraints", "Pairing and precedence")
    expect(text("The LP point violates the one below")).to_be_visible()
    expect(text("Not in the LP bound")).to_be_visible()
    eventually(lambda: visitor.parameters.get("group") == "pairing")
    assert visitor.parameters["stop"] == "7"

    visitor.settle()
    text("The whole model: Two-index").click()
    expect(text("Relaxed in the LP bound")).to_be_visible()
    expect(visitor.page.locator(".katex-error")).to_have_count(0)
    visitor.expect_to_fit()

"""The picture of a cut among the plans, lifting by hand, and the Shadows tab, at both sizes."""

import pytest
from playwright.sync_api import expect

from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def click_on_first(visitor, chart, name):
    trace = visitor.trace(chart, name)
    visitor.settle()
    visitor.click_on_map(chart, trace["x"][0], trace["y"][0])


def test_next_clips_the_shadow_and_a_dot_shows_its_plan(any_screen):
    visitor = any_screen
    visitor.open_page("cuts?sample=tiny&cuts=subtour,pairing&single-cuts=1&step=2")
    expect(visitor.beside).to_contain_text(["How strong? It is not a facet"])
    visitor.settle()
    visitor.segment("Geometry")
    visitor.trace("shadow", "cut off")
    expect(visitor.beside).to_contain_text(["the convex hull of the 15 feasible plans"])
    visitor.expect_to_fit()
    visitor.press("Next")
    visitor.trace("shadow", "before")
    assert visitor.traces("shadow", "cut off") == []
    click_on_first(visitor, "shadow", "plans")
    expect(visitor.beside).to_contain_text(["Plan 1 of 15"])
    expect(visitor.chart("plan-map")).to_be_visible()
    eventually(lambda: visitor.parameters.get("dot") == "1")
    visitor.expect_to_fit()


def test_a_click_on_an_arc_lifts_it(any_screen):
    visitor = any_screen
    visitor.open_page("cuts?sample=tiny&tab=lift&inequality=x({2,7})<=1")
    expect(visitor.beside).to_contain_text(["The face has dimension 1."])
    click_on_first(visitor, "lifting-map", "arcs to lift")
    expect(visitor.beside).to_contain_text(
        ["gets the coefficient 1, and the face's dimension rises"]
    )
    expect(visitor.chart("plan-map")).to_be_visible()
    eventually(lambda: "lifted" in visitor.parameters)
    visitor.expect_to_fit()


def test_the_shadows_follow_the_typed_axis(any_screen):
    visitor = any_screen
    visitor.open_page("compare?sample=tiny&tab=shadows")
    expect(visitor.beside).to_contain_text(["A sticks out, so it is not contained in B or in C."])
    visitor.settle()
    box = visitor.page.get_by_role("textbox", name="Horizontal axis")
    box.fill("5 x({2,7})")
    box.press("Enter")
    eventually(lambda: any(5 in trace["x"] for trace in visitor.traces("shadows", "plans")))
    assert all(visitor.trace("shadows", name) for name in "ABC")
    visitor.expect_to_fit()

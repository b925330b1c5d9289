import pytest
from playwright.sync_api import expect

from engine import CutRound, read_instance, solve
from explorer.figures.formatting import format_cost
from explorer.state.choices import START
from sample_data import SAMPLES
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]
TINY = read_instance(SAMPLES["tiny"].path)


def open_own_cut(visitor, more=""):
    visitor.open_page(f"cuts?sample=tiny&tab=own{more}")
    expect(visitor.beside).to_contain_text("Bound 1,690.85")
    visitor.trace("own-map", "fractional arcs")  # A bare map stands in until then.


def test_the_stepper_goes_from_a_point_to_its_cut_and_on_to_the_next_point(visitor):
    settings = START.replace(cuts="subtour,pairing", single_cuts=True, root_only=True)
    _, first, second, *_ = (e for e in solve(TINY, settings).events if isinstance(e, CutRound))
    visitor.open("?sample=tiny")
    visitor.go_to("Cuts")
    visitor.press("Switch on subtour and pairing cuts")
    expect(visitor.switch("Subtour elimination")).to_be_checked()
    visitor.press("Next")
    expect(visitor.beside).to_contain_text("Subtour elimination")
    visitor.settle()
    visitor.beside.get_by_text("Symbols and proof").click()
    expect(visitor.beside).to_contain_text("(15)")
    expect(visitor.beside).to_contain_text(f"{first.cuts[0].value:.2f}>1")
    assert visitor.trace("step-map", "S")
    visitor.press("Next")
    expect(visitor.beside).to_contain_text(f"to {format_cost(first.bound)}")
    assert visitor.trace("step-map", "more")
    visitor.settle()  # Unlike a click, a key does not wait for its button.
    visitor.page.keyboard.press("ArrowRight")
    expect(visitor.beside).to_contain_text(f"{second.cuts[0].value:.2f}>")
    assert visitor.trace("step-map", "pickup")
    visitor.press("Back")
    expect(visitor.beside).to_contain_text("The new point, after round 1")
    eventually(lambda: not visitor.traces("step-map", "S"))
    eventually(lambda: visitor.parameters.get("step") == "3")
    expect(visitor.page.locator(".katex-error")).to_have_count(0)


def test_a_cut_is_clicked_on_the_map_checked_added_and_undone(visitor):
    open_own_cut(visitor)
    visitor.press("Hint")
    expect(visitor.beside).to_contain_text("takes 2 clicks, beginning with 1")
    for stop in (1, 6):
        visitor.click_on_stop("own-map", TINY, stop)
    expect(visitor.beside).to_contain_text("x({1,6}) <= 1")
    visitor.press("Check")
    expect(visitor.beside).to_contain_text("Valid and violated")
    visitor.press("Add and solve")
    expect(visitor.beside).to_contain_text("Bound 1,719.")
    eventually(lambda: visitor.parameters.get("added") == "x({1,6}) <= 1")

    visitor.choose("Family", "Type an inequality")
    box = visitor.page.get_by_role("textbox", name="Inequality")
    for text, answer in [
        ("x(4,8) <= <b>", "but found '<'"),
        ("x(4,8) + x(8,5) <= 1", "Invalid. It removes the optimal plan"),
        ("x({2,3}) <= 1", "Valid but not violated"),
    ]:
        box.fill(text)
        visitor.press("Check")
        expect(visitor.beside).to_contain_text(answer)
        eventually(
            lambda: (
                bool(visitor.traces("own-map", "Route 1"))
                == ("Invalid" in visitor.beside.inner_text())
            )
        )
    visitor.press("Undo")
    expect(visitor.beside).to_contain_text("Bound 1,690.85")


def test_the_families_are_ranked_and_an_example_is_found_and_opened(visitor):
    visitor.open_page("cuts?sample=tiny&tab=families")
    expect(visitor.shown(".st-key-tables")).to_contain_text("Start times")
    expect(visitor.chart("family-bars")).to_contain_text("100.0%")
    visitor.segment("Find an example")
    visitor.choose("Family", "Lifted D+")
    visitor.press("Search")
    expect(visitor.beside).to_contain_text("The family raises its bound")
    visitor.press("Step through it")
    eventually(lambda: "generated" in visitor.parameters)
    expect(visitor.switch("Lifted D+")).to_be_checked()
    visitor.press("Next")
    expect(visitor.beside.get_by_role("heading", name="Lifted D+")).to_be_visible()
    visitor.settle()
    visitor.beside.get_by_text("Symbols and proof").click()
    expect(visitor.beside).to_contain_text("(33)")


def test_a_click_counts_though_the_map_is_redrawn_while_the_button_is_down(visitor):
    open_own_cut(visitor)
    visitor.point_at("own-map", TINY.locations[1].x, TINY.locations[1].y)
    visitor.page.mouse.down()
    visitor.chart("own-map").evaluate(
        "plot => Plotly.react(plot, [...plot.data, {x: [], y: []}], plot.layout).then(() => 0)"
    )
    visitor.page.mouse.up()
    eventually(lambda: visitor.parameters.get("clicks") == "1")


def test_a_quick_click_means_the_stop_under_it_and_not_the_one_hovered_before(visitor):
    open_own_cut(visitor, "&clicks=1")
    expect(visitor.beside).to_contain_text("So far: 1")
    visitor.burst("own-map", ("hover", TINY.points[1]), ("click", TINY.points[6]))
    expect(visitor.beside).not_to_contain_text("So far: 1.")
    expect(visitor.beside).to_contain_text("x({1,6}) <= 1")


def test_quick_clicks_on_two_stops_both_count_and_keep_the_zoom(visitor):
    open_own_cut(visitor)
    whole = visitor.middle("own-map")
    zoomed = visitor.zoom("own-map", TINY.points[1], TINY.points[6])
    visitor.burst("own-map", ("click", TINY.points[1]), ("click", TINY.points[6]))
    expect(visitor.beside).to_contain_text("x({1,6}) <= 1")
    assert visitor.trace("own-map", "S")
    assert visitor.middle("own-map") == zoomed
    visitor.burst("own-map", *[("click", zoomed)] * 2)
    eventually(lambda: visitor.middle("own-map") == whole)


def test_a_tap_picks_a_stop_and_a_drag_picks_none(visit, server):
    with visit(server, has_touch=True) as visitor:
        open_own_cut(visitor)
        x, y = visitor.point_at("own-map", *TINY.points[2])
        visitor.page.mouse.down()
        visitor.page.mouse.move(x + 40, y + 40, steps=3)
        visitor.page.mouse.move(x + 6, y)
        visitor.page.mouse.up()
        visitor.page.touchscreen.tap(*visitor.spot("own-map", *TINY.points[1]))
        expect(visitor.beside).to_contain_text("So far: 1.")


def test_the_slider_follows_the_buttons_and_keeps_the_keyboard_as_it_is_moved(visitor):
    visitor.open_page("cuts?sample=tiny&cuts=subtour,pairing&single-cuts=1&step=2")
    expect(visitor.beside).to_contain_text("of the way to the optimum")
    visitor.settle()
    visitor.press("Next")
    shown = visitor.shown("[data-testid=stSliderThumbValue]")
    expect(shown).to_contain_text("3 of")
    visitor.settle()  # The button has replaced the slider.
    visitor.page.get_by_role("slider", name="Step").focus()
    for key, step in (("ArrowUp", "4"), ("ArrowUp", "5"), ("ArrowDown", "4")):
        visitor.page.keyboard.press(key)
        eventually(lambda step=step: visitor.parameters.get("step") == step)

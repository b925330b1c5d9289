"""Arriving, and using the pages at a projector or on a phone."""

import pytest
from playwright.sync_api import expect

from engine import read_instance
from explorer.lessons.catalogue import BUILT_IN, built_in_lesson
from sample_data import SAMPLES
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]
TINY = read_instance(SAMPLES["tiny"].path)
STEPPER = "cuts?sample=tiny&cuts=subtour,pairing&single-cuts=1&step=2"
TYPE_SIZE = "each => parseFloat(getComputedStyle(each).fontSize)"


def test_the_first_screen_states_the_problem_and_leads_to_the_first_lesson(any_screen):
    visitor = any_screen
    visitor.open()
    visitor.settle()
    introduction = visitor.shown(".st-key-introduction")
    expect(introduction).to_be_in_viewport(ratio=0.99)
    expect(introduction).to_contain_text("time window")
    expect(introduction).to_contain_text("Stops of one colour are one request")
    if not visitor.is_on_phone:
        expect(visitor.chart("map")).to_be_in_viewport(ratio=0.99)
        expect(visitor.text("Try first")).to_be_in_viewport()
    visitor.press("Start the first lesson")
    title = built_in_lesson(next(iter(BUILT_IN))).steps[0].title
    expect(visitor.page.get_by_role("heading", name=title)).to_be_in_viewport()

    visitor.go_to("Instances")  # Neither page has settings, but a phone needs their menu.
    expect(visitor.chart("instance-map")).to_be_visible()
    visitor.go_to("Solve")
    visitor.press("Hide this")
    expect(introduction).to_have_count(0)


def test_a_remote_drives_the_stepper(visitor):
    visitor.open_page(STEPPER)
    for key, step in (("PageDown", "3"), ("PageDown", "4"), ("PageUp", "3")):
        visitor.settle()
        visitor.page.get_by_role("slider", name="Step").focus()  # It has its own use for the keys.
        visitor.page.keyboard.press(key)
        eventually(lambda step=step: visitor.parameters.get("step") == step)


def test_large_type_reaches_text_and_charts_and_follows_the_visitor(visitor):
    def sizes():
        visitor.settle()
        label = visitor.chart("step-map").locator(".textpoint text").first
        return [each.evaluate(TYPE_SIZE) for each in (visitor.beside.locator("h3").first, label)]

    visitor.open_page(STEPPER)
    normal = sizes()
    visitor.flip("Large type")
    eventually(lambda: all(a > 1.2 * b for a, b in zip(sizes(), normal, strict=True)))
    visitor.expect_to_fit()
    visitor.choose("Instance", SAMPLES["classroom"].title)
    eventually(lambda: visitor.parameters.get("sample") == "classroom")
    visitor.go_to("Lessons")
    visitor.press("Explore it yourself")
    expect(visitor.page.get_by_role("combobox", name="Method")).to_be_visible()
    visitor.settle()
    assert visitor.parameters["large"] == "1"
    expect(visitor.switch("Large type")).to_be_checked()


def test_stops_are_picked_by_arrow_keys_and_by_number(visitor):
    visitor.open_page("cuts?sample=tiny&tab=own")
    visitor.trace("own-map", "fractional arcs")
    visitor.settle()
    chart, keyboard = visitor.chart("own-map"), visitor.page.keyboard
    announced = chart.locator("[aria-live]")
    keyboard.press("Tab")  # From now on, a focus counts as the keyboard's.
    chart.focus()
    expect(announced).to_contain_text("Depot 0")
    keyboard.press("ArrowRight")
    expect(announced).to_contain_text("Pickup 1")
    ring = chart.locator(".mpdptw-ring").bounding_box()
    centre = [ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2]
    assert centre == pytest.approx(visitor.spot("own-map", *TINY.points[1]), abs=2)
    keyboard.press("Enter")
    expect(visitor.beside).to_contain_text("So far: 1.")
    keyboard.type("6")
    keyboard.press("Enter")
    expect(visitor.beside).to_contain_text("x({1,6}) <= 1")
    keyboard.type("9")
    expect(announced).to_have_text("Nothing here has the number 9.")


def test_the_arrow_keys_move_the_ring_while_there_is_one_and_otherwise_step(visitor):
    visitor.open_page(f"{STEPPER}&geometry=1")
    visitor.settle()
    visitor.page.get_by_role("application").first.focus()
    for key in ("ArrowDown", "ArrowRight", "ArrowRight", "Enter"):
        visitor.page.keyboard.press(key)
    eventually(lambda: "dot" in visitor.parameters)
    visitor.settle()
    assert visitor.parameters["step"] == "2"
    for key in ("Escape", "ArrowRight"):
        visitor.page.keyboard.press(key)
    eventually(lambda: visitor.parameters["step"] == "3")


def test_a_cell_is_picked_by_its_two_numbers(visitor):
    visitor.open_page("preprocessing?sample=tiny")
    visitor.settle()
    visitor.page.get_by_role("application").focus()
    visitor.page.keyboard.type("1,6")
    for key in ("ArrowDown", "ArrowRight", "Enter"):
        visitor.page.keyboard.press(key)
    eventually(lambda: visitor.parameters.get("arc") == "2,7")


def test_on_a_phone_the_prompt_comes_first_and_a_finger_on_the_map_scrolls_or_picks(phone):
    phone.open_page("cuts?sample=tiny&tab=own")
    phone.trace("own-map", "fractional arcs")
    phone.settle()
    chart = phone.chart("own-map")
    prompt = phone.beside.get_by_text("Click the stops")
    expect(prompt).to_be_in_viewport()
    box = chart.bounding_box()
    assert prompt.bounding_box()["y"] < box["y"]
    assert box["height"] <= 1.35 * box["width"]

    middle, x, y = phone.middle("own-map"), box["x"] + 100, box["y"] + 150
    finger = phone.page.context.new_cdp_session(phone.page)
    for kind, up in [("touchStart", 0), *(("touchMove", 20 * k) for k in range(1, 6))]:
        touches = [{"x": x, "y": y - up}]
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
    eventually(lambda: chart.bounding_box()["y"] < box["y"] - 20)
    finger.send("Input.dispatchTouchEvent", {"type": "touchCancel", "touchPoints": []})
    assert phone.middle("own-map") == middle
    phone.page.touchscreen.tap(*phone.spot("own-map", *TINY.points[1]))
    expect(phone.beside).to_contain_text("So far: 1.")


def test_compared_maps_are_wide_enough_to_read(any_screen):
    any_screen.open_page("compare?sample=tiny")
    any_screen.settle()
    lengths = "plot => ['', '2', '3'].map((n) => plot._fullLayout['xaxis' + n]._length)"
    assert min(any_screen.chart("compared-maps").evaluate(lengths)) > 250


def test_automatic_is_offered_for_a_model_that_is_too_large(visitor):
    link = "?generated=mpdptw,400,without,4,random,1&method=three-index&time-limit=600"
    visitor.open(link, "the limit is")  # Even on a busy machine, the search must last until Stop.
    visitor.press("Solve with Automatic")
    expect(visitor.page.get_by_role("combobox", name="Method")).to_have_value("Automatic")
    expect(visitor.number("objective")).to_contain_text(".")
    expect(visitor.shown(".st-key-advice")).to_have_count(0)
    visitor.press("Stop")

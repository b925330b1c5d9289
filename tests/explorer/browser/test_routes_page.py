import pytest
from playwright.sync_api import expect

from engine import check_plan, read_instance, read_plan
from engine.pipeline.solve import solve
from sample_data import DEFAULT_SAMPLE, SAMPLES
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def expect_route(visitor, number, stops):
    expect(visitor.page.get_by_role("heading", name=f"Stops of route {number}")).to_be_visible()
    first_cells = visitor.shown(".st-key-tables tbody tr > :first-child")
    expect(first_cells).to_have_text(["0", *map(str, stops), "0"])
    rows = visitor.chart("timeline").locator(".ytick")
    expect(rows).to_contain_text([*map(str, stops), "home"])
    eventually(lambda: visitor.trace("route-map", f"Route {number}")["opacity"] == 1)


def test_a_route_is_picked_on_the_map_or_in_the_box_and_shows_its_timeline_and_stops(visitor):
    instance = read_instance(SAMPLES[DEFAULT_SAMPLE].path)
    first, second, *_ = (route.stops for route in solve(instance).plan.routes)
    visitor.open("?cuts=all")
    visitor.go_to("Routes")
    expect(visitor.chart("stops")).to_contain_text("Press Solve")
    visitor.press("Solve")
    expect(visitor.status).to_contain_text("proven optimal")
    expect_route(visitor, 1, first)

    stop = instance.locations[second[0]]
    visitor.click_on_map("route-map", stop.x, stop.y)
    expect_route(visitor, 2, second)
    assert visitor.trace("route-map", "Route 1")["opacity"] < 0.5
    eventually(lambda: visitor.parameters.get("route") == "2")

    visitor.choose("Route", "Route 1 of")
    expect_route(visitor, 1, first)
    visitor.click_on_map("route-map", stop.x, stop.y)
    expect_route(visitor, 2, second)

    visitor.page.reload()
    expect_route(visitor, 2, second)
    visitor.go_to("Solve")
    expect(visitor.number("gap")).to_have_text("0%")
    eventually(lambda: visitor.parameters.get("cuts") == "all")


def test_the_clock_moves_the_vehicles(visitor):
    visitor.open_page("routes?sample=tiny&plan=1,2,3")
    eventually(lambda: visitor.traces("route-map", "vehicles"))
    uid = visitor.chart("route-map").evaluate(
        "p => p._fullData.find(t => t.name == 'vehicles').uid"
    )
    diamonds = visitor.chart("route-map").locator(f".scatterlayer .trace{uid} .point")
    expect(diamonds).to_have_count(0)
    rail = visitor.chart("route-map").locator(".slider-rail-touch-rect").bounding_box()
    visitor.page.mouse.click(rail["x"] + rail["width"] / 2, rail["y"] + rail["height"] / 2)
    expect(diamonds).to_have_count(1)
    place = diamonds.get_attribute("transform")
    visitor.chart("route-map").get_by_text("Play").click(force=True)
    expect(diamonds).not_to_have_attribute("transform", place)


def test_a_plan_is_loaded_edited_and_saved_and_a_bad_file_loses_nothing(visitor):
    instance = read_instance(SAMPLES["tiny"].path)
    visitor.open("?sample=tiny")
    visitor.go_to("Routes")
    visitor.press("Plan file")
    visitor.give_file(
        "plan-upload", "mine.sol", "Route 1 : 1 2 3\nRoute 2 : 4 5\nRoute 3 : 6 7 8\n"
    )
    expect(visitor.beside).to_contain_text("Feasible. Your plan costs 2,414.03")
    visitor.give_file("plan-upload", "other.sol", "Route 1 : 1 2 30\n")
    expect(visitor.messages).to_contain_text("other.sol was not loaded. Route 1 visits stop 30")
    visitor.page.keyboard.press("Escape")
    expect_route(visitor, 1, (1, 2, 3))

    visitor.click_on_stop("route-map", instance, 8)
    expect_route(visitor, 3, (6, 7, 8))
    visitor.press("Earlier")
    expect(visitor.beside).to_contain_text("Route 3 visits delivery 8 before its pickup 7")
    visitor.press("Undo")
    expect_route(visitor, 3, (6, 7, 8))
    visitor.choose("Move request", "To route 2")
    expect(visitor.beside).to_contain_text("Feasible. Your plan costs 1,946.31")
    visitor.segment("Rides")
    expect(visitor.chart("rides")).to_contain_text("7 → 8")
    visitor.press("Plan file")
    saved = read_plan(visitor.download(lambda: visitor.press("Save this plan")))
    assert check_plan(instance, saved).objective == pytest.approx(1946.31, abs=0.01)

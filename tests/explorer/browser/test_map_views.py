"""Maps that zoom to a route or a witness, long timelines, and plan files beside an instance."""

from itertools import combinations, pairwise

import pytest
from playwright.sync_api import expect

from engine import write_plan
from engine.formats.instances import encode_instance
from engine.generate.recipe import Recipe
from engine.problem.plan import Plan
from tests.explorer.browser.server import serving
from tests.explorer.browser.visitor import SCREENS
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]

INSTANCE = Recipe.parse("mpdptw,100,without,3,random,4").instance()
BY_DISTANCE = sorted(INSTANCE.stops, key=lambda stop: INSTANCE.distances[0, stop])
NEAR, FAR = BY_DISTANCE[:40], BY_DISTANCE[40:]
STEPPER = "cuts?sample=clustered-50&method=two-index&cuts=subtour&step=2"

STOPS_IN_VIEW = """plot => {
    const within = (z, { range: [low, high] }) => low <= z && z <= high;
    const { xaxis, yaxis } = plot._fullLayout;
    return plot.data.filter((trace) => trace.name?.endsWith("stops") && trace.customdata).flatMap(
        (t) => t.customdata.filter((_, k) => within(t.x[k], xaxis) && within(t.y[k], yaxis))
    );
}"""
BOXES = """elements => elements.map((each) => {
    const { left, right, top, bottom } = each.getBoundingClientRect();
    return { left, right, top, bottom, text: each.textContent };
}).filter((box) => box.right > box.left)"""


@pytest.fixture(scope="module")
def server_with_plans(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plans")
    data = folder / "data"
    data.mkdir()
    (data / "long.txt").write_bytes(encode_instance(INSTANCE, "mpdptw"))
    write_plan(Plan.from_stops([NEAR, FAR]), data / "long.sol")
    write_plan(Plan.from_stops([NEAR]), data / "long.other.sol")
    arguments = ["-m", "explorer.cli", "app", "--no-browser", "--data", data]
    with serving(arguments, "--port", folder, folder / "log") as running:
        yield running


def in_view(visitor, chart):
    expect(visitor.chart(chart)).to_have_attribute("aria-busy", "false")
    return set(visitor.chart(chart).evaluate(STOPS_IN_VIEW))


def boxes(visitor, chart, selector):
    return visitor.chart(chart).locator(selector).evaluate_all(BOXES)


def overlap(a, b, slack=1):
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    return across > slack and min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) > slack


def is_legend_clear(visitor, chart):
    """All of the legend is inside the chart, off the plot and off the toolbar."""
    (frame,) = visitor.chart(chart).evaluate_all(BOXES)
    entries = boxes(visitor, chart, ".legendtext")
    others = boxes(visitor, chart, ".nsewdrag, .modebar-btn, .xtick")
    is_inside = all(
        frame["left"] <= box["left"]
        and box["right"] <= frame["right"]
        and frame["top"] <= box["top"]
        for box in entries
    )
    return entries and is_inside and not any(overlap(a, b) for a in entries for b in others)


def witness(visitor):
    return set(visitor.trace("step-map", "stops")["customdata"])


def step(visitor, button):
    before = witness(visitor)
    visitor.press(button)
    eventually(lambda: witness(visitor) != before)
    visitor.settle()


@pytest.mark.parametrize("screen", SCREENS)
def test_a_plan_beside_the_instance_opens_on_a_long_route_with_every_stop_legible(
    visit, server_with_plans, screen
):
    with visit(server_with_plans, **SCREENS[screen]) as visitor:
        visitor.open_page("routes?file=long.txt&method=alns")
        expect(visitor.chart("stops")).to_be_in_viewport(ratio=0.5)
        visitor.page.get_by_role("button", name="long.other.sol").click()
        expect(visitor.messages).to_contain_text("It is not a plan for this instance")
        visitor.page.get_by_role("button", name="long.sol").click()
        expect(visitor.beside).to_contain_text("40 stops")
        visitor.expect_to_fit()

        assert set(NEAR) <= in_view(visitor, "route-map") < set(INSTANCE.stops)
        numbers = boxes(visitor, "route-map", ".textpoint text")
        assert sorted(int(box["text"]) for box in numbers) == sorted(NEAR)
        # The box of a text is about 6 pixels taller than its digits.
        assert [(a, b) for a, b in combinations(numbers, 2) if overlap(a, b, 6)] == []
        rows = boxes(visitor, "timeline", ".ytick text")
        assert [row["text"].split()[1] for row in rows] == [*map(str, NEAR), "home"]
        assert min(below["top"] - above["top"] for above, below in pairwise(rows)) >= 13
        for chart in ("route-map", "timeline"):
            eventually(lambda chart=chart: is_legend_clear(visitor, chart))

        visitor.chart("route-map").get_by_role("button", name="Whole map").click()
        eventually(lambda: in_view(visitor, "route-map") == set(INSTANCE.stops))
        visitor.chart("route-map").get_by_role("button", name="Back to focus").click()
        hidden = min(eventually(lambda: set(FAR) - in_view(visitor, "route-map")))
        visitor.chart("route-map").press_sequentially(str(hidden))
        eventually(lambda: hidden in in_view(visitor, "route-map"))
        visitor.click_on_stop("route-map", INSTANCE, FAR[-1])
        expect(visitor.beside).to_contain_text(f"{len(FAR)} stops")


def test_the_map_follows_the_witness_unless_the_reader_has_zoomed_out(any_screen):
    visitor = any_screen
    visitor.open_page(STEPPER)
    visitor.trace("step-map", "other stops")
    visitor.settle()
    eventually(lambda: is_legend_clear(visitor, "step-map"))
    first = in_view(visitor, "step-map")
    assert witness(visitor) <= first
    assert len(first) < 25
    step(visitor, "Next")
    assert witness(visitor) <= in_view(visitor, "step-map") != first

    visitor.chart("step-map").get_by_role("button", name="Whole map").click()
    eventually(lambda: len(in_view(visitor, "step-map")) == 50)
    step(visitor, "Back")
    assert len(in_view(visitor, "step-map")) == 50
    visitor.chart("step-map").get_by_role("button", name="Back to focus").click()
    eventually(lambda: in_view(visitor, "step-map") == first)


def test_a_zoom_by_hand_gives_way_to_a_witness_outside_it(visitor):
    visitor.open_page(STEPPER)
    visitor.trace("step-map", "other stops")
    visitor.settle()
    stops = visitor.trace("step-map", "stops")
    spot = stops["x"][0], stops["y"][0]
    visitor.zoom("step-map", spot, spot)
    assert in_view(visitor, "step-map") < witness(visitor)
    step(visitor, "Next")
    assert witness(visitor) <= in_view(visitor, "step-map")
    expect(visitor.chart("step-map").get_by_role("button", name="Whole map")).to_be_visible()

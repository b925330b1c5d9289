import pytest
from playwright.sync_api import expect

from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_presets_are_edited_raced_over_seeds_and_handed_out(visitor):
    visitor.open("?sample=tiny")
    visitor.go_to("Compare")
    table = visitor.shown(".st-key-above")
    names = table.locator("tbody tr > :first-child")
    expect(names).to_contain_text(["A: Three-index", "B: Two-index", "C: Representatives"])
    expect(table).to_contain_text("1,813.97")

    maps = visitor.chart("compared-maps")
    eventually(lambda: len(visitor.traces("compared-maps", "stops")) == 3)
    ranges = "plot => [plot._fullLayout.xaxis.range, plot._fullLayout.xaxis3.range]"
    whole, box = maps.evaluate(ranges), maps.bounding_box()
    visitor.page.mouse.move(box["x"] + 110, box["y"] + 130)
    visitor.page.mouse.down()
    visitor.page.mouse.move(box["x"] + 210, box["y"] + 230, steps=4)
    visitor.page.mouse.up()
    first, third = eventually(lambda: (now := maps.evaluate(ranges)) != whole and now)
    assert first == third

    visitor.press("One family at a time")
    expect(names).to_have_count(6)
    visitor.press("Preprocessing on and off")
    expect(names).to_contain_text(["A: No preprocessing", "B: All preprocessing"])
    visitor.segment("B")
    visitor.press("Add")
    expect(names).to_have_count(3)
    visitor.flip("Subtour elimination")
    expect(names.last).to_contain_text("C: All preprocessing, Subtour elimination")
    assert visitor.parameters["cuts"] == "none"

    visitor.choose("Seeds", "2 seeds")
    visitor.press("Solve all")
    expect(table.locator("tbody tr > :last-child")).to_contain_text(["2 of 2 optimal"] * 3)
    for chart in ("curves-by-seconds", "curves-by-nodes"):
        eventually(
            lambda chart=chart: len(visitor.traces(chart, "A: No preprocessing, no cuts")) == 2
        )
    visitor.segment("Seeds")
    assert len(visitor.trace("seeds-by-seconds", "C")["x"]) == 2
    handout = visitor.download(lambda: visitor.press("Handout")).read_text(encoding="utf-8")
    assert "<h2>Gap curves</h2>" in handout
    assert "2 of 2 optimal" in handout

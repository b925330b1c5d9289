"""The reason beside a cut, at a projector and on a phone."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.slow]

PATHS = "cuts?generated=mpdptw,8,large,3,random,17&method=two-index"
OVERLAPPING_LABELS = """plot => {
    const edge = plot.getBoundingClientRect();
    const labels = [...plot.querySelectorAll(".textpoint text")];
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const middle = (box) => (box.top + box.bottom) / 2;
    const covers = (a, b) => a !== b && a.left < b.right && b.left < a.right &&
        Math.abs(middle(a) - middle(b)) < 10;
    const isBad = (box) =>
        box.left < edge.left || box.right > edge.right || boxes.some((other) => covers(box, other));
    return labels.filter((_, k) => isBad(boxes[k])).map((label) => label.textContent);
}"""


def test_a_fork_shows_its_timeline_and_its_prongs_can_be_picked(any_screen):
    visitor = any_screen
    visitor.open_page(f"{PATHS}&cuts=infork&step=2")
    reason = visitor.beside.get_by_text("too late")
    expect(reason).to_be_visible()
    assert visitor.trace("reason", "miss")
    visitor.expect_to_fit()
    assert visitor.chart("reason").evaluate(OVERLAPPING_LABELS) == []
    if not visitor.is_on_phone:
        expect(visitor.beside.get_by_text("fail too")).to_be_in_viewport(ratio=1)

    visitor.choose("Prong", "2/")
    expect(visitor.beside).not_to_contain_text("Take 6 → 3 → 7")
    expect(visitor.beside).to_contain_text("Take")
    visitor.settle()
    visitor.beside.get_by_text("Symbols and proof").click()
    expect(visitor.beside.get_by_text("So some group is unused")).to_be_visible()
    visitor.expect_to_fit()


def test_an_own_cut_gets_its_reason_with_the_verdict(any_screen):
    visitor = any_screen
    visitor.open_page(f"{PATHS}&cuts=none&tab=own&family=infeasible-path&clicks=6,3,7")
    expect(visitor.chart("reason")).to_be_visible()
    visitor.settle()
    expect(visitor.beside).not_to_contain_text("too late")
    visitor.press("Check")
    expect(visitor.beside).to_contain_text("too late")
    visitor.expect_to_fit()
    if not visitor.is_on_phone:
        expect(visitor.beside.get_by_text("too late")).to_be_in_viewport(ratio=1)

"""Every page and tab, at both sizes, fits its window and passes axe-core."""

import pytest
from playwright.sync_api import expect

from explorer.handouts.files import handout_of
from explorer.state.view import TABS
from tests.explorer.browser.accessibility import serious_violations
from tests.explorer.browser.visitor import SCREENS
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]
QUERIES = {
    "solve": "",
    "routes": "sample=tiny&solve=1",
    "preprocessing": "sample=tiny&arc=1,7",
    "cuts": "sample=tiny&cuts=subtour,infork&step=2&clicks=1,6",
    "search": "sample=tiny&solver=scip&solve=1",
    "compare": "sample=tiny",
    "lessons": "lesson=valid&reveal=1",
}
"""What gives a page something to show."""
MIN_CHART_WIDTH = 300
IS_STILL = "document.getAnimations().every((each) => each.playState !== 'running')"
LESSON = """
format = "mpdptw-lesson"
version = 1
title = "A cut and a table"

[[step]]
title = "A fork"
link = "/cuts?sample=tiny&cuts=infork&step=2"
inequality = 'x_{1,6} + x_{6,1} <= 1'
question = "Is it valid?"
answer = "Yes."

[[step]]
title = "Three formulations"
link = "/compare?sample=tiny"
"""


def problems_of(visitor):
    visitor.expect_to_fit()
    for chart in visitor.shown(".mpdptw-chart").all():
        assert chart.bounding_box()["width"] >= MIN_CHART_WIDTH, visitor.page.url
    violations = serious_violations(visitor.page)
    if violations:  # Text that is fading in has little contrast, so look again once it is there.
        visitor.settle()
        visitor.page.wait_for_function(IS_STILL)
        violations = serious_violations(visitor.page)
    return [f"{visitor.page.url} {each}" for each in violations]


@pytest.mark.parametrize("page", TABS)
def test_each_tab_fits_the_window_and_is_accessible(any_screen, page):
    visitor = any_screen
    visitor.page.goto(f"{visitor.address}{page.removeprefix('solve')}?{QUERIES.get(page, '')}")
    problems = problems_of(visitor)
    for tab, title in list(TABS[page].items())[1:]:
        switch = visitor.shown(f"[class*=st-key-{page}-tab--]").get_by_role("radio", name=title)
        expect(switch).to_be_in_viewport(ratio=0.99)
        switch.click()
        eventually(lambda tab=tab: visitor.parameters.get("tab") == tab)
        problems += problems_of(visitor)
    for tab in visitor.shown(".st-key-details").get_by_role("tab").all()[1:]:
        tab.click()
        expect(tab).to_have_attribute("aria-selected", "true")
        expect(visitor.shown(".st-key-details").get_by_role("tabpanel")).not_to_be_empty()
        problems += problems_of(visitor)
    assert problems == []


def test_a_handout_fits_the_window_and_is_accessible(browser, tmp_path):
    path = tmp_path / "handout.html"
    (lesson := tmp_path / "lesson.toml").write_text(LESSON, encoding="utf-8")
    path.write_text(handout_of(str(lesson)), encoding="utf-8")
    for screen in SCREENS.values():
        with browser.new_context(**screen) as context:
            page = context.new_page()
            page.goto(path.as_uri())
            page.evaluate("document.querySelectorAll('details').forEach((d) => (d.open = true))")
            expect(page.locator(".chart .scatterlayer").first).to_be_attached()
            assert serious_violations(page) == []
            width = page.evaluate("document.documentElement.scrollWidth")
            assert width <= screen["viewport"]["width"]

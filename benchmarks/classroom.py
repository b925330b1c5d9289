"""How long a step of the stepper, a lesson, and the map of a 400-stop plan take in a real browser.

Each time runs from the click to the first frame after the new figures are drawn, on the browser's
clock. The server is new, with its workers started, and no step or lesson is asked for twice.
"""

import re
import sys
from functools import partial
from statistics import median

from playwright.sync_api import Locator, Page

from benchmarks.browser import visiting
from explorer.lessons.catalogue import BUILT_IN, built_in_lesson

STEPS = 30
LARGE = "generated=mpdptw,400,normal,4,random,1&method=alns&iterations=2000&solve=1"

# The address changes with the page's content. A number that is not known yet is an ellipsis.
TIME_A_CLICK = """async (target) => {
    const frame = () => new Promise(requestAnimationFrame);
    const charts = () => [...document.querySelectorAll(".mpdptw-chart")];
    const [address, drawn] = [location.href, charts().map((chart) => chart.drawn)];
    const settled = () =>
        location.href !== address &&
        charts().some((chart) => chart.drawn && !drawn.includes(chart.drawn)) &&
        !document.querySelector(".mpdptw-chart[aria-busy=true]") &&
        !document.querySelector("[data-test-script-state=running]") &&
        !document.querySelector(".st-key-poll [data-active=true]") &&
        !document.querySelector(".st-key-lesson-words")?.textContent.includes("…");
    const began = performance.now();
    target.click();
    do await frame(); while (!settled() && performance.now() - began < 60000);
    await frame();
    return (performance.now() - began) / 1000;
}"""


def timed(page: Page, target: Locator) -> float:
    """Click the target, and return the seconds until the new figures are drawn."""
    page.wait_for_timeout(700)
    return float(target.evaluate(TIME_A_CLICK))


def steps(page: Page, address: str, more: str = "") -> list[float]:
    """Time each click on Next in the stepper. `more` are further parameters of the link."""
    page.goto(f"{address}cuts?cuts=all&single-cuts=1{more}")
    page.get_by_text("Its bound is").wait_for()
    page.wait_for_timeout(15_000)  # The spare workers are still starting.
    return [timed(page, page.get_by_role("button", name="Next")) for _ in range(STEPS)]


def lessons(page: Page, address: str) -> list[float]:
    """Time the opening of each lesson: the first by the Lessons link, the others from the list."""
    seconds = [timed(page, page.get_by_role("link", name="Lessons"))]
    for name in list(BUILT_IN)[1:]:
        page.get_by_role("combobox", name="Lesson", exact=True).click()
        title = re.compile(f"{re.escape(built_in_lesson(name).title)}$")
        seconds.append(timed(page, page.get_by_role("option", name=title)))
    return seconds


def large_maps(page: Page, address: str) -> list[float]:
    """Time opening the Routes page, picking three other routes, and opening the Solve page."""
    page.goto(f"{address}?{LARGE}")
    page.get_by_text("It took").wait_for()
    page.wait_for_function("!document.querySelector('.st-key-poll [data-active=true]')")
    seconds = [timed(page, page.get_by_role("link", name="Routes"))]
    for number in (2, 3, 4):
        page.get_by_role("combobox", name="Route", exact=True).click()
        seconds.append(timed(page, page.get_by_role("option", name=f"Route {number} of")))
    return [*seconds, timed(page, page.get_by_role("link", name="Solve"))]


def main() -> None:
    """Run the benchmark and print its results."""
    missed = False
    with visiting() as (page, address):
        for what, measure, target in (
            ("A step with its map and reason", steps, 0.5),
            ("A step with its shadow and reason", partial(steps, more="&geometry=1"), 0.5),
            ("Opening a lesson", lessons, 2.0),
            ("The map of a 400-stop plan", large_maps, 2.0),
        ):
            seconds = measure(page, address)
            missed |= max(seconds) > target
            print(f"{what}: {' '.join(f'{each:.2f}' for each in seconds)}")
            print(
                f"  median {median(seconds):.2f} s, at most {max(seconds):.2f} s: "
                f"the target of {target:g} s is {'met' if max(seconds) <= target else 'missed'}."
            )
    sys.exit(missed)


if __name__ == "__main__":
    main()

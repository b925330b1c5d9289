"""How long a toggle takes to redraw the default sample's relaxation, in a real browser.

Each time runs from the click to the first frame after the new map is drawn, on the browser's clock.
The server is new and no choice of toggles is repeated, so no relaxation comes from a cache.
"""

import argparse
import sys
from statistics import median

from playwright.sync_api import Page

from benchmarks.browser import visiting
from engine.cuts.registry import FAMILIES
from engine.methods.registry import METHODS
from engine.preprocess.registry import RULES

TARGET_SECONDS = 1.0

# The address changes with the page's content, and Stop is disabled once the relaxation has ended.
TIME_A_CLICK = """async (toggle) => {
    const frame = () => new Promise(requestAnimationFrame);
    const before = location.search, began = performance.now();
    const settled = () =>
        location.search !== before &&
        document.querySelector(".st-key-stop button")?.disabled &&
        document.querySelectorAll(".mpdptw-chart[aria-busy=false]").length === 2;
    toggle.click();
    do await frame(); while (!settled() && performance.now() - began < 60000);
    await frame();
    return (performance.now() - began) / 1000;
}"""


def flip_each(page: Page, link: str, tab: str, titles: list[str]) -> dict[str, float]:
    """Flip each toggle that is enabled when its turn comes, and return the seconds for each."""
    page.goto(link)
    page.get_by_text("The relaxation").first.wait_for()
    page.get_by_role("tab", name=tab, exact=True).click()
    page.wait_for_timeout(5000)  # The spare worker is still starting.
    seconds = {}
    for title in titles:
        toggle = page.get_by_role("switch", name=title, exact=True)
        if toggle.is_enabled():
            seconds[title] = toggle.evaluate(TIME_A_CLICK)
            page.wait_for_timeout(500)
    return seconds


def main() -> None:
    """Run the benchmark and print its results."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", default="two-index", choices=METHODS)
    method = parser.parse_args().method

    slowest = 0.0
    with visiting() as (page, address):
        for tab, what, titles in (
            ("Cuts", "cut families on", [family.title for family in FAMILIES.values()]),
            ("Preprocessing", "rules off", [rule.title for rule in reversed(RULES.values())]),
        ):
            seconds = flip_each(page, f"{address}?method={method}", tab, titles)
            for title, taken in seconds.items():
                print(f"  {taken:.2f} s  {title}")
            middle, most = median(seconds.values()), max(seconds.values())
            print(f"{method}, {len(seconds)} {what}: median {middle:.2f} s, at most {most:.2f} s")
            slowest = max(slowest, most)
    met = slowest <= TARGET_SECONDS
    print(f"The target of {TARGET_SECONDS:g} s is {'met' if met else 'missed'}.")
    sys.exit(not met)


if __name__ == "__main__":
    main()

"""How long a newcomer waits, with an empty kernel cache: for the command, and for the app.

The app's times run from the start of the server's process. The lesson is taken at once, while the
kernels are being compiled on the same cores.
"""

import os
import re
import subprocess
import sys
import tempfile
import time

from playwright.sync_api import Locator, Page

from benchmarks.browser import visiting

LARGE = "clustered-50"
# The address changes with the page's content. A number that is not known yet is an ellipsis.
IS_COMPLETE = """(before) =>
    location.href !== before &&
    document.querySelector(".mpdptw-chart") &&
    !document.querySelector(`.mpdptw-chart[aria-busy=true], [data-test-script-state=running],
        .st-key-poll [data-active=true]`) &&
    !document.querySelector(".st-key-lesson-words")?.textContent.includes("…")"""


def command_seconds(sample: str) -> float:
    """Return the seconds that `mpdptw solve` takes on a sample."""
    with tempfile.TemporaryDirectory() as cache:
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, "-P", "-m", "explorer.cli", "solve", sample],
            env=os.environ | {"NUMBA_CACHE_DIR": cache},
            capture_output=True,
            check=True,
        )
        return time.perf_counter() - began


def wait_for_relaxation(page: Page, link: str) -> None:
    """Open a link, and wait until the page shows the solved relaxation on its map."""
    page.goto(link)
    page.locator(".st-key-status").get_by_text("The relaxation").wait_for()
    page.locator(".mpdptw-chart[aria-busy=false]").first.wait_for()


def seconds_of_click(page: Page, target: Locator) -> float:
    """Click the target, and return the seconds until the new content is complete."""
    address, began = page.evaluate("location.href"), time.perf_counter()
    target.click()
    page.wait_for_function(IS_COMPLETE, arg=address)
    return time.perf_counter() - began


def first_lesson(page: Page) -> list[float]:
    """Take the first lesson with its answers, and return the seconds of each click."""
    seconds = [seconds_of_click(page, page.get_by_role("link", name="Lessons", exact=True))]
    onwards = page.get_by_role("button", name=re.compile("^Next")).filter(visible=True)
    while "Next lesson" not in onwards.inner_text():
        seconds.append(seconds_of_click(page, onwards))
    return seconds


def main() -> None:
    """Run the benchmark and print its results."""
    for sample in ("classroom", LARGE):
        print(f"mpdptw solve {sample}: {command_seconds(sample):.1f} s", flush=True)
    with tempfile.TemporaryDirectory() as cache:
        began = time.perf_counter()
        with visiting(NUMBA_CACHE_DIR=cache) as (page, address):
            wait_for_relaxation(page, address)
            print(f"The first screen: {time.perf_counter() - began:.1f} s")
            steps = first_lesson(page)
            print(
                f"The first lesson: {len(steps)} clicks, the slowest in {max(steps):.1f} s, "
                f"finished after {time.perf_counter() - began:.0f} s"
            )
            wait_for_relaxation(page, f"{address}?sample={LARGE}")
            print(f"The relaxation of {LARGE}: {time.perf_counter() - began:.0f} s")
            wait_for_relaxation(page, f"{address}?sample=general-60&method=dondo")
            print(f"A general instance, which waits longest: {time.perf_counter() - began:.0f} s")


if __name__ == "__main__":
    main()

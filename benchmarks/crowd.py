"""A class on one server: each visitor follows a lesson, then uploads and solves an instance.

Everything is on loopback, the browser included, and the server has the caps of --share. Each
visitor has a browser context of their own, and reads for a while between clicks. All wait for the
last upload before they go on to Solve, so that a queue forms.

An update is timed twice: from the click to the first frame that shows it; and for how much of that
the page waited for the server. In a class each browser has a machine of its own. Here they share
the server's, so they get only the processor time that it leaves.
"""

import argparse
import asyncio
import os
import random
import re
import shutil
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from statistics import median, quantiles
from urllib.parse import urlsplit

import psutil
from playwright.async_api import (
    Browser,
    Error,
    FilePayload,
    Locator,
    Page,
    async_playwright,
    expect,
)

from benchmarks.browser import served
from benchmarks.relay import Relay
from engine import solve
from engine.formats.instances import encode_instance
from engine.generate.meals import generate_meals
from explorer.lessons.catalogue import BUILT_IN, built_in_lesson

SECONDS, SHARE, GIGABYTES = 3.0, 0.95, 3.0
STOPS, MAX_TIME_LIMIT = 12, 1500
LESSON = next(iter(BUILT_IN))

TIME_AN_UPDATE = """async (target, {selector, words}) => {
    const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const text = () => document.querySelector(selector)?.textContent ?? "";
    const settled = () =>
        new RegExp(words).test(text()) &&
        !text().includes("…") &&
        document.querySelector(".mpdptw-chart") &&
        !document.querySelector(".mpdptw-chart[aria-busy=true]");
    const began = performance.now();
    target.click();
    while (!settled()) {
        if (performance.now() - began > 60000) return null;
        await new Promise((resolve) => setTimeout(resolve, 50));
    }
    await frame();
    return (performance.now() - began) / 1000;
}"""
HAS_ENDED = """() =>
    /It took|error|warning/.test(document.querySelector(".st-key-status").textContent)"""


@dataclass
class Findings:
    """What is measured during the class. Times are in seconds."""

    updates: dict[str, list[float]] = field(default_factory=dict)
    answers: list[float] = field(default_factory=list)
    """The server's part of each update."""
    errors: list[str] = field(default_factory=list)
    places: list[int] = field(default_factory=list)
    waits: list[float] = field(default_factory=list)
    """From Solve to the proven optimum, for each visitor who got the right one."""
    gigabytes: float = 0.0


class Student:
    """One simulated visitor, with a browser page and an instance of their own."""

    def __init__(self, number: int, page: Page, reading: float, findings: Findings) -> None:
        self._page, self._reading, self._findings = page, reading, findings
        self._rng = random.Random(number)
        self._instance = generate_meals(STOPS, seed=number).instance
        self._optimum = f"{solve(self._instance).objective:,.2f}"
        self._status = page.locator(".st-key-status")
        page.on("pageerror", lambda error: findings.errors.append(error.message))

    async def arrive(self, address: str) -> None:
        """Open the first lesson."""
        self._relay = Relay(urlsplit(address).port or 80)
        await self._page.goto(f"{await self._relay.start()}lessons?lesson={LESSON}")
        await self._page.locator(".mpdptw-chart[aria-busy=false]").first.wait_for()

    async def follow_the_lesson(self) -> None:
        """Go through every step, and reveal every answer."""
        steps, words = built_in_lesson(LESSON).steps, ".st-key-lesson-words"
        for step, after in zip(steps, [*steps[1:], None], strict=True):
            if step.question:
                await self._click("answer", self._button("reveal"), words, "Hide the answer")
            if after is not None:
                await self._click("step", self._button("on"), words, f"^{re.escape(after.title)}")

    async def upload(self) -> None:
        """Go to the Solve page and upload the instance."""
        page = self._page
        link = page.get_by_role("link", name="Solve", exact=True)
        await self._click("page", link, ".st-key-status", "The relaxation")
        await page.get_by_role("tab", name="Instance", exact=True).click()
        await asyncio.sleep(self._reading / 2)
        content = encode_instance(self._instance, "csv")
        file = FilePayload(name="mine.csv", mimeType="text/csv", buffer=content)
        box = page.locator("[class*=st-key-upload] input[type=file]")
        await box.wait_for(state="attached")
        began, _ = time.perf_counter(), self._relay.take_seconds()
        await box.set_input_files(file)
        await page.wait_for_function(
            """() => location.search.includes("upload=") &&
                document.querySelector(".st-key-status").textContent.includes("The relaxation") &&
                !document.querySelector(".mpdptw-chart[aria-busy=true]")""",
            polling=100,
        )
        self._note("upload", time.perf_counter() - began, self._relay.take_seconds())

    async def solve(self) -> None:
        """Press Solve, and wait for the proven optimum."""
        await self._click("solve", self._button("solve"), ".st-key-status", "^(?!.*The relaxation)")
        began = time.perf_counter()
        if place := re.search(r"number (\d+) in the queue", await self._status.inner_text()):
            self._findings.places.append(int(place[1]))
        await self._page.wait_for_function(HAS_ENDED, polling=500)
        await expect(self._status).to_contain_text("proven optimal")
        await expect(self._page.locator(".st-key-objective")).to_contain_text(self._optimum)
        self._findings.waits.append(time.perf_counter() - began)

    def _button(self, key: str) -> Locator:
        return self._page.locator(f".st-key-{key} button").filter(visible=True)

    async def _read(self) -> None:
        await asyncio.sleep(self._reading * self._rng.uniform(0.25, 1.75))

    async def _click(self, kind: str, target: Locator, selector: str, words: str) -> None:
        await self._read()
        self._relay.take_seconds()
        seconds = await target.evaluate(TIME_AN_UPDATE, {"selector": selector, "words": words})
        answer = self._relay.take_seconds()
        faults = self._page.locator("[data-testid=stException], [data-testid=stAlertContentError]")
        if seconds is None or await faults.count():
            raise Error(f"A {kind} gave an error, or nothing: {await faults.all_inner_texts()}")
        self._note(kind, seconds, answer)

    def _note(self, kind: str, seconds: float, answer: float) -> None:
        self._findings.updates.setdefault(kind, []).append(seconds)
        self._findings.answers.append(answer)


async def watch_memory(findings: Findings) -> None:
    """Keep track of the peak memory of the server and its workers."""
    [server] = (p for p in psutil.Process().children() if "explorer.cli" in p.cmdline())
    while True:
        with suppress(psutil.Error):
            held = sum(p.memory_info().rss for p in (server, *server.children(recursive=True)))
            findings.gigabytes = max(findings.gigabytes, held / 1e9)
        await asyncio.sleep(0.5)


async def hold_class(browser: Browser, address: str, visitors: int, reading: float) -> Findings:
    """Let all students follow the lesson, upload and solve, at the same time."""
    findings, students = Findings(), []
    watching = asyncio.create_task(watch_memory(findings))
    for number in range(visitors):
        page = await browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(400_000)
        students.append(Student(number, page, reading, findings))
    for first in range(0, visitors, 2):  # Loading the scripts takes each page a core for seconds.
        await asyncio.gather(*(student.arrive(address) for student in students[first : first + 2]))

    async def work(student: Student) -> None:
        await student.follow_the_lesson()
        await student.upload()

    for task in (work, Student.solve):
        outcomes = await asyncio.gather(*map(task, students), return_exceptions=True)
        findings.errors += [str(outcome)[:300] for outcome in outcomes if outcome is not None]
    watching.cancel()
    return findings


async def measure(visitors: int, reading: float) -> Findings:
    """Start a shared server and a browser, and hold the class."""
    chromium = shutil.which("chromium") or sys.exit("There is no `chromium` on the PATH.")
    with served(MPDPTW_SHARE="1") as address:
        async with asyncio.timeout(MAX_TIME_LIMIT), async_playwright() as playwright:
            if hasattr(os, "SCHED_IDLE"):  # The browser inherits it from the driver.
                for driver in (
                    p for p in psutil.Process().children() if "run-driver" in p.cmdline()
                ):
                    os.sched_setscheduler(driver.pid, os.SCHED_IDLE, os.sched_param(0))
            browser = await playwright.chromium.launch(executable_path=chromium)
            return await hold_class(browser, address, visitors, reading)


def spread(seconds: Sequence[float]) -> str:
    """Describe some times by their median, 95th percentile and maximum."""
    high = quantiles(seconds, n=20, method="inclusive")[-1]
    return f"median {median(seconds):.2f} s, 95% within {high:.2f} s, at most {max(seconds):.2f} s"


def main() -> None:
    """Run the benchmark and print its results."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--reading", type=float, default=40, help="mean seconds between clicks")
    given = parser.parse_args()
    found = asyncio.run(measure(given.visitors, given.reading))
    every = [seconds for kind in found.updates.values() for seconds in kind]
    for kind, seconds in (*found.updates.items(), ("all", every)):
        print(f"{kind:<8}{len(seconds):4} updates: {spread(seconds)}")
    share = sum(seconds <= SECONDS for seconds in every) / len(every)
    print(f"{share:.1%} of the updates took at most {SECONDS:g} s.")
    quick = sum(seconds <= SECONDS for seconds in found.answers) / len(every)
    print(f"The server's part: {spread(found.answers)}; {quick:.1%} within {SECONDS:g} s.")
    print(f"{len(found.waits)} of {given.visitors} got their optimum: {spread(found.waits)}")
    print(
        f"{len(found.places)} saw their place in the queue, up to {max(found.places, default=0)}."
    )
    print(f"The server and its workers held at most {found.gigabytes:.2f} GB.")
    print(f"{len(found.errors)} errors.", *found.errors, sep="\n")
    is_complete = len(found.waits) == given.visitors and found.places and not found.errors
    sys.exit(not (is_complete and share >= SHARE and found.gigabytes < GIGABYTES))


if __name__ == "__main__":
    main()

"""What a visitor does and sees, in the words of the page."""

import re
from contextlib import suppress
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from tests.explorer.made_up import eventually

SCREENS = {
    "projector": {"viewport": {"width": 1366, "height": 768}},
    "phone": {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True},
}
IS_SETTLED = """() =>
    document.querySelector("[data-test-script-state=notRunning]") &&
    document.querySelector(".st-key-address") &&
    !document.querySelector(`.st-key-poll [data-active=true], [data-stale=true],
        [data-testid=stSkeleton], .mpdptw-chart[aria-busy=true]`) &&
    [...document.querySelectorAll("[data-testid=stBidiComponentRegular]")].every(
        (place) => !place.checkVisibility() || place.querySelector(".mpdptw-chart"))"""
# Content may be wider than the window only inside a box that scrolls by itself, such as a table.
STICKING_OUT = """() => {
    const main = document.querySelector("[data-testid=stMain]");
    const edge = main.getBoundingClientRect().right + 1;
    const boxes = ".mpdptw-chart, .katex-mathml, svg, [data-testid=stDataFrame], [data-scrolls]";
    const wide = [...main.querySelectorAll("*")].filter((each) => {
        const { right, width } = each.getBoundingClientRect();
        return right > edge && width > 1 && !each.parentElement.closest(boxes);
    });
    const names = wide.slice(0, 5).map((each) => each.outerHTML.slice(0, 200));
    return main.scrollWidth > main.clientWidth ? ["the page", ...names] : names;
}"""


class Visitor:
    def __init__(self, page, address):
        self.page, self.address = page, address
        self.status = self.shown(".st-key-status")
        self.messages = self.shown(".st-key-messages")
        self.beside = self.shown(".st-key-beside")
        self.errors = []
        """(where, what) for each error in the console."""
        page.on("pageerror", lambda error: self.errors.append(("script", error.stack)))
        page.on("console", self._note_error)

    def shown(self, selector):
        """Until a script ends, Streamlit keeps a hidden copy of a control that it has replaced."""
        return self.page.locator(selector).filter(visible=True)

    def text(self, words):
        """What is on the screen with these words in it."""
        return self.page.get_by_text(words).filter(visible=True)

    def open(self, link="", until="The relaxation"):
        self.page.goto(self.address + link)
        expect(self.status).to_contain_text(until)

    def open_page(self, link):
        self.page.goto(self.address + link)
        expect(self.shown(".mpdptw-chart").first).to_be_visible()

    @property
    def is_on_phone(self):
        return self.page.viewport_size == SCREENS["phone"]["viewport"]

    def settle(self):
        """Wait until no job or script is running, no stale copy is left, and all is drawn."""
        self.page.wait_for_function(IS_SETTLED)

    def expect_to_fit(self):
        """Nothing sticks out at the side of the page."""
        self.settle()
        with suppress(BrowserTimeout):
            self.page.wait_for_function(f"!({STICKING_OUT})().length", timeout=20_000)
        assert self.page.evaluate(STICKING_OUT) == [], self.page.url

    def open_menu(self):
        """On a phone, the pages and the settings are in a sidebar that starts closed."""
        if self.is_on_phone:
            self.page.get_by_test_id("stExpandSidebarButton").click()

    def segment(self, title):
        self.page.get_by_role("radio", name=title, exact=True).click()

    def give_file(self, box, name, text):
        content = text.encode() if isinstance(text, str) else text
        file = {"name": name, "mimeType": "text/plain", "buffer": content}
        field = self.page.locator(f"[class*=st-key-{box}] input[type=file]")
        expect(field).to_have_count(1)  # After each file, the box gives way to a new one.
        field.set_input_files(file)

    def click_on_stop(self, chart, instance, stop):
        self.click_on_map(chart, *instance.points[stop])

    def go_to(self, title):
        self.open_menu()
        self.page.get_by_role("link", name=title, exact=True).click()

    def tab(self, title):
        self.page.get_by_role("tab", name=title, exact=True).click()

    def press(self, title):
        self.page.get_by_role("button").filter(has=self._text(title), visible=True).click()

    def toggle(self, title):
        return self.page.get_by_test_id("stCheckbox").filter(has=self._text(title), visible=True)

    def switch(self, title):
        return self.page.get_by_role("switch", name=title, exact=True)

    def flip(self, title):
        self.toggle(title).get_by_text(title, exact=True).click()

    def choose(self, label, option):
        """A list closes if the sidebar scrolls to reach the box. It is then opened again."""
        box = self.page.get_by_role("combobox", name=label)
        for _ in range(5):
            if box.get_attribute("aria-expanded") != "true":
                box.click()
            with suppress(BrowserTimeout):
                return self.page.get_by_role("option", name=option).click(timeout=15_000)
        raise AssertionError(f"The list {label!r} offers no {option!r}")

    def enter(self, label, text):
        box = self.page.get_by_role("spinbutton", name=label, exact=True)
        box.fill(text)
        box.press("Enter")
        return box

    def upload(self, name, text):
        self.tab("Instance")
        self.give_file("upload", name, text)

    def download(self, click):
        with self.page.expect_download() as download:
            click()
        return Path(download.value.path())

    def number(self, name):
        return self.shown(f".st-key-{name}").get_by_test_id("stMetricValue")

    def final_number(self, name):
        """The status of a run is drawn before its numbers, which may still be the older ones."""
        self.settle()
        return self.number(name).inner_text()

    def chart(self, name):
        return self.shown(f".st-key-{name} .mpdptw-chart")

    def traces(self, chart, name):
        """Those of this name that Plotly has drawn."""
        drawn = self.chart(chart).evaluate("plot => plot.data ?? []")
        return [trace for trace in drawn if trace.get("name") == name]

    def trace(self, chart, name):
        return eventually(lambda: self.traces(chart, name))[0]

    def click_on_map(self, chart, x, y):
        self.page.mouse.click(*self.point_at(chart, x, y))

    def burst(self, chart, *gestures):
        """Each is "hover" or "click", and a point. No time passes between them, as when they reach
        a browser that was busy."""
        play = """gestures => gestures.forEach(([gesture, [clientX, clientY]]) => {
            const click = ["pointerdown", "mousedown", "pointerup", "mouseup"];
            for (const type of ["mousemove", ...(gesture === "click" ? click : [])])
                document.elementFromPoint(clientX, clientY).dispatchEvent(
                    new PointerEvent(type, { clientX, clientY, bubbles: true })
                );
        })"""
        self.page.evaluate(play, [[name, self.spot(chart, *point)] for name, point in gestures])

    def point_at(self, chart, x, y):
        """A chart that is redrawn or moved loses its tooltip. The mouse then goes there again."""

        def hover():
            self.page.mouse.move(*(spot := self.spot(chart, x, y)))
            with suppress(AssertionError):
                expect(self.chart(chart).locator(".hovertext")).to_be_visible(timeout=3000)
                return spot

        return eventually(hover)

    def zoom(self, chart, one, other):
        """Drag a box round two points. Returns the new middle."""
        (left, right), (top, bottom) = map(
            sorted, zip(self.spot(chart, *one), self.spot(chart, *other), strict=True)
        )
        before, mouse = self.middle(chart), self.page.mouse
        mouse.move(left - 20, top - 20)
        mouse.down()
        mouse.move(right + 20, bottom + 20, steps=4)
        mouse.up()
        eventually(lambda: self.middle(chart) != before)
        return self.middle(chart)

    def middle(self, chart):
        ranges = "plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]"
        expect(self.chart(chart)).to_have_attribute("aria-busy", "false")
        return [round(sum(ends) / 2) for ends in self.chart(chart).evaluate(ranges)]

    def spot(self, chart, x, y):
        """In the window's pixels."""
        pixels = """(plot, [x, y]) => {
            const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
            return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
        }"""
        expect(self.chart(chart)).to_have_attribute("aria-busy", "false")
        if self.is_on_phone:
            self.chart(chart).evaluate("plot => plot.scrollIntoView({ block: 'center' })")
        return self.chart(chart).evaluate(pixels, [x, y])

    @property
    def parameters(self):
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    def _note_error(self, message):
        where = message.location["url"].removeprefix(self.address)
        # Opened on a page's path, Streamlit first tries whether its server is under that path.
        is_probe = re.fullmatch("[a-z]+/_stcore/(health|host-config)", where)
        if message.type == "error" and not is_probe:
            self.errors.append((where, message.text))

    def _text(self, title):
        return self.page.get_by_text(title, exact=True)

import pytest
from playwright.sync_api import expect

from engine import read_instance
from explorer.lessons.catalogue import BUILT_IN, built_in_lesson
from sample_data import SAMPLES
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]
TINY = read_instance(SAMPLES["tiny"].path)
LESSON = r"""
format = "mpdptw-lesson"
version = 1
title = "Mine"

[[step]]
title = "A plan"
link = "/routes?sample=tiny&solve=1"
text = "The cheapest plan costs {{optimum}}."
question = "Can it be beaten?"
answer = "No plan can beat it."

[[step]]
title = "A cut"
link = "/cuts?sample=tiny&cuts=subtour,pairing&single-cuts=1&step=2"
inequality = '''x_{1,2} + x_{2,1} + x_{1,6} + x_{6,1} + x_{2,6} + x_{6,2} + x_{3,7} \le 2'''
text = '''
A model that is wider than its column:

$$
\begin{aligned}
& \sum_{j \in N} x_{ij} + \sum_{j \in N} x_{ji} = 2 && \text{for every stop } i \text{ on the map}
\end{aligned}
$$
'''

[[step]]
title = "Your turn"
link = "/cuts?sample=tiny&tab=own"
text = "Find the next one yourself."
"""


def open_my_lesson(visitor):
    visitor.open_page("lessons?lesson=subtours")
    visitor.press("Files")
    visitor.give_file("lesson-upload", "mine.toml", LESSON)
    words = visitor.shown(".st-key-lesson-words")
    expect(words).to_contain_text("The cheapest plan costs 1,946.31")
    visitor.page.keyboard.press("Escape")
    expect(visitor.page.get_by_test_id("stPopoverBody")).to_be_hidden()
    return words


def test_a_lesson_is_followed_played_with_and_left_for_the_full_page(visitor):
    words = open_my_lesson(visitor)
    expect(words).not_to_contain_text("No plan can beat")
    visitor.press("Show the answer")
    expect(words).to_contain_text("No plan can beat")
    visitor.press("Next step")
    expect(words.get_by_role("heading")).to_have_text("A cut")
    visitor.settle()
    expect(visitor.page.get_by_role("button", name="Next")).to_have_count(1)
    expect(visitor.shown("button[kind=primary]")).to_have_count(1)
    visitor.press("Later")
    expect(visitor.shown("[data-testid=stSliderThumbValue]")).to_contain_text("3 of")
    visitor.settle()
    visitor.page.keyboard.press("PageDown")

    expect(visitor.beside).to_contain_text("Bound 1,690.85")
    visitor.trace("own-map", "fractional arcs")
    for stop in (1, 6):
        visitor.click_on_stop("own-map", TINY, stop)
    expect(visitor.beside).to_contain_text("x({1,6}) <= 1")
    assert visitor.parameters["sample"] == "classroom"
    visitor.press("Explore it yourself")
    eventually(lambda: visitor.parameters.get("clicks") == "1,6")
    expect(visitor.page.get_by_role("combobox", name="Instance")).to_have_value(
        SAMPLES["tiny"].title
    )
    visitor.go_to("Lessons")
    expect(words).to_contain_text("Find the next one yourself")
    visitor.choose("Step", "Step 1 of")
    expect(words.get_by_role("heading")).to_have_text("A plan")
    expect(visitor.page.locator(".katex-error")).to_have_count(0)


def test_the_text_comes_first_and_no_formula_is_cut_off(any_screen):
    visitor = any_screen
    words = open_my_lesson(visitor)
    visitor.settle()
    for text in ("A plan", "Can it be beaten?", "Show the answer"):
        expect(words.get_by_text(text, exact=True)).to_be_in_viewport(ratio=0.99)
    text, chart = words.bounding_box(), visitor.chart("route-map").bounding_box()
    if visitor.is_on_phone:
        assert text["y"] + text["height"] <= chart["y"]
    else:
        assert text["x"] + text["width"] <= chart["x"]
        expect(visitor.chart("route-map")).to_be_in_viewport(ratio=0.99)

    visitor.shown(".st-key-tables table").last.scroll_into_view_if_needed()
    if visitor.is_on_phone:
        expect(visitor.shown(".st-key-on button")).to_be_in_viewport(ratio=0.99)
    visitor.press("Next: the answer")
    expect(words.get_by_text("No plan can beat it.")).to_be_in_viewport(ratio=0.99)
    visitor.shown(".st-key-tables table").last.scroll_into_view_if_needed()
    visitor.press("Next step")
    expect(words.get_by_role("heading", name="A cut")).to_be_in_viewport()

    visitor.expect_to_fit()
    model = words.locator(".katex-display")
    eventually(lambda: model.evaluate("box => box.scrollWidth <= box.clientWidth + 2"))
    inequality = visitor.shown("[class*=st-key-inequality] .katex-html")
    expect(inequality).to_be_in_viewport()
    size = "each => parseFloat(getComputedStyle(each).fontSize)"
    texts = visitor.shown(":is(.st-key-lesson-words, .st-key-beside) :is(h2, h3, .katex-html)")
    sizes = sorted(texts.evaluate_all(f"all => all.map({size})"))
    others = sizes[:-1] if visitor.is_on_phone else sizes  # A phone has it among the words.
    assert inequality.evaluate(size) > max(others)


def test_a_remote_leads_from_one_lesson_into_the_next_and_back(visitor):
    first, second, *_ = BUILT_IN
    steps = built_in_lesson(first).steps
    end = {"lesson": first, "part": str(len(steps)), "reveal": "1" if steps[-1].answer else None}
    visitor.open_page(f"lessons?lesson={first}&part={len(steps)}&reveal=1")
    expect(visitor.shown(".st-key-on")).to_have_text("Next lesson")
    visitor.settle()
    visitor.page.keyboard.press("PageDown")
    expect(visitor.shown(".st-key-lesson-words h2")).to_have_text(
        built_in_lesson(second).steps[0].title
    )
    visitor.settle()
    visitor.page.keyboard.press("PageUp")
    eventually(lambda: {name: visitor.parameters.get(name) for name in end} == end)


def test_a_lesson_is_copied_edited_and_uploaded(visitor):
    visitor.open_page("lessons?lesson=pairing")
    words = visitor.shown(".st-key-lesson-words")
    visitor.press("Files")
    text = visitor.download(lambda: visitor.press("Lesson file")).read_text(encoding="utf-8")
    assert text == BUILT_IN["pairing"].read_text(encoding="utf-8")
    step = '\n[[step]]\ntitle = "Mine"\ntext = "![a](/a.png) <b> stays"\nlink = "/?cuts={}"\n'
    count = len(built_in_lesson("pairing").steps) + 1
    visitor.give_file("lesson-upload", "broken.toml", text + step.format("gomory"))
    expect(visitor.messages).to_contain_text(
        f"broken.toml, step {count}: The link's cuts=gomory is wrong"
    )
    visitor.give_file("lesson-upload", "mine.toml", text + step.format("subtour"))
    eventually(lambda: visitor.parameters.get("lesson") == "mine.toml")
    visitor.page.keyboard.press("Escape")
    visitor.settle()
    visitor.choose("Step", f"Step {count} of")
    expect(words.get_by_role("heading")).to_have_text("Mine")
    expect(words).to_contain_text("<b> stays")
    expect(words.locator("img")).to_have_count(0)


def test_a_handout_works_offline(visitor, browser, tmp_path):
    visitor.open_page("lessons?lesson=subtours")
    visitor.press("Files")
    check = """
[[step]]
title = "Check it"
link = "/cuts?sample=tiny&tab=own&clicks=1,6"
question = "Does it hold?"
answer = "It does."
reveal = "check=1"
"""
    visitor.give_file("lesson-upload", "mine.toml", LESSON + check)
    # The lesson that was open before names the same cost, but in other words.
    expect(visitor.shown(".st-key-lesson-words")).to_contain_text("plan costs 1,946.31")
    visitor.settle()
    path = visitor.download(lambda: visitor.press("Handout")).rename(tmp_path / "mine.html")
    with browser.new_context(offline=True) as context:
        page, asked, errors = context.new_page(), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message.text))
        page.goto(path.as_uri())
        step = page.locator("section").filter(has_text="Does it hold?")
        step.scroll_into_view_if_needed()
        maps = step.locator(".chart .scatterlayer").filter(visible=True)
        expect(maps.first).to_be_visible()
        before = maps.count()
        assert step.locator(".formula svg").first.bounding_box()["width"] > 100
        expect(step.get_by_text("Valid and violated")).to_be_hidden()
        step.get_by_text("Answer", exact=True).click()
        expect(step.get_by_text("Valid and violated")).to_be_visible()
        eventually(lambda: maps.count() > before)
        assert "…" not in page.locator("body").inner_text()
    assert (asked, errors) == ([path.as_uri()], [])

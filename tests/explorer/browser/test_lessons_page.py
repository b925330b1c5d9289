import pytest
from playwright.sync_api import expect

from engine import read_instance
from sample_data import SAMPLES
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]
TINY = read_instance(SAMPLES["tiny"].path)


def test_a_lesson_is_followed_played_with_and_left_for_the_full_page(visitor):
    visitor.open()
    visitor.go_to("Lessons")
    words = visitor.page.locator(".st-key-lesson-words")
    expect(words).to_contain_text("uses 2 vehicles and costs 1,946.31")
    expect(words).not_to_contain_text("no plan can beat")
    visitor.press("Show the answer")
    expect(words).to_contain_text("no plan can beat")
    visitor.press("Continue")
    expect(words).to_contain_text("gives a lower bound: 1,046.08")
    expect(words).not_to_contain_text("No vehicle leaves")

    visitor.choose("Step", "Step 4 of")
    expect(visitor.beside).to_contain_text("Bound 1,062.23")
    for stop in (2, 7):
        visitor.click_on_stop("own-map", TINY, stop)
    expect(visitor.beside).to_contain_text("x({2,7}) <= 1")
    assert visitor.parameters["sample"] == "classroom"
    visitor.press("Explore it yourself")
    eventually(lambda: visitor.parameters.get("clicks") == "2,7")
    expect(visitor.page.get_by_role("combobox", name="Instance")).to_have_value(
        SAMPLES["tiny"].title
    )
    visitor.go_to("Lessons")
    expect(words).to_contain_text("Find the next one yourself")
    expect(visitor.page.locator(".katex-error")).to_have_count(0)


def test_a_lesson_is_copied_edited_and_uploaded(visitor):
    visitor.open_page("lessons?lesson=pairing")
    words = visitor.page.locator(".st-key-lesson-words")
    visitor.press("Files")
    text = visitor.download(lambda: visitor.press("Lesson file")).read_text(encoding="utf-8")
    visitor.give_file(
        "lesson-upload", "broken.toml", text.replace("cuts=subtour", "cuts=gomory", 1)
    )
    expect(visitor.messages).to_contain_text("broken.toml, step 1: The link's cuts=gomory is wrong")
    edited = text.replace("No subtour, and still wrong", "Mine").replace(
        "Stops of", "![a](/a.png) <b>"
    )
    visitor.give_file("lesson-upload", "mine.toml", edited)
    expect(words.get_by_role("heading")).to_have_text("Mine")
    expect(words).to_contain_text("<b> one colour")
    expect(words.locator("img")).to_have_count(0)


def test_a_handout_works_offline(visitor, browser, tmp_path):
    visitor.open_page("lessons?lesson=lifting")
    visitor.press("Files")
    path = visitor.download(lambda: visitor.press("Handout")).rename(tmp_path / "lifting.html")
    with browser.new_context(offline=True) as context:
        page, asked, errors = context.new_page(), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message.text))
        page.goto(path.as_uri())
        step = page.locator("section").nth(1)
        expect(step.locator(".chart .scatterlayer")).to_have_count(1)
        assert step.locator(".formula svg").first.bounding_box()["width"] > 200
        expect(step.get_by_text("Valid and violated")).to_be_hidden()
        step.get_by_text("Answer", exact=True).click()
        expect(step.get_by_text("Valid and violated")).to_be_visible()
        expect(step.locator(".chart .scatterlayer")).to_have_count(2)
        assert "…" not in page.locator("body").inner_text()
    assert (asked, errors) == ([path.as_uri()], [])

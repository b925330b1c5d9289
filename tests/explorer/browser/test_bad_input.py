"""Each mistake gets a message, and the page keeps its state."""

import pytest
from playwright.sync_api import expect

from engine.cuts.registry import FAMILIES
from explorer.figures.formatting import MISSING
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]

# Out to 3, on to 7, and home: 14. The delivery is reached at time 7.
ON_A_LINE = "1 10\n0 0 0 0 0 100 0 -1 -1\n1 3 0 1 0 100 0 0 0\n2 7 0 -1 0 {latest} 0 1 0\n"


def test_a_malformed_upload_names_its_line_and_a_mended_one_is_solved(visitor):
    visitor.open("?cuts=subtour&solve=1", until="proven optimal")
    optimum = visitor.final_number("objective")
    visitor.upload("mine.txt", ON_A_LINE.format(latest="noon"))
    expect(visitor.messages).to_contain_text("mine.txt, line 4")
    expect(visitor.messages).to_contain_text("noon")
    expect(visitor.number("objective")).to_have_text(optimum)

    visitor.upload("mine.txt", ON_A_LINE.format(latest=50))
    expect(visitor.number("lp-bound")).to_have_text("14.00")
    expect(visitor.messages).to_be_hidden()
    visitor.press("Solve")
    expect(visitor.number("objective")).to_have_text("14.00")
    visitor.tab("Cuts")
    expect(visitor.switch(FAMILIES["subtour"].title)).to_be_checked()


def test_an_unservable_request_is_named_and_no_bound_is_shown(visitor):
    visitor.open()
    visitor.upload("late.txt", ON_A_LINE.format(latest=6))
    expect(visitor.status).to_contain_text("Request 0 cannot be served")
    expect(visitor.number("lp-bound")).to_have_text(MISSING)
    expect(visitor.chart("curve")).to_contain_text("no feasible plan")


def test_a_model_that_is_too_large_is_refused_with_its_size(visitor):
    rows = [
        f"{k} {k % 17} {k // 17} {1 if k % 2 else -1} 0 9999 0 {1 - k % 2} {(k - 1) // 2}"
        for k in range(1, 301)
    ]
    visitor.open("?method=three-index&preprocess=none")
    visitor.upload("large.txt", "\n".join(["150 10", "0 0 0 0 0 9999 0 -1 -1", *rows]))
    expect(visitor.status).to_contain_text("model would have about")
    expect(visitor.number("lp-bound")).to_have_text(MISSING)
    eventually(lambda: len(visitor.trace("map", "stops")["x"]) == 300)
    visitor.enter("Requests", "3")
    expect(visitor.status).to_contain_text("The relaxation")


def test_a_refused_value_goes_back_to_the_one_in_force(visitor):
    visitor.open()
    visitor.tab("Solver")
    box = visitor.enter("Time limit in seconds", "-5")
    expect(visitor.messages).to_contain_text("The time limit cannot be -5")
    expect(box).to_have_count(1)  # The box that held the value gives way to a new one.
    expect(box).to_have_value("60")

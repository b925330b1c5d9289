"""A file that is not understood is read with choices made in the browser."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.explorer.browser.accessibility import serious_violations

pytestmark = [pytest.mark.browser, pytest.mark.slow]

FILES = Path(__file__).parents[2] / "engine" / "formats" / "user_files"
MARKUP = "<mark>![a](b)"
ORDERS = f"""\
order,pickup_x,pickup_y,delivery_x,Dd,{MARKUP}
A,1,0,5,0,{MARKUP}
B,2,0,7,0,{MARKUP}
"""


def choose_role(visitor, title, role):
    """The list is long, and draws only the options that are in view."""
    box = visitor.page.get_by_role("combobox", name=f"Role of {title}")
    box.click()
    box.fill(role)
    visitor.page.get_by_role("option", name=role, exact=True).click()


def accept(visitor):
    expect(visitor.shown(".st-key-reading-verdict")).to_contain_text("The file can be read")
    visitor.settle()
    visitor.press("Use this file")
    expect(visitor.page.get_by_role("dialog")).to_have_count(0)


def test_columns_and_depot_are_chosen_and_reach_the_command(any_screen):
    visitor, page = any_screen, any_screen.page
    dialog, verdict = page.get_by_role("dialog"), visitor.shown(".st-key-reading-verdict")
    visitor.open()
    visitor.open_menu()
    visitor.upload("orders.csv", ORDERS)
    expect(verdict).to_contain_text('the role "Delivery: y coordinate"')
    visitor.settle()
    expect(verdict).to_be_in_viewport(ratio=1)
    assert serious_violations(page) == []
    choose_role(visitor, "Dd", "Delivery: y coordinate")
    expect(verdict).to_contain_text('the box "Depot"')
    visitor.settle()
    depot = page.get_by_role("textbox", name="Depot")
    depot.fill("0, 0")
    depot.press("Enter")
    expect(visitor.shown(".st-key-reading-summary")).to_contain_text(MARKUP)
    expect(dialog.locator("mark, img")).to_have_count(0)
    assert dialog.evaluate("box => box.scrollWidth <= box.clientWidth")
    accept(visitor)
    expect(visitor.shown(".st-key-what-was-read")).to_contain_text("4 stops in 2 requests")
    visitor.settle()
    if visitor.is_on_phone:
        page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()
    visitor.tab("Repeat and download")
    command = "mpdptw solve orders.csv --column delivery_y=Dd --depot 0,0"
    expect(visitor.shown(".st-key-details")).to_contain_text(command)


def test_an_upload_is_reopened_for_a_matrix_that_then_needs_its_unit(any_screen):
    visitor = any_screen
    verdict, summary = (visitor.shown(f".st-key-{k}") for k in ("reading-verdict", "what-was-read"))
    visitor.open_page("instances?tab=upload")
    visitor.give_file("upload", "a.csv", (FILES / "three-places.csv").read_bytes())
    expect(summary).to_contain_text("From 8:00 to 18:00")
    visitor.expect_to_fit()
    visitor.press("Change how it is read")
    matrix = (FILES / "three-places-matrix-seconds.csv").read_bytes()
    visitor.give_file("reading-matrix", "m.csv", matrix)
    expect(verdict).to_contain_text('Give the time unit "seconds"')
    visitor.page.reload()
    expect(verdict).to_contain_text("m.csv")
    expect(visitor.page.get_by_role("button", name="Use this file")).to_be_disabled()
    visitor.settle()
    visitor.choose("Time unit", "seconds")
    accept(visitor)
    expect(summary).to_contain_text("a.csv + m.csv")
    expect(visitor.messages).to_contain_text("converted from seconds")
    visitor.settle()
    assert serious_violations(visitor.page) == []

import pytest
from playwright.sync_api import expect

from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def type_in_cell(visitor, x, row, text):
    """The table is a canvas, so a cell is found by its place."""
    visitor.settle()
    table = visitor.shown("[data-testid=stDataFrame]")
    box = table.bounding_box()
    visitor.page.mouse.dblclick(box["x"] + x, box["y"] + 35 * (row + 1.5), delay=80)
    field = visitor.page.locator("#portal input, #portal textarea")
    field.fill(text)
    field.press("Enter")


def test_an_edit_is_checked_kept_and_then_solved_by_a_method_that_can(visitor):
    visitor.open_page("instances?sample=tiny&tab=edit")
    preview = visitor.shown(".st-key-preview")
    visitor.tab("Objective")
    type_in_cell(visitor, 270, 1, "-1")
    expect(preview).to_contain_text("The weight of time is -1")
    visitor.go_to("Routes")
    expect(visitor.status).to_be_visible()
    visitor.tab("Instance")
    visitor.enter("Cost per vehicle", "5")
    eventually(lambda: visitor.parameters.get("vehicle-cost") == "5")
    visitor.go_to("Instances")
    visitor.segment("Edit")
    expect(visitor.page.get_by_test_id("stSidebar")).to_be_hidden()
    expect(preview).to_contain_text("The weight of time is -1")
    visitor.tab("Objective")
    type_in_cell(visitor, 270, 1, "0.5")
    expect(preview).to_contain_text("a weighted objective")
    visitor.press("Use this instance")
    expect(visitor.messages).to_contain_text('the method is now "Precedence model"')
    visitor.go_to("Solve")
    expect(visitor.status).to_contain_text("The relaxation splits")
    visitor.press("Solve")
    expect(visitor.status).to_contain_text("proven optimal")


def test_a_generated_instance_goes_into_the_link(visitor):
    visitor.open_page("instances?tab=generate")
    visitor.flip("Trucks and faster vans")
    expect(visitor.shown(".st-key-preview")).to_contain_text("several vehicle types")
    visitor.press("Use this instance")
    eventually(lambda: visitor.parameters.get("generated") == "general,14,2,random,0,mixed-fleet")


def test_the_sector_search_is_started_and_stepped_through(visitor):
    visitor.open_page("search?sample=sectors-40&first=12&tab=sectors")
    visitor.press("Run the sector search")
    expect(visitor.status).to_contain_text("The search ended")
    visitor.press("Next gain")
    expect(visitor.beside).to_contain_text("→")
    assert visitor.trace("sector-map", "sector")
    eventually(lambda: "move" in visitor.parameters)

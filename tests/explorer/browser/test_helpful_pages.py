import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.slow]

FILES = Path(__file__).parents[2] / "engine" / "formats" / "user_files"


def test_a_shortage_and_the_notes_on_its_file_are_shown_saved_and_shown_again(visitor):
    rows = (FILES / "too-few-vehicles.csv").read_text().replace("Ash", "*Ash*").split()
    text = "\n".join([f"{rows[0]},remark", *(f"{row},x" for row in rows[1:])])

    def expect_both_answers():
        expect(visitor.status).to_contain_text("3 vehicles suffice")
        expect(visitor.status).to_contain_text("Requests *Ash*, Birch and Cedar are in conflict")
        expect(visitor.status.locator("br")).to_have_count(2)
        expect(visitor.chart("map")).to_contain_text("in conflict")
        expect(visitor.chart("map")).to_contain_text("plan with 3 vehicles")
        expect(visitor.page.get_by_text("Fleet available: 2 vehicles.")).to_be_visible()
        expect(visitor.page.get_by_test_id("stAlert").filter(has_text="remark")).to_have_count(1)

    visitor.open("?time-limit=600")  # The explanation gets a share of it.
    visitor.upload("few.csv", text)
    expect(visitor.status).to_contain_text("Press Solve to see why.")
    visitor.press("Solve")
    expect_both_answers()
    visitor.tab("Repeat and download")
    run = visitor.download(lambda: visitor.press("Run")).read_text(encoding="utf-8")
    assert "remark" in json.loads(run)["result"]["events"][0]["message"]
    visitor.open()
    visitor.upload("run.json", run)
    expect(visitor.status).to_contain_text("The saved run")
    expect_both_answers()


def test_the_schedule_with_short_rides_is_shown_linked_and_exported(visitor):
    visitor.open()
    visitor.upload("waiting.csv", (FILES / "waiting-on-board.csv").read_text())
    expect(visitor.page.get_by_text("Fleet available: 1 vehicle.")).to_be_visible()
    visitor.press("Solve")
    expect(visitor.status).to_contain_text("proven optimal")
    visitor.go_to("Routes")
    row = visitor.page.get_by_role("row").filter(has_text="Home 2")
    expect(row).to_contain_text("7:05")
    visitor.choose("Schedule", "Short rides")
    expect(row).to_contain_text("8:14")
    visitor.page.wait_for_url(lambda url: "schedule=short-rides" in url)
    visitor.page.reload()
    expect(row).to_contain_text("8:14")
    visitor.press("Plan file")
    assert "08:14:00" in visitor.download(lambda: visitor.press("Stop by stop, as CSV")).read_text()

import pytest
from playwright.sync_api import expect

from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_a_dial_a_ride_is_lifted_cut_and_proven_by_branch_and_cut(visitor):
    visitor.open("?sample=dial-a-ride-24&method=ropke1&liftings=none")
    expect(visitor.switch("Pairing and precedence")).to_be_checked()
    expect(visitor.switch("Pairing and precedence")).to_be_disabled()
    visitor.press("Liftings")
    visitor.flip("MTZ time constraints")
    eventually(lambda: visitor.parameters.get("liftings") == "time-rows")
    visitor.page.keyboard.press("Escape")

    visitor.flip("Inforks")
    eventually(lambda: visitor.parameters.get("cuts") == "infork")
    visitor.tab("Solver")
    visitor.choose("Solver", "SCIP")
    visitor.choose("Tree search", "Best bound")
    eventually(lambda: visitor.parameters.get("tree-search") == "best-bound")
    visitor.press("Solve")
    expect(visitor.status).to_contain_text("proven optimal")
    details = visitor.shown(".st-key-details")
    expect(details.get_by_role("columnheader", name="Time, ms")).to_be_visible()
    expect(details.get_by_role("cell", name="Inforks")).to_be_visible()

    visitor.go_to("Routes")
    expect(visitor.shown(".st-key-tables")).to_contain_text(" of 30")

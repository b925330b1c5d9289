import pytest
from playwright.sync_api import expect

from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_a_node_is_clicked_for_its_relaxation_and_the_alns_shows_its_course(visitor):
    visitor.open("?sample=tiny&preprocess=none")
    visitor.go_to("Search")
    expect(visitor.chart("tree")).to_contain_text("Only SCIP reports")
    visitor.press("Solve with SCIP")
    expect(visitor.status).to_contain_text("proven optimal")
    expect(visitor.beside).to_contain_text("The root")
    root = visitor.trace("node-map", "values")
    nodes = visitor.trace("tree", "branched")
    visitor.click_on_map("tree", nodes["x"][1], nodes["y"][1])
    expect(visitor.beside).to_contain_text(f"Node {nodes['customdata'][1]}: lower bound")
    eventually(lambda: visitor.trace("node-map", "values") != root)

    visitor.segment("Time")
    expect(visitor.chart("stages")).to_contain_text("Searching with SCIP")
    visitor.segment("ALNS")
    expect(visitor.beside).to_contain_text("of the warm start")
    visitor.press("Run the ALNS alone")
    expect(visitor.status).to_contain_text("no lower bound is known")
    visitor.settle()  # Until then, the charts may show the start of the search.
    assert len(visitor.trace("annealing", "temperature")["y"]) > 10
    assert visitor.trace("removal-weights", "Shaw removal")

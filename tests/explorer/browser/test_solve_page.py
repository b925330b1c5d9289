"""The Solve page. Expected numbers come from running the engine here, on the same choices."""

import json
import shlex
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from engine.cuts.registry import FAMILIES
from engine.formats.instances import read_instance
from engine.formats.saved_run import load_run
from engine.methods.registry import METHODS
from engine.pipeline.solve import solve
from engine.preprocess.registry import RULES
from engine.runs.events import CutRound
from explorer.figures.formatting import MISSING, format_cost
from explorer.figures.palette import DARK, PAPER
from explorer.figures.relaxation_map import is_fractional
from explorer.state.choices import START
from sample_data import DEFAULT_SAMPLE, SAMPLES
from tests.explorer.browser.server import ROOT
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]
HARD = "?sample=without-long-25&preprocess=none&time-limit=600"


def engine_says(**changes):
    return solve(read_instance(SAMPLES[DEFAULT_SAMPLE].path), START.replace(**changes))


def arcs_on_the_map(visitor):
    """Each arc's arrowhead tells its value on hovering."""
    drawn = visitor.chart("map").evaluate("plot => plot.data ?? []")
    texts = [text for trace in drawn for text in trace.get("hovertext", [])]
    return {text for text in texts if text.startswith("Arc ")}


def expect_relaxation(visitor, **changes):
    result = engine_says(root_only=True, warm_start=False, **changes)
    expect(visitor.number("lp-bound")).to_have_text(format_cost(result.lp_bound))
    expect(visitor.number("root-bound")).to_have_text(format_cost(result.root_bound))
    flow = [event for event in result.events if isinstance(event, CutRound)][-1].flow
    arcs = {f"Arc {i} → {j}: <b>{value:.6g}</b>" for i, j, value in flow if value > 1e-6}
    eventually(lambda: arcs_on_the_map(visitor) == arcs)
    return result.root_bound, flow


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_first_screen_shows_a_fractional_relaxation_without_scrolling(visit, server, scheme):
    with visit(server, color_scheme=scheme) as visitor:
        visitor.open()
        _, flow = expect_relaxation(visitor)
        assert any(is_fractional(value) for _, _, value in flow)
        assert visitor.trace("map", "values")["text"]
        for part in (visitor.chart("map"), visitor.chart("curve"), visitor.number("gap")):
            expect(part).to_be_in_viewport(ratio=1)
        paper = visitor.chart("map").evaluate("plot => plot.layout.paper_bgcolor")
        assert paper == (PAPER if scheme == "light" else DARK[PAPER])


def test_toggles_move_the_bound_and_solve_finds_the_optimum_its_routes_and_the_curve(visitor):
    visitor.open()
    plain, _ = expect_relaxation(visitor)
    visitor.flip(FAMILIES["pairing"].title)
    tighter, _ = expect_relaxation(visitor, cuts="pairing")
    visitor.tab("Preprocessing")
    visitor.press("None")
    weaker, _ = expect_relaxation(visitor, cuts="pairing", preprocess="none")
    assert plain < tighter > weaker
    visitor.press("All")
    expect_relaxation(visitor, cuts="pairing")

    visitor.press("Solve")
    best = engine_says(cuts="pairing")
    expect(visitor.status).to_contain_text("proven optimal")
    expect(visitor.number("objective")).to_have_text(format_cost(best.objective))
    expect(visitor.number("lower-bound")).to_have_text(format_cost(best.objective))
    expect(visitor.number("gap")).to_have_text("0%")
    visitor.settle()  # Until then, the charts may show an earlier plan.
    visitor.trace("map", f"Route {best.vehicles}")
    assert not visitor.traces("map", f"Route {best.vehicles + 1}")
    optimum = pytest.approx(best.objective)
    eventually(lambda: visitor.trace("curve", "lower bound")["y"][-1] == optimum)
    bound, plan = visitor.trace("curve", "lower bound"), visitor.trace("curve", "best plan")
    assert bound["y"] == sorted(bound["y"])
    assert (bound["y"][0], plan["y"][-1]) == (pytest.approx(plain), optimum)
    assert bound["line"]["shape"] == "hv"
    assert not {"map", "curve"} & set(visitor.parameters)


def test_a_result_is_shown_only_under_the_settings_that_produced_it(visitor):
    visitor.open("?solve=1", until="proven optimal")
    optimum = visitor.final_number("objective")
    visitor.flip(FAMILIES["subtour"].title)
    expect(visitor.number("objective")).to_have_text(MISSING)
    expect_relaxation(visitor, cuts="subtour")
    visitor.flip(FAMILIES["subtour"].title)
    expect(visitor.number("objective")).to_have_text(optimum)


def test_the_curve_grows_while_the_search_runs_and_stop_keeps_the_plan_and_bound(visitor):
    visitor.open(HARD)
    visitor.press("Solve")
    expect(visitor.status).to_contain_text("Searching")
    reached = visitor.trace("curve", "best plan")["x"][-1]
    eventually(lambda: visitor.trace("curve", "best plan")["x"][-1] > reached)
    visitor.trace("map", "Route 1")
    visitor.press("Stop")
    expect(visitor.status).to_contain_text("topped.")
    expect(visitor.shown(".st-key-gap")).to_contain_text("not proven optimal")
    bound, cost = (visitor.number(name).inner_text() for name in ("lower-bound", "objective"))
    assert 0 < float(bound.replace(",", "")) < float(cost.replace(",", ""))
    eventually(lambda: "solve" not in visitor.parameters)


def test_a_dead_worker_is_reported_and_the_next_solve_works(visitor, server):
    visitor.open(HARD + "&seed=1&solve=1", until="Searching")
    for worker in server.process.children():
        worker.kill()
    expect(visitor.status).to_contain_text("press Solve to try again")
    expect(visitor.number("objective")).not_to_have_text(MISSING)
    visitor.press("Solve")
    expect(visitor.status).to_contain_text("Searching")
    visitor.press("Stop")
    expect(visitor.status).to_contain_text("topped.")


def test_a_disabled_toggle_says_why_and_shows_its_formula(visitor):
    family = next(each for each in FAMILIES.values() if each.only_for)
    visitor.open("?cuts=all")
    expect(visitor.switch(family.title)).to_be_disabled()
    expect(visitor.switch(family.title)).not_to_be_checked()
    visitor.toggle(family.title).get_by_test_id("stTooltipIcon").hover()
    tooltip = visitor.page.get_by_test_id("stTooltipContent")
    expect(tooltip).to_contain_text("It needs the variables of")
    expect(tooltip.locator(".katex").first).to_be_visible()
    visitor.page.mouse.move(700, 20)
    visitor.choose("Method", METHODS[family.only_for[0]].title)
    expect(visitor.switch(family.title)).to_be_checked()


def test_controls_in_closed_tabs_show_the_settings_and_do_not_change_them(visitor):
    visitor.open()
    before = eventually(lambda: visitor.parameters)
    visitor.tab("Preprocessing")
    for rule in RULES.values():
        # The default sample has no feature that a rule could ask for.
        expect(visitor.switch(rule.title)).to_be_checked(checked=rule.works_on is None)
    visitor.tab("Solver")
    expect(visitor.switch("Warm start")).to_be_checked()
    visitor.tab("Instance")
    visitor.tab("Cuts")
    visitor.flip(FAMILIES["subtour"].title)
    eventually(lambda: visitor.parameters["cuts"] == "subtour")
    assert visitor.parameters == before | {"cuts": "subtour"}


@pytest.mark.parametrize("method", [name for name in METHODS if METHODS[name].latex])
def test_the_algebra_of_each_method_is_typeset(visitor, method):
    visitor.open(f"?sample=tiny&method={method}&capacity=file", until="relaxation")
    visitor.tab("The model")
    details = visitor.shown(".st-key-details")
    expect(details.get_by_role("heading", name=METHODS[method].title)).to_be_visible()
    expect(details.locator(".katex").first).to_be_visible()
    expect(details.locator(".katex-error")).to_have_count(0)


def test_the_command_repeats_the_run_and_the_downloads_hold_it(visitor):
    visitor.open("?method=arf&cuts=subtour&first=4&vehicle-cost=25&solve=1", until="proven optimal")
    shown = visitor.final_number("objective")
    visitor.tab("Repeat and download")
    _, *arguments = shlex.split(visitor.shown("[data-testid=stCode]").inner_text())
    command = [sys.executable, "-m", "explorer.cli", *arguments, "--json"]
    answer = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout)
    assert format_cost(answer["objective"]) == shown
    assert format_cost(answer["root_bound"]) == visitor.number("root-bound").inner_text()

    run = load_run(visitor.download(lambda: visitor.press("Run")))
    assert (format_cost(run.result.objective), len(run.instance.requests)) == (shown, 4)
    assert visitor.download(lambda: visitor.press("Plan")).read_text().startswith("Route 1")
    arcs = visitor.download(lambda: visitor.press("Arcs of the LP")).read_text()
    assert arcs.startswith("From,To,Value")
    visitor.chart("map").hover()
    as_svg = visitor.chart("map").get_by_role("button", name="Download as SVG")
    assert visitor.download(as_svg.click).read_text().startswith("<svg")


def test_the_optimum_is_drawn_before_solve_is_pressed(visitor):
    visitor.open()
    best = engine_says(method="auto").objective
    assert visitor.trace("curve", f"optimum {format_cost(best)}")["y"] == [pytest.approx(best)] * 2


def test_the_route_formulation_has_a_bound_a_map_and_a_proof_like_the_others(visitor):
    visitor.open()
    visitor.choose("Method", METHODS["routes"].title)
    expect_relaxation(visitor, method="routes")
    expect(visitor.page.get_by_role("heading", name="The routes of the relaxation")).to_be_visible()
    visitor.press("Solve")
    expect(visitor.status).to_contain_text("proven optimal")


def test_the_alns_finds_a_plan_with_an_operator_switched_off(visitor):
    visitor.open("?method=alns&iterations=500", until="no relaxation")
    visitor.flip("String removal")
    eventually(lambda: "string" not in visitor.parameters.get("operators", "string"))
    visitor.press("Solve")
    expect(visitor.status).to_contain_text("no lower bound is known")
    expect(visitor.number("lower-bound")).to_have_text(MISSING)

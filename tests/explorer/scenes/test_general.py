"""The general problem, the precedence model and the sector search, as the pages show them."""

from dataclasses import replace

import pytest

from engine import Orderings, SectorStep
from explorer.figures.orderings import assignment_matrix
from explorer.handouts.contents import run_handout
from explorer.state.address import Link, read_address, write_address
from tests.explorer.scene_driver import NO_FOLDER, SceneDriver
from tests.systems import needs_scip


def test_a_general_sample_opens_with_a_method_that_can_model_it():
    assert SceneDriver("solve?sample=soft-windows").context.choices.settings.method == "dondo"
    refused = SceneDriver("cuts?sample=soft-windows&method=two-index")
    assert "Precedence model" in refused.context.runs.main.error
    assert "cannot model" in refused.text and refused.control("Open the classroom sample")


def test_the_relaxation_shows_its_assignments_and_its_orders():
    driver = SceneDriver("solve?sample=two-depots")
    point = driver.context.runs.root.last(Orderings)
    (shaded,) = driver.traces("fractional")[:1]
    for r, v, share in point.assignments:
        assert shaded.z[r][v] == (share if 1e-6 < share < 1 - 1e-6 else None)
    driver.choose("Map", "orders")
    z = driver.traces("fractional")[0].z
    pairs = [(z[i][j], z[j][i]) for i in range(len(z)) for j in range(i) if z[i][j]]
    assert pairs and all(a + b == pytest.approx(1) for a, b in pairs)


def test_compare_puts_the_assignments_beside_an_arc_relaxation():
    driver = SceneDriver("compare?sample=tiny&compare=method:dondo/method:two-index/method:arf")
    figure = driver.scene.picture.figure
    assert {trace.xaxis for trace in figure.data if trace.type == "heatmap"} == {"x"}
    assert figure.layout.xaxis3.matches == "x2" and figure.layout.xaxis.matches is None


@pytest.mark.slow
def test_a_route_can_be_given_to_another_vehicle_and_the_link_keeps_that():
    driver = SceneDriver("routes?sample=two-depots&solve=1")
    choice = driver.control("Vehicle")
    assert list(choice.titles.values()) == ["Depot 0", "Depot 1"]
    driver.choose("Vehicle", 1 - choice.value)
    view, choices = driver.context.view, driver.context.choices
    assert view.plan.routes[0].depot == 1 - choice.value
    assert driver.scene.facts["cost"] > driver.context.runs.search.objective
    link, notices = read_address(write_address(Link(choices, view)), NO_FOLDER)
    assert (link.view.plan, notices) == (view.plan, [])


def test_the_timelines_show_each_penalty_that_the_table_adds_up():
    driver, drawn = SceneDriver("routes?sample=soft-windows&solve=1"), {}
    for route in range(len(driver.context.runs.search.plan.routes)):
        driver.choose("Route", route)
        timeline = next(
            item for item in driver.scene.beside if getattr(item, "key", "") == "timeline"
        )
        for trace in timeline.figure.data:
            drawn[trace.name] = drawn.get(trace.name, 0) + sum(trace.x)
    total = driver.scene.below[-1].rows.iloc[-1]
    for name, column in (("early", "Earliness"), ("late", "Lateness"), ("overtime", "Overtime")):
        assert drawn[name] == pytest.approx(total[column]) and drawn[name] > 0
    assert total["Cost"] == pytest.approx(driver.context.runs.search.objective)


@pytest.mark.slow
def test_the_steps_of_the_sector_search_show_the_sector_the_cones_and_what_moved():
    driver = SceneDriver("search?sample=sectors-40&first=12&method=sectors&solve=1&tab=sectors")
    instance, steps = driver.context.choices.instance, driver.context.runs.search.every(SectorStep)
    assert "angular start" in driver.text and not driver.traces("sector")
    while not (step := steps[driver.context.view.move]).moved:
        driver.press("Next gain")
    assert driver.traces("sector") and driver.traces("wide cone") and driver.traces("before")
    assert bool(driver.traces("slim cone")) == (step.problem == "I")
    stops = [instance.locations[i] for r in step.moved for i in instance.requests[r].stops]
    assert list(driver.traces("moved")[0].x) == [place.x for place in stops]
    assert "changed tours" in driver.text
    assert "The initial plan and the improving steps" in run_handout(driver.context, "mpdptw solve")


@needs_scip
def test_a_weight_on_time_brings_a_method_that_can_model_it():
    settings = SceneDriver("solve?sample=tiny&time-weight=1").context.choices.settings
    assert (settings.method, settings.solver) == ("dondo", "scip")


def test_the_shown_shares_of_each_request_add_up_to_1():
    shares = [(0.486, 0.316, 0.198), (1 / 3, 1 / 3, 1 / 3), (0.29, 0.71, 0), (0.998, 0.002, 0)]
    driver = SceneDriver("solve?sample=two-depots")
    point = replace(
        driver.context.runs.root.last(Orderings),
        assignments=tuple((r, v, x) for r, row in enumerate(shares) for v, x in enumerate(row)),
    )
    figure = assignment_matrix(driver.context.choices.instance, point)
    shaded = next(trace for trace in figure.data if trace.name == "fractional")
    assert [list(row) for row in shaded.text[:4]] == [
        ["0.49", "0.31", "0.2"],
        ["0.34", "0.33", "0.33"],
        ["0.29", "0.71", ""],
        [">0.99", "&lt;0.01", ""],
    ]

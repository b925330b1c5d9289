"""The general problem, the precedence model and the sector search, as the pages show them."""

import pytest

from engine import Orderings, SectorStep
from explorer.handouts.contents import run_handout
from explorer.state.address import Link, read_address, write_address
from tests.explorer.staged import NO_FOLDER, Reader


def test_a_general_sample_opens_with_a_method_that_can_model_it():
    assert Reader("solve?sample=soft-windows").context.choices.settings.method == "dondo"
    refused = Reader("cuts?sample=soft-windows&method=two-index")
    assert "Precedence model" in refused.context.runs.main.error
    assert "cannot model" in refused.words and refused.control("Open the classroom sample")


def test_the_relaxation_shows_its_assignments_and_its_orders():
    reader = Reader("solve?sample=two-depots")
    point = reader.context.runs.root.last(Orderings)
    (shaded,) = reader.traces("fractional")[:1]
    for r, v, share in point.assignments:
        assert shaded.z[r][v] == (share if 1e-6 < share < 1 - 1e-6 else None)
    reader.choose("Map", "orders")
    z = reader.traces("fractional")[0].z
    pairs = [(z[i][j], z[j][i]) for i in range(len(z)) for j in range(i) if z[i][j]]
    assert pairs and all(a + b == pytest.approx(1) for a, b in pairs)


def test_compare_puts_the_assignments_beside_an_arc_relaxation():
    reader = Reader("compare?sample=tiny&compare=method:dondo/method:two-index/method:arf")
    figure = reader.scene.picture.figure
    assert {trace.xaxis for trace in figure.data if trace.type == "heatmap"} == {"x"}
    assert figure.layout.xaxis3.matches == "x2" and figure.layout.xaxis.matches is None


def test_a_route_can_be_given_to_another_vehicle_and_the_link_keeps_that():
    reader = Reader("routes?sample=two-depots&solve=1")
    choice = reader.control("Vehicle")
    assert list(choice.titles.values()) == ["Depot 0", "Depot 1"]
    reader.choose("Vehicle", 1 - choice.value)
    view, choices = reader.context.view, reader.context.choices
    assert view.plan.routes[0].depot == 1 - choice.value
    assert reader.scene.facts["cost"] > reader.context.runs.search.objective
    link, notices = read_address(write_address(Link(choices, view)), NO_FOLDER)
    assert (link.view.plan, notices) == (view.plan, [])


def test_the_timelines_show_each_penalty_that_the_table_adds_up():
    reader, drawn = Reader("routes?sample=soft-windows&solve=1"), {}
    for route in range(len(reader.context.runs.search.plan.routes)):
        reader.choose("Route", route)
        timeline = next(
            item for item in reader.scene.beside if getattr(item, "key", "") == "timeline"
        )
        for trace in timeline.figure.data:
            drawn[trace.name] = drawn.get(trace.name, 0) + sum(trace.x)
    total = reader.scene.below[-1].rows.iloc[-1]
    for name, column in (("early", "Earliness"), ("late", "Lateness"), ("overtime", "Overtime")):
        assert drawn[name] == pytest.approx(total[column]) and drawn[name] > 0
    assert total["Cost"] == pytest.approx(reader.context.runs.search.objective)


def test_the_steps_of_the_sector_search_show_the_sector_the_cones_and_what_moved():
    reader = Reader("search?sample=sectors-40&first=12&method=sectors&solve=1&tab=sectors")
    instance, steps = reader.context.choices.instance, reader.context.runs.search.every(SectorStep)
    assert "angular start" in reader.words and not reader.traces("sector")
    while not (step := steps[reader.context.view.move]).moved:
        reader.press("Next gain")
    assert reader.traces("sector") and reader.traces("wide cone") and reader.traces("before")
    assert bool(reader.traces("slim cone")) == (step.problem == "I")
    stops = [instance.locations[i] for r in step.moved for i in instance.requests[r].stops]
    assert list(reader.traces("moved")[0].x) == [place.x for place in stops]
    assert "changed tours" in reader.words
    assert "the steps that gained" in run_handout(reader.context, "mpdptw solve")


def test_a_weight_on_time_brings_a_method_that_can_model_it():
    settings = Reader("solve?sample=tiny&time-weight=1").context.choices.settings
    assert (settings.method, settings.solver) == ("dondo", "scip")

"""A model that is too large is refused before the warm start, and one that would fit never is."""

from dataclasses import replace

import pytest

from engine import ModelTooLargeError, Settings, Stage, read_instance, solve
from engine.formulations import size_limit
from engine.formulations.model import size_of
from engine.formulations.registry import FORMULATIONS
from engine.generate.recipe import Recipe
from engine.methods.prepared import PreparedInstance
from engine.methods.registry import METHODS
from engine.preprocess.graph import Graph
from engine.preprocess.preprocessor import preprocess_graph
from engine.preprocess.registry import RULES
from engine.runtime.clock import Clock
from sample_data import SAMPLES


def refuse_if_too_large(instance, settings, clock):
    size_check = METHODS[settings.method].size_check
    size_check.refuse_if_too_large(PreparedInstance(instance, clock), settings)


@pytest.mark.parametrize(
    ("method", "labels"),
    [("two-index", True), *((name, None) for name in FORMULATIONS if name != "lu-dessouky")],
)
@pytest.mark.mostly_slow(one_in=7)
def test_a_model_that_just_fits_is_not_refused(method, labels, monkeypatch):
    instance, formulation = read_instance(SAMPLES["normal-long-100"].path), FORMULATIONS[method]
    settings = Settings(
        method=method, preprocess=tuple(RULES), request_order="given", route_labels=labels
    )
    graph = Graph(instance)
    preprocess_graph(graph, RULES)
    size = size_of(formulation.build(graph, settings).problem)
    monkeypatch.setattr(size_limit, "MAX_MODEL_SIZE", size.variables + size.rows)
    refuse_if_too_large(instance, settings, Clock())
    monkeypatch.setattr(size_limit, "MAX_MODEL_SIZE", 5)
    with pytest.raises(ModelTooLargeError):
        refuse_if_too_large(instance, settings, Clock())


def stages_before_the_refusal(instance, method, words):
    """With so long a time limit that the speed of the machine plays no part."""
    events = []
    with pytest.raises(ModelTooLargeError, match=words):
        solve(instance, Settings(method=method, time_limit=3600), events.append)
    return {event.name for event in events if isinstance(event, Stage)} - {"compile"}


@pytest.mark.parametrize("method", ["three-index", "arf", "lu-dessouky"])
@pytest.mark.mostly_slow
def test_a_hopeless_model_is_refused_before_any_stage_begins(method):
    instance = Recipe("mpdptw", 400, "without").instance()
    assert not stages_before_the_refusal(instance, method, "or more; the limit is 600,000")


@pytest.mark.parametrize(
    ("method", "stops"),
    [("three-index", 130), ("two-index", 400), ("arf", 150), ("furtado", 400), ("dondo", 300)],
)
@pytest.mark.slow
def test_a_model_just_past_the_limit_is_counted_before_any_stage_begins(method, stops):
    instance = Recipe("mpdptw", stops, "without").instance()
    assert not stages_before_the_refusal(
        instance, method, r"variables and [\d, ]*constraints; the limit"
    )


@pytest.mark.slow
def test_a_count_that_runs_out_of_time_leaves_the_refusal_to_the_model(monkeypatch):
    monkeypatch.setattr("engine.methods.size_check.TIME_SHARE", 0)
    instance = Recipe("mpdptw", 130, "without").instance()
    assert "model" in stages_before_the_refusal(instance, "three-index", "600,000 together")


def test_a_slow_sample_leaves_most_of_the_time_to_the_run(monkeypatch):
    allowed = []
    monkeypatch.setattr(
        "engine.formulations.size_forecast.preprocess_graph",
        lambda graph, _: allowed.append(graph.clock.remaining),
    )
    monkeypatch.setattr(
        PreparedInstance,
        "preprocess_graph",
        lambda prepared, _: allowed.append(prepared.clock.remaining),
    )
    instance = Recipe("mpdptw", 200, "without").instance()
    refuse_if_too_large(instance, Settings(method="two-index"), Clock(1000))
    assert allowed == pytest.approx([100, 100], rel=0.1)


def test_a_request_that_nobody_can_serve_is_named_though_the_model_is_too_large():
    instance = Recipe("mpdptw", 130, "without").instance()
    locations = list(instance.locations)
    locations[1] = replace(locations[1], earliest=0, latest=0)
    result = solve(replace(instance, locations=tuple(locations)), Settings(method="three-index"))
    assert result.status == "infeasible"
    assert "cannot be served" in result.message

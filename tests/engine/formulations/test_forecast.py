"""The forecast may let too large a model through, but never refuses one that would fit."""

import pytest

from engine import ModelTooLargeError, Settings, read_instance, solve
from engine.clock import Clock
from engine.formulations import limit
from engine.formulations.forecast import refuse_if_hopeless
from engine.formulations.model import size_of
from engine.formulations.registry import FORMULATIONS
from engine.generate.recipe import Recipe
from engine.preprocess.graph import Graph
from engine.preprocess.reduce import reduce_graph
from engine.preprocess.registry import RULES
from sample_data import SAMPLES


@pytest.mark.parametrize("method", sorted(set(FORMULATIONS) - {"lu-dessouky"}))
def test_a_model_that_just_fits_is_not_refused(method, monkeypatch):
    instance, formulation = read_instance(SAMPLES["normal-long-100"].path), FORMULATIONS[method]
    settings, graph = (
        Settings(method=method, preprocess=tuple(RULES), request_order="given"),
        Graph(instance),
    )
    reduce_graph(graph, RULES)
    size = size_of(formulation.build(graph, settings).problem)
    monkeypatch.setattr(limit, "MOST_VARIABLES_AND_ROWS", size.variables + size.rows)
    refuse_if_hopeless(instance, formulation, settings, Clock())
    monkeypatch.setattr(limit, "MOST_VARIABLES_AND_ROWS", 5)
    with pytest.raises(ModelTooLargeError):
        refuse_if_hopeless(instance, formulation, settings, Clock())


@pytest.mark.parametrize("method", ["three-index", "arf", "lu-dessouky"])
def test_a_hopeless_model_is_refused_before_any_stage_begins(method):
    events = []
    with pytest.raises(ModelTooLargeError, match="or more; the limit is 600,000"):
        solve(Recipe("mpdptw", 400, "without").instance(), Settings(method=method), events.append)
    assert {getattr(event, "name", "compile") for event in events} == {"compile"}

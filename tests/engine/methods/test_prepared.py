"""A run builds each view of its instance once, and preprocesses it once."""

from collections import Counter
from itertools import count

import pytest

from engine import Settings, read_instance, solve
from engine.general_alns import data as general_data
from engine.methods import prepared as prepared_module
from engine.methods.prepared import PreparedInstance
from engine.methods.registry import METHODS
from engine.precedence.rules import PRECEDENCE_RULES
from engine.preprocess import graph as graph_module
from engine.preprocess.registry import RULES
from engine.preprocess.small_routes import SmallRoutes
from engine.runtime.clock import Clock, Interrupted
from sample_data import SAMPLES


def count_builds(monkeypatch, instance):
    """Count what is built for this very instance, and not for a sample or a sub-problem of it."""
    builds = Counter()

    def watch(module, name):
        build = getattr(module, name)

        def counted(of, *arguments):
            if of is instance:
                builds[name] += 1
            return build(of, *arguments)

        monkeypatch.setattr(module, name, counted)

    watch(graph_module, "build_network")
    watch(general_data, "general_network")
    watch(prepared_module, "PrecedenceData")
    return builds


@pytest.mark.parametrize("method", METHODS)
def test_a_run_builds_its_network_once(method, monkeypatch):
    instance = read_instance(SAMPLES["tiny"].path)
    builds = count_builds(monkeypatch, instance)
    assert solve(instance, Settings(method=method)).plan is not None
    assert builds["build_network"] == 1
    assert set(builds.values()) == {1}


def test_the_warm_start_and_the_background_search_share_the_general_network(monkeypatch):
    monkeypatch.setattr("engine.methods.auto.HEAD_START_SECONDS", 0)
    instance = read_instance(SAMPLES["two-depots"].path)
    builds = count_builds(monkeypatch, instance)
    solve(instance, Settings(root_only=False, time_limit=1))
    assert builds == {"general_network": 1, "PrecedenceData": 1}


def test_a_model_that_was_counted_early_is_not_preprocessed_again(monkeypatch):
    instance = read_instance(SAMPLES["classroom"].path)
    settings = Settings(method="two-index", cuts="none", root_only=True, warm_start=False)
    search, searches = SmallRoutes._search, []
    monkeypatch.setattr(SmallRoutes, "_search", lambda *a: searches.append(1) or search(*a))
    uncounted, searches_without_count = solve(instance, settings), len(searches)

    searches.clear()
    builds = count_builds(monkeypatch, instance)
    monkeypatch.setattr("engine.methods.arcs.may_be_too_large", lambda *_: True)
    counted = solve(instance, settings)
    assert builds == {"build_network": 1}
    assert len(searches) == searches_without_count > 0
    assert counted.lp_bound == uncounted.lp_bound


@pytest.mark.parametrize(
    ("preprocess", "rules"),
    [
        (PreparedInstance.preprocess_graph, RULES),
        (PreparedInstance.preprocess_precedence, PRECEDENCE_RULES),
    ],
    ids=["arcs", "precedence"],
)
def test_interrupted_preprocessing_goes_on_to_the_same_effects(preprocess, rules):
    instance = read_instance(SAMPLES["normal-short-25"].path)
    expected = preprocess(PreparedInstance(instance), rules)

    def interrupt_once():
        if next(checks) == 8:
            raise Interrupted

    clock, checks = Clock(), count()
    clock.on_check = interrupt_once
    prepared = PreparedInstance(instance, clock)
    with pytest.raises(Interrupted):
        preprocess(prepared, rules)
    assert preprocess(prepared, rules) == expected

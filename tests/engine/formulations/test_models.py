"""Each model holds every feasible plan, and the misprints and gaps of the paper are corrected."""

import numpy as np
import pytest

from engine import ModelTooLargeError, Settings, solve
from engine.formulations.encode import encode_plan
from engine.formulations.liftings import LIFTINGS
from engine.formulations.model import Model
from engine.formulations.registry import FORMULATIONS
from engine.pipeline.configure import configure
from engine.preprocess.preprocessor import preprocess_graph
from engine.runs.events import LazyRows, ModelBuilt
from engine.transform.graphs import build_graph
from tests.line import on_a_line
from tests.tiny import LIMITED, MIXED, feasible_plans, optimum, tiny_instance

BARE = {"preprocess": "none", "cuts": "none", "warm_start": False}


@pytest.mark.parametrize("rules", ["none", "all"])
@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.slow
def test_a_warm_start_satisfies_every_constraint_and_has_the_plans_cost(method, rules):
    for seed in (*range(30), *range(LIMITED, LIMITED + 30), *range(MIXED, MIXED + 8)):
        instance = tiny_instance(seed)
        settings, _ = configure(instance, Settings(method=method, preprocess=rules))
        graph = build_graph(instance, as_pdptw=seed % 4 == 1)
        preprocess_graph(graph, settings.preprocess)
        model = FORMULATIONS[method].build(graph, settings)
        model.name_flows()
        plans = feasible_plans(instance)
        for cost, plan in plans[:: 1 + len(plans) // 10]:
            values = encode_plan(model, graph.added_stops.to_transformed(plan))
            for variable in model.problem.variables():
                variable.varValue = values.get(variable.name, 0)
            assert model.problem.valid(1e-5), (seed, plan)
            assert model.problem.objective.value() == pytest.approx(cost)


@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.mostly_slow
def test_stops_at_one_place_cannot_form_a_subtour(method):
    """The MTZ constraints accept the cycle between the two pickups at 9."""
    result = solve(on_a_line([9, 9, 1, 2]), Settings(method=method, **BARE))
    assert (result.status, result.objective) == ("optimal", 18)
    # The order variables of Lu and Dessouky leave no room for a cycle.
    assert any(isinstance(e, LazyRows) for e in result.events) == (method != "lu-dessouky")


@pytest.mark.parametrize("labels", [False, True])
def test_route_labels_do_the_work_of_the_lazy_pairing_constraints(labels):
    """It would be cheaper for each vehicle to stay on its side and deliver the other's load."""
    windows = {1: (5, 5), 3: (5, 5), 2: (30, 30), 4: (30, 30)}
    instance = on_a_line([5, -6], [-5, 6], windows=windows)
    result = solve(instance, Settings(method="two-index", route_labels=labels, **BARE))
    assert (result.status, result.objective) == ("optimal", 44)
    assert any(isinstance(event, LazyRows) for event in result.events) != labels


@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.mostly_slow
def test_capacity_changes_the_optimum(method):
    costs = [
        solve(on_a_line([1, 4], [2, 3], capacity=capacity), Settings(method=method)).objective
        for capacity in (None, 1)
    ]
    assert costs == [1 + 1 + 1 + 1 + 4, 1 + 3 + 2 + 1 + 3]


def test_the_request_order_changes_the_size_and_not_the_optimum():
    instance = on_a_line([1, 2], [3, -4, 5, 6], [-1, 2, -3])
    sizes, costs = {}, set()
    for order in ("worst", "given", "best", "exact"):
        result = solve(instance, Settings(method="arf", request_order=order))
        sizes[order] = next(e.size.variables for e in result.events if isinstance(e, ModelBuilt))
        costs.add(result.objective)
    assert sizes["exact"] == sizes["best"] < sizes["given"] < sizes["worst"]
    assert len(costs) == 1


@pytest.mark.parametrize("method", ["three-index", "furtado", "lu-dessouky"])
@pytest.mark.slow
def test_a_compact_model_keeps_the_limits_by_its_own_constraints(method):
    """Instances with arcs that take no time are skipped: a subtour could pass there."""
    for instance in map(tiny_instance, range(LIMITED, LIMITED + 25)):
        if np.count_nonzero(instance.distances == 0) > len(instance.locations):
            continue
        result = solve(
            instance,
            Settings(method=method, cuts="none", preprocess="late-arcs,precedence-arcs,big-m"),
        )
        assert result.objective == pytest.approx(optimum(instance))
        assert not any(isinstance(event, LazyRows) for event in result.events)


@pytest.mark.parametrize("name", LIFTINGS)
def test_a_lifting_raises_the_relaxation_somewhere(name):
    def bound(seed, liftings):
        choices = {"preprocess": "big-m", "cuts": "none", "warm_start": False, "root_only": True}
        return (
            solve(
                tiny_instance(seed), Settings(method="ropke1", liftings=liftings, **choices)
            ).lp_bound
            or 0
        )

    others = [other for other in LIFTINGS if other != name]
    seeds = (seed for seed in range(400) if tiny_instance(seed).fleet[0].capacity)
    assert any(
        bound(seed, [name]) > bound(seed, []) + 1e-4
        or bound(seed, "all") > bound(seed, others) + 1e-4
        for seed in seeds
    )


@pytest.mark.parametrize("method", ["three-index", "arf"])
def test_a_model_that_is_too_large_is_refused_before_any_variable_is_made(method, monkeypatch):
    monkeypatch.setattr("engine.formulations.size_limit.MAX_MODEL_SIZE", 20)
    monkeypatch.setattr(Model, "arc_variable", lambda *_: pytest.fail("a variable was made"))
    with pytest.raises(ModelTooLargeError, match=r"about \d+ variables and 20 constraints"):
        solve(on_a_line([1, 2], [3, 4]), Settings(method=method, **BARE))

"""Whoever types in the groups that are marked as in the LP bound gets that bound."""

import math
import random

import pytest

from engine import Settings, read_instance, solve
from engine.cuts.point import MIN_VIOLATION
from engine.formulations.liftings import LIFTINGS
from engine.formulations.registry import FORMULATIONS
from engine.methods.prepared import PreparedInstance
from engine.methods.registry import METHODS
from engine.pipeline.configure import configure, rules_of
from engine.problem.triangle import find_triangle_violation
from sample_data import SAMPLES
from tests.engine.printed.typed_arcs import TypedArcModel
from tests.engine.printed.typed_precedence import TypedPrecedenceModel
from tests.engine.printed.typed_routes import TypedRouteModel
from tests.general import CASES, case_name, general_instance
from tests.tiny import LIMITED, MIXED, feasible_plans, tiny_instance

ROOT = {"cuts": "none", "root_only": True, "warm_start": False}
IN_BOUND = ("yes", "relaxed")
SEEDS = [0, 1, 2, 3, 4, 5, 8, 27, 101, 114, LIMITED, LIMITED + 3, LIMITED + 10, MIXED, MIXED + 1]


def typed_bound(instance, settings, marks, allowed_violation=0):
    """The optimal value of the LP of the printed groups that have one of these marks.

    It is infinite if the LP has no solution.
    """
    settings, _ = configure(instance, settings)
    prepared = PreparedInstance(instance, as_pdptw=bool(settings.as_pdptw))
    if settings.method == "routes":
        model = TypedRouteModel(instance)
    elif settings.method == "dondo":
        prepared.preprocess_precedence(settings.preprocess)
        model = TypedPrecedenceModel(instance, prepared.precedence_data, settings.preprocess)
    else:
        prepared.preprocess_graph(settings.preprocess)
        graph, order = prepared.model_graph, None
        if settings.method == "arf":
            order = FORMULATIONS["arf"].build(graph, settings).representatives
        model = TypedArcModel(instance, graph, settings.method, bool(settings.preprocess), order)
        model.allowed_violation = allowed_violation
    groups = METHODS[settings.method].algebra(instance, settings)
    value = model.type_in([group for group in groups if group.in_bound in marks]).solve()
    return math.inf if value is None else value


def assert_bound_is_as_printed(instance, settings):
    """It is exact, but for the tolerance on lazy constraints and groups that count partly."""
    shown = solve(instance, settings).lp_bound
    groups = METHODS[settings.method].algebra(instance, configure(instance, settings)[0])
    lowest = highest = typed_bound(instance, settings, (*IN_BOUND, "partly"))
    if lazy := [group for group in groups if group.lazy and group.in_bound == "yes"]:
        assert f"more than {MIN_VIOLATION}" in lazy[0].mark_reason
        lowest = typed_bound(instance, settings, IN_BOUND, MIN_VIOLATION)
    if shown is None:
        assert highest == math.inf
    else:
        assert lowest * (1 - 1e-5) - 1e-4 <= shown <= highest * (1 + 1e-5) + 1e-4


def random_options(method, rng):
    options = {"as_pdptw": rng.random() < 0.25}
    if method == "two-index":
        options["route_labels"] = rng.random() < 0.7
    if method == "arf":
        options["request_order"] = rng.choice(["given", "worst", "best"])
    if method == "ropke1":
        options["liftings"] = tuple(name for name in LIFTINGS if rng.random() < 0.7)
    return options


def rule_sets(method, rng):
    return "none", "all", tuple(name for name in rules_of(method) if rng.random() < 0.4)


@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.mostly_slow(one_in=40)
def test_an_arc_formulation_on_a_random_instance(method, seed):
    instance, rng = tiny_instance(seed), random.Random(f"{method} {seed}")
    if PreparedInstance(instance).unservable:
        assert not feasible_plans(instance)
        return
    for rules in rule_sets(method, rng):
        options = random_options(method, rng)
        assert_bound_is_as_printed(
            instance, Settings(method=method, preprocess=rules, **ROOT, **options)
        )


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["none", "all"])
@pytest.mark.parametrize("method", [*FORMULATIONS, "dondo", "routes"])
@pytest.mark.parametrize("sample", ["tiny", "classroom"])
def test_every_model_on_a_sample(sample, method, rules):
    """Here even the groups that count only partly are complete."""
    instance = read_instance(SAMPLES[sample].path)
    settings = Settings(method=method, preprocess=rules, **ROOT)
    typed = typed_bound(instance, settings, (*IN_BOUND, "partly"))
    assert solve(instance, settings).lp_bound == pytest.approx(typed, abs=0.005)


@pytest.mark.parametrize("case", CASES[::3], ids=case_name)
@pytest.mark.mostly_slow(one_in=30)
def test_the_precedence_model_on_a_general_instance(case):
    instance = general_instance(*case)
    if PreparedInstance(instance).unservable or find_triangle_violation(instance):
        assert solve(instance, Settings(method="alns", iterations=50)).plan is None
        return
    for rules in rule_sets("dondo", random.Random(repr(case))):
        assert_bound_is_as_printed(instance, Settings(method="dondo", preprocess=rules, **ROOT))


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if seed < LIMITED])
@pytest.mark.mostly_slow(one_in=20)
def test_the_route_formulation_on_a_random_instance(seed):
    instance = tiny_instance(seed)
    if PreparedInstance(instance).unservable:
        assert not feasible_plans(instance)
        return
    assert_bound_is_as_printed(instance, Settings(method="routes", **ROOT))


@pytest.mark.slow
def test_the_two_index_bound_leaves_out_the_subtour_and_pairing_constraints():
    classroom = read_instance(SAMPLES["classroom"].path)
    settings = Settings(method="two-index", preprocess="none", **ROOT)
    assert round(solve(classroom, settings).lp_bound, 2) == 1379.13
    assert round(typed_bound(classroom, settings, IN_BOUND), 2) == 1379.13
    assert round(typed_bound(classroom, settings, (*IN_BOUND, "no")), 2) == 1908.48

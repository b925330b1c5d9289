"""The counterexamples to the printed model, what the rules keep, and extreme numbers."""

import itertools
import math
from dataclasses import replace

import highspy
import pytest

from engine import (
    Instance,
    Location,
    ModelTooLargeError,
    Orderings,
    Plan,
    Request,
    Route,
    Settings,
    SoftWindows,
    VehicleType,
    export_model,
    schedule_route,
    solve,
)
from engine.generate.general import generate_general
from engine.methods.dondo import search
from engine.precedence.constraints import build
from engine.precedence.data import PrecedenceData
from engine.precedence.encoding import decode, encode
from engine.precedence.rules import PRECEDENCE_RULES, preprocess
from engine.runs.recorder import Recorder
from engine.runtime.clock import Clock
from tests.general import (
    CASES,
    TOGETHER,
    bases,
    case_name,
    general_instance,
    general_optimum,
    orders,
    route_cost,
)
from tests.line import on_a_line
from tests.systems import needs_scip

EXACT = Settings(method="dondo", solver="scip", warm_start=False)


def two_depots():
    places = [Location(x, 0, q) for x, q in ((0, 0), (10, 0), (1, 1), (2, -1), (9, 1), (8, -1))]
    requests = Request("A", (2,), (3,)), Request("B", (4,), (5,))
    return Instance("line", tuple(places), requests, (VehicleType(2, other_depots=(1,)),))


def pure_deliveries():
    places = Location(0, 0), Location(1, 0, -1), Location(2, 0, -1)
    requests = Request("A", (), (1,)), Request("B", (), (2,))
    return Instance("line", places, requests, (VehicleType(capacity=1),))


def with_service(instance, stop, service):
    places = list(instance.locations)
    places[stop] = replace(places[stop], service=service)
    return replace(instance, locations=tuple(places))


@pytest.mark.parametrize("rules", ["all", "none"])
@pytest.mark.parametrize(
    ("instance", "optimum"),
    [
        (two_depots(), 8),
        (with_service(on_a_line([1, 2], windows={2: (0, 3)}), 1, 5), None),
        (pure_deliveries(), 6),
        (on_a_line([1, 3], [2, 4], capacity=1, count=1), 10),
        (on_a_line([1, 2], windows={1: (1, 1), 2: (5, 9)}), 4),
        (with_service(on_a_line([1, 3], [2, 4], windows={1: (1, 1), 3: (2, 2)}), 3, 5), 8),
        (on_a_line([1, 2], fixed_cost=7), 11),
    ],
    ids=["(4)", "(8c)", "departure load", "(14)", "(21)", "(26)", "(19)"],
)
def test_the_corrected_constraints_hold_where_the_printed_ones_fail(instance, optimum, rules):
    result = solve(instance, EXACT.replace(preprocess=rules))
    assert result.status == ("infeasible" if optimum is None else "optimal")
    assert result.objective == (optimum and pytest.approx(optimum))


@pytest.mark.parametrize("case", CASES[::2], ids=case_name)
@pytest.mark.mostly_slow(one_in=10)
def test_a_feasible_plan_is_a_solution_at_its_own_cost_under_every_rule(case):
    instance = general_instance(*case)
    data = PrecedenceData(instance)
    preprocess(
        data, [n for n, rule in PRECEDENCE_RULES.items() if instance.features <= rule.handles]
    )
    model = build(data)
    first, *rest = instance.requests
    for groups in ([[first, *rest]], [[first], rest]):
        options = [
            [Route(stops, *base) for stops in orders(group) for base in bases(instance)]
            for group in groups
        ]
        for routes in list(itertools.product(*options))[:: 1 + math.prod(map(len, options)) // 40]:
            types = [route.vehicle_type for route in routes]
            cost = sum(route_cost(instance, route) for route in routes)
            if cost == math.inf or types.count(types[0]) > (instance.fleet[types[0]].count or 9):
                continue
            values = encode(model, Plan(routes))
            for variable in model.problem.variables():
                variable.varValue = values[variable.name]
                assert variable.lowBound - 1e-6 <= variable.varValue <= variable.upBound + 1e-6
            assert [c.name for c in model.problem.constraints() if not c.valid(1e-5)] == []
            assert model.problem.objective.value() == pytest.approx(cost, abs=1e-5)
            assert set(decode(model, values).routes) == set(routes)


@pytest.mark.slow
def test_cbc_keeps_the_optimum_that_its_preprocessing_and_probing_cut_off():
    instance = general_instance(("fixed-start",), 0)
    result = solve(instance, EXACT.replace(solver="cbc", preprocess="none"))
    assert result.objective == pytest.approx(general_optimum(instance))


def test_the_window_rules_are_left_out_under_soft_windows():
    instance = replace(on_a_line([1, 2]), soft_windows=SoftWindows(1, 1))
    result = solve(instance, EXACT.replace(preprocess="window-contraction,tour-bounds"))
    assert result.settings.preprocess == ("tour-bounds",)
    assert any("is not valid with soft" in getattr(e, "message", "") for e in result.events)


def test_incompatibility_binds_only_the_vehicles_that_are_too_slow():
    instance = on_a_line([4, 5], [-4, -5], windows={1: (4, 8), 3: (4, 8)})
    data = PrecedenceData(replace(instance, fleet=(VehicleType(1), VehicleType(1, speed=2))))
    preprocess(data, ["incompatible-stops"])
    assert data.shared_vehicles(0, 1) == [1] and data.incompatibilities == []


def test_the_relaxation_assigns_each_request_once_and_has_no_arcs():
    instance = generate_general(10, 2, ["mixed-fleet"], seed=1).instance
    result = solve(instance, EXACT.replace(root_only=True))
    (point,) = (event for event in result.events if isinstance(event, Orderings))
    for r in range(len(instance.requests)):
        assert sum(y for s, _, y in point.assignments if s == r) == pytest.approx(1)
    assert all(event.flow == () for event in result.events if event.kind == "cut-round")
    assert result.plan is None and result.lp_bound > 0


@pytest.mark.parametrize("solver", ["cbc", "highs", "scip"])
@pytest.mark.parametrize(("scale", "offset"), [(1e6, 0), (1, 1.7e9), (1e-2, 0)])
@pytest.mark.slow
def test_the_optimum_is_the_same_in_other_units_and_on_another_clock(solver, scale, offset):
    instance = general_instance(("many-to-many", "depot-choice", "late", "weights"), 3)
    places = tuple(
        Location(
            *(scale * z for z in (p.x, p.y, p.load)),
            *(scale * z + offset for z in (p.earliest, p.latest)),
            scale * p.service,
        )
        for p in instance.locations
    )
    fleet = tuple(replace(v, capacity=v.capacity and scale * v.capacity) for v in instance.fleet)
    result = solve(replace(instance, locations=places, fleet=fleet), EXACT.replace(solver=solver))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(scale * general_optimum(instance), rel=1e-6)


@needs_scip
def test_solutions_that_the_checker_rejects_or_prices_higher_are_excluded():
    """The model is of an easier instance, as if tolerances had let its solutions through."""
    easier = on_a_line([1, 3], [2, 4], count=1)
    instance = on_a_line([1, 3], [2, 4], count=1, windows={2: (0, 3), 3: (5, 9)})
    for checked in (instance, replace(instance, soft_windows=SoftWindows(5, 5))):
        run = Recorder(checked, Clock())
        search(build(PrecedenceData(easier)), EXACT, run)
        assert run.status == "optimal" and run.objective == pytest.approx(general_optimum(checked))
        assert schedule_route(checked, run.plan.routes[0])[2].stop == 2


@pytest.mark.slow
def test_an_exported_model_has_the_optimum(tmp_path):
    instances = (general_instance(*case) for case in TOGETHER)
    for instance in itertools.islice(filter(general_optimum, instances), 4):
        export_model(instance, Settings(method="dondo"), tmp_path / "model.lp")
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(tmp_path / "model.lp"))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(general_optimum(instance), rel=2e-4)


def test_a_model_that_is_too_large_is_refused_before_it_is_built():
    for stops in (430, 500):
        with pytest.raises(ModelTooLargeError, match="Use fewer requests"):
            solve(generate_general(stops).instance, EXACT.replace(preprocess="none"))


@pytest.mark.parametrize("solver", ["cbc", "highs", "scip"])
@pytest.mark.parametrize("third", [0.666667, 0.6666666])
@pytest.mark.mostly_slow(one_in=6)
def test_loads_that_balance_only_within_the_tolerance_lose_no_plan(solver, third):
    loads = [0, *[2, -third, -third, -third] * 2]
    places = tuple(Location(x, 0, load, 0, 99) for x, load in enumerate(loads))
    requests = Request("A", (1,), (2, 3, 4)), Request("B", (5,), (6, 7, 8))
    instance = Instance("line", places, requests, (VehicleType(1, 2),))
    result = solve(instance, EXACT.replace(solver=solver))
    assert (result.status, result.objective) == ("optimal", 16)


@pytest.mark.parametrize("solver", ["cbc", "highs", "scip"])
def test_lateness_within_the_tolerance_loses_no_plan(solver):
    instance = on_a_line([1, 2], windows={2: (0, 2 - 9e-7)}, distance_cost=2)
    result = solve(instance, EXACT.replace(solver=solver))
    assert (result.status, result.objective) == ("optimal", 8)

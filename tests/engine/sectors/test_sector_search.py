"""The geometry, the starting solution, the sub-problems and the steps of the sector search."""

import itertools
import math
from dataclasses import replace

import pytest

from engine import Instance, Location, Plan, Request, Route, SectorStep, Settings, check_plan, solve
from engine.general_alns.data import general_problem
from engine.generate.general import generate_general
from engine.pipeline.configure import configure
from engine.problem.plan import depot_of
from engine.runtime.clock import Clock
from engine.sectors.geometry import Cones, axes_in_sector, mobile_requests
from engine.sectors.start import angular_start
from engine.sectors.subproblem import SubProblem, solve_subproblem
from tests.general import general_instance, orders, route_cost
from tests.line import on_a_line


def around(*degrees):
    """Return an instance with stops on a circle around the depot. Each two form a request."""
    places = [Location(10 * math.cos(a), 10 * math.sin(a)) for a in map(math.radians, degrees)]
    requests = (Request(str(k), (k,), (k + 1,)) for k in range(1, len(places), 2))
    return Instance("circle", (Location(0, 0), *places), tuple(requests))


CIRCLE = around(-5, 5, -40, 40, 85, 95)
TOURS = [Route((1, 2, 3, 4)), Route((5, 6))]


def test_a_sector_holds_every_tour_that_has_a_stop_in_it():
    axes = axes_in_sector(CIRCLE, TOURS, 0, (math.radians(30), math.radians(90)))
    assert [math.sin(axis) for axis in axes.values()] == pytest.approx([0, 1])
    assert list(axes_in_sector(CIRCLE, TOURS, 0, (math.radians(300), math.tau))) == [0]


@pytest.mark.parametrize(
    ("slim", "wide", "reach", "mobile"),
    [
        (20, 60, 99, {1: (0, 1)}),
        (20, 45, 99, {1: (0,)}),
        (20, 60, 5, {1: (0,)}),
        (45, 60, 99, {}),
        (0, 60, 99, {0: (0,), 1: (0, 1), 2: (1,)}),
    ],
)
def test_the_slim_cone_fixes_and_the_wide_cone_attracts(slim, wide, reach, mobile):
    cones = Cones(math.radians(slim), math.radians(wide), reach)
    assert mobile_requests(CIRCLE, TOURS, {0: 0.0, 1: math.pi / 2}, cones) == mobile


def test_the_start_gives_each_request_to_the_tour_that_is_nearest_by_angle():
    instance = around(10, 20, 30, 40, 190, 200, 210, 220)
    depot = replace(instance.locations[0], latest=40)
    instance = replace(instance, locations=(depot, *instance.locations[1:]))
    start = angular_start(general_problem(instance), 0, Clock())
    assert [set(tour.stops) for tour in start.routes] == [{1, 2, 3, 4}, {5, 6, 7, 8}]


@pytest.mark.parametrize("warm_start", [False, True])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.mostly_slow
def test_a_sub_problem_gives_the_best_of_its_neighbourhood(seed, warm_start):
    """The last request may go anywhere. The others keep their tours, and their order."""
    instance = general_instance(("late", "early", "weights"), seed)
    instance = replace(instance, fleet=(replace(instance.fleet[0], count=None, capacity=None),))
    a, b, c = instance.requests
    tours = Route((*b.stops, *a.stops)), Route(c.stops)
    if math.inf in (route_cost(instance, tour) for tour in tours):
        instance = replace(instance, locations=(Location(0, 0), *instance.locations[1:]))
    merged = (
        s for s in orders([a, b, c]) if tuple(i for i in s if i not in c.stops) == tours[0].stops
    )
    best = min(
        sum(route_cost(instance, tour) for tour in tours),
        *(route_cost(instance, Route(stops)) for stops in merged),
    )
    settings = Settings(method="sectors", warm_start=warm_start, step_seconds=100)
    problem = SubProblem(tours, ((2, (0, 1)),))
    result = solve_subproblem(instance, problem, configure(instance, settings)[0], Clock())
    assert result.proven
    assert check_plan(instance, Plan(result.tours)).objective == pytest.approx(best)


@pytest.mark.slow
def test_each_step_keeps_to_its_rules_and_the_search_ends_after_a_fruitless_perturbation():
    instance = generate_general(28, 2, ["many-to-many", "depot-cargo"], seed=2).instance
    result = solve(instance, Settings(method="sectors", slim_cone=0.3, time_limit=600))
    steps = [event for event in result.events if isinstance(event, SectorStep)]
    assert {step.problem for step in steps} == {"start", "I", "II", "III"}
    assert result.objective == pytest.approx(steps[-1].cost) and steps[-1].cost < steps[0].cost
    assert any(step.moved for step in steps)
    for before, step in itertools.pairwise(steps):
        assert (step.cost < before.cost) == bool(step.source) and step.cost <= before.cost
        mobile = {i for r in step.mobile for i in instance.requests[r].stops}
        assert set(step.moved) <= set(step.mobile)
        for k, (old, new) in enumerate(zip(before.plan.routes, step.plan.routes, strict=True)):
            assert depot_of(instance, old) == depot_of(instance, new)
            if k not in dict(step.axes):
                assert old == new
            elif step.problem == "II":
                assert set(old.stops) == set(new.stops)
            else:
                assert depot_of(instance, new) == step.depot
                assert [i for i in old.stops if i not in mobile] == [
                    i for i in new.stops if i not in mobile
                ]
    stages = [event.title for event in result.events if event.kind == "stage"]
    assert "perturbation" in stages[-1] and result.ending == "finished"


def test_the_alns_makes_the_start_if_the_angular_one_runs_out_of_vehicles(monkeypatch):
    monkeypatch.setattr("engine.methods.sectors.angular_start", lambda *_: None)
    instance = generate_general(8, 2, seed=0).instance
    result = solve(instance, Settings(method="sectors"))
    assert result.status == "feasible"
    assert any("so the ALNS makes one" in getattr(e, "message", "") for e in result.events)


def test_there_is_no_angular_start_with_too_few_vehicles():
    instance = on_a_line([1, 2], [-1, -2], count=1, windows={1: (1, 1), 3: (1, 1)})
    assert angular_start(general_problem(instance), 0, Clock()) is None

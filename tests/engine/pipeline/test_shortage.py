"""When the fleet is too small, the conflict and the larger fleet are both proven."""

import itertools
import json
import math
import random
from dataclasses import replace

import pytest

from engine import (
    Conflict,
    InputError,
    Instance,
    LargerFleet,
    Location,
    Plan,
    Request,
    Settings,
    SolverError,
    Stage,
    VehicleType,
    check_plan,
    solve,
)
from engine.formats.saved_run import dump_run, parse_run
from engine.methods.registry import METHODS
from engine.pipeline.conflict import find_conflicts
from engine.pipeline.trials import Trial
from engine.runs.recorder import Recorder
from engine.runs.shortage import shortage_of, with_counts
from engine.runtime.clock import Clock
from tests.general import general_optimum
from tests.line import on_a_line
from tests.tiny import optimum

PATIENT = Settings(time_limit=3600)
OPPOSITE = on_a_line([5, 6], [1, 2], [-5, -6], windows={1: (5, 6), 5: (5, 6)}, count=1)
KINDS = ("plain", "shortcuts", "rides", "mixed", "depots", "open", "no-road")


def crowded(kind, seed):
    """Five requests with narrow windows, for one or two vehicles."""
    rng = random.Random(f"{kind} {seed}")
    locations, requests = [Location(0, 0, latest=200)], []
    for name in "ABCDE":
        opens, load = rng.randint(15, 50), rng.randint(1, 3)
        for sign, earliest, latest in ((1, opens, opens + 6), (-1, opens, opens + 30)):
            x, y = rng.randint(-8, 8), rng.randint(-8, 8)
            locations.append(Location(x, y, sign * load, earliest, latest, rng.choice([0, 2])))
        stop = len(locations) - 1
        requests.append(Request(name, (stop - 1,), (stop,), 24 if kind == "rides" else None))
    fleet, matrix = (VehicleType(rng.choice([1, 2]), 3),), None
    if kind == "rides":
        requests.pop()  # The enumeration schedules every route, which is slow.
    elif kind == "mixed":
        fleet = (VehicleType(1, 1), VehicleType(1, 3))
    elif kind == "depots":
        locations.append(Location(6, 6, latest=200))
        fleet = (VehicleType(1, 3), VehicleType(1, 2, depot=11))
        requests = [replace(requests[0], depot=0), *requests[1:4]]
    elif kind == "open":
        fleet = (replace(fleet[0], returns=False),)
    elif kind == "no-road":
        matrix = tuple(
            tuple(
                math.inf if rng.random() < 0.2 else math.hypot(a.x - b.x, a.y - b.y)
                for b in locations
            )
            for a in locations
        )
    elif kind == "shortcuts":
        matrix = tuple(
            tuple(
                round(math.hypot(a.x - b.x, a.y - b.y) * rng.choice([0.2, 1, 1, 3]))
                for b in locations
            )
            for a in locations
        )
    return Instance("crowded", tuple(locations), tuple(requests), fleet, matrix)


def best_cost(instance, requests=None):
    if requests is not None:
        instance = replace(instance, requests=tuple(instance.requests[r] for r in sorted(requests)))
    return general_optimum(instance) if len(instance.depots) > 1 else optimum(instance)


def too_crowded(kind):
    """Yield instances that have no plan, but would have one with more vehicles."""
    for seed in itertools.count():
        instance = crowded(kind, seed)
        unlimited = with_counts(instance, [None] * len(instance.fleet))
        if best_cost(instance) is None and best_cost(unlimited) is not None:
            yield instance


def require_true_claims(instance, result):
    everyone = set(range(len(instance.requests)))
    for event in result.events:
        if isinstance(event, Conflict):
            others = everyone - set(event.requests)
            for size in range(len(others) + 1):
                for more in itertools.combinations(others, size):
                    assert best_cost(instance, {*event.requests, *more}) is None
            if event.is_minimal and len(event.requests) > 1:
                for r in event.requests:
                    assert best_cost(instance, set(event.requests) - {r}) is not None
        elif isinstance(event, LargerFleet):
            verdict = check_plan(with_counts(instance, event.counts), event.plan)
            assert verdict.feasible and verdict.objective == pytest.approx(event.objective)
            if event.is_smallest:
                ranges = (range(vehicles.count, 6) for vehicles in instance.fleet)
                for counts in itertools.product(*ranges):
                    if sum(counts) < sum(event.counts):
                        assert best_cost(with_counts(instance, counts)) is None


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_every_claim_agrees_with_enumeration(kind):
    for instance in itertools.islice(too_crowded(kind), 2 if kind in ("depots", "rides") else 3):
        result = solve(instance, PATIENT)
        assert (result.status, result.plan) == ("infeasible", None)
        require_true_claims(instance, result)
        conflict, larger = shortage_of(result.events)
        assert larger.objective == pytest.approx(best_cost(with_counts(instance, larger.counts)))
        assert larger.is_smallest or len(instance.fleet) > 1
        assert instance.matrix is not None or conflict.is_minimal


@pytest.mark.parametrize("method", [name for name, m in METHODS.items() if not m.is_heuristic])
def test_every_exact_method_names_the_conflict_and_the_fleet(method):
    assert solve(OPPOSITE, PATIENT.replace(method=method)).message.splitlines() == [
        "No plan serves every request with one vehicle.",
        "Requests A and C are in conflict: one vehicle cannot serve both, "
        "but can serve either one.",
        "2 vehicles suffice, with a plan that costs 24.00.",
    ]


def with_slow_arcs(instance, arcs):
    matrix = instance.distances.copy()
    for arc in arcs:
        matrix[arc] = 50
    return replace(instance, matrix=tuple(map(tuple, matrix.tolist())))


def test_a_request_that_needs_a_shortcut_is_not_blamed():
    """A alone is late, but is on time through the stops of B. The conflict is between C and D."""
    windows = {1: (0, 10), 5: (40, 40), 7: (40, 40)}
    line = on_a_line([3, 4], [1, 2], [9, 10], [-9, -10], windows=windows, count=1)
    instance = with_slow_arcs(line, [(0, 1)])
    assert best_cost(instance, {0}) is None and best_cost(instance, {0, 1}) is not None
    result = solve(instance, PATIENT)
    assert shortage_of(result.events)[0].requests == (2, 3)
    require_true_claims(instance, result)


def test_more_vehicles_are_not_advised_if_two_requests_need_the_same_shortcut():
    line = on_a_line([3, 4], [1, 2], [-3, -4], windows={1: (0, 6), 5: (0, 6)}, count=1)
    instance = with_slow_arcs(line, [(0, 1), (0, 5), (4, 1), (4, 5)])
    assert best_cost(with_counts(instance, [None])) is None
    result = solve(instance, PATIENT)
    assert "No number of vehicles suffices." in result.message.splitlines()
    assert shortage_of(result.events)[1] is None
    require_true_claims(instance, result)


def test_a_mixed_fleet_is_told_which_type_to_add():
    fleet = (VehicleType(3, 0.5, name="Bike"), VehicleType(1, 2, name="Van"))
    assert solve(replace(OPPOSITE, fleet=fleet), PATIENT).message.splitlines()[1:] == [
        "Requests A and C are in conflict: this fleet cannot serve both, but can serve either one.",
        "Adding 1 vehicle of type 2 (Van) suffices, with a plan that costs 24.00.",
    ]


def test_an_undecided_trial_proves_nothing():
    class Undecided:
        clock = Clock()

        def run(self, instance):
            return Trial()

    assert list(find_conflicts(OPPOSITE, Undecided())) == []


def test_a_root_only_run_and_a_run_without_explain_end_at_the_proof():
    for result in (solve(OPPOSITE, Settings(root_only=True)), solve(OPPOSITE, explain=False)):
        assert result.message == "No plan serves every request with one vehicle."
        assert shortage_of(result.events) == (None, None)


@pytest.mark.parametrize(("words", "lines"), [("a fleet that suffices", 1), ("in conflict", 2)])
def test_stop_ends_the_explanation_and_keeps_what_is_proven(words, lines):
    heard = []

    def has_begun():
        return any(isinstance(event, Stage) and words in event.title for event in heard)

    result = solve(OPPOSITE, PATIENT, heard.append, has_begun)
    assert result.status == "infeasible" and len(result.message.splitlines()) == lines


def test_the_time_limit_ends_the_explanation(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("engine.runtime.clock.compiled_time", lambda: now[0])

    def on_event(event):
        if isinstance(event, Stage) and "No plan exists" in event.title:
            now[0] = 5.0

    result = solve(OPPOSITE, Settings(method="routes", time_limit=5), on_event)
    assert result.message == "No plan serves every request with one vehicle."


def test_the_recorder_rejects_a_plan_that_the_larger_fleet_cannot_drive():
    run = Recorder(OPPOSITE, Clock())
    run.offer_larger_fleet((2,), Plan.from_stops([[1, 2], [3, 4], [5, 6]]), True)
    assert run.events == []


def test_a_plan_for_the_given_fleet_refutes_the_proof():
    run = Recorder(on_a_line([1, 2], count=1), Clock())
    run.record_fleet_too_small()
    with pytest.raises(SolverError, match="that no plan exists"):
        run.offer_larger_fleet((1,), Plan.from_stops([[1, 2]]), True)
    assert (run.status, run.objective) == ("feasible", 4)


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("larger-fleet", {"counts": [1]}),
        ("larger-fleet", {"counts": [0]}),
        ("larger-fleet", {"counts": [2, 2]}),
        ("larger-fleet", {"objective": 1}),
        ("conflict", {"requests": [0, 3]}),
    ],
)
def test_a_saved_run_keeps_both_answers_and_checks_them_again(kind, change):
    result = solve(OPPOSITE, PATIENT)
    text = dump_run(OPPOSITE, PATIENT, result)
    assert shortage_of(parse_run(text.encode()).result.events) == shortage_of(result.events)
    content = json.loads(text)
    next(event for event in content["result"]["events"] if event["kind"] == kind).update(change)
    with pytest.raises(InputError, match="damaged"):
        parse_run(json.dumps(content).encode())

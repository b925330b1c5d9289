"""Every reason is recomputed: by the plan checker, by listing the orders, or from all the plans."""

import functools
import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from engine import Plan, Route, VehicleType, check_plan, schedule_route
from engine.analysis.clicked_cuts import cut_from_clicks, families_with_template
from engine.analysis.notation import parse_inequality
from engine.analysis.reasons import route_attempts
from engine.analysis.reasons.explain import COPIES, DUMMIES, REASONS, examine, explain_cut
from engine.analysis.reasons.pattern import END, Pattern
from engine.analysis.reasons.reason import ShownCut
from engine.analysis.reasons.recognition import as_shown_cut, recognise
from engine.analysis.reasons.route_attempts import try_routes
from engine.cuts.registry import FAMILIES
from engine.errors import InputError
from engine.generate.recipe import Recipe
from engine.problem.schedule import limits_of, schedule_within_limits
from engine.runtime.clock import Clock
from engine.transform.graphs import plain_graph
from tests.engine.cuts.test_validity import SEEDS, mixture, points_and_plans
from tests.quick_cases import stable_hash
from tests.tiny import LIMITED, MIXED, feasible_plans, feasible_routes, tiny_instance

RULES = {
    "window": {"time-window", "depot-closing"},
    "ride": {"ride-limit"},
    "duration": {"route-duration"},
    "capacity": {"capacity"},
}


def contains(nodes, pattern):
    """Whether a route, written from 0 to END, does what the pattern asks."""
    if not set(pattern.sequence + pattern.anywhere) <= set(nodes):
        return False
    places = [nodes.index(node) for node in pattern.sequence]
    along = [nodes.index(node) for node in pattern.path]
    return all(a < b for a, b in pairwise(places)) and all(b == a + 1 for a, b in pairwise(along))


def requests_of(instance, pattern):
    named = {*pattern.sequence, *pattern.anywhere}
    return tuple(request for request in instance.requests if named & set(request.stops))


@functools.cache
def orders_of_requests(requests):
    stops = [stop for request in requests for stop in request.stops]
    pairs = [(p, request.deliveries[0]) for request in requests for p in request.pickups]
    return [o for o in permutations(stops) if all(o.index(p) < o.index(d) for p, d in pairs)]


def listed_orders(instance, pattern):
    orders = orders_of_requests(requests_of(instance, pattern))
    return [order for order in orders if contains((0, *order, END), pattern)]


@functools.cache
def alone(instance, pattern):
    """The instance with only the pattern's requests, and the quickest way for the free legs."""
    matrix = instance.matrix
    if matrix is not None:
        service = np.array([place.service for place in instance.locations])[:, None]
        tau = np.pad(instance.distances + service, (0, 1), constant_values=np.inf)
        tau[:-1, END], tau[:, 0] = tau[:-1, 0], np.inf  # No detour passes through the depot.
        quickest = floyd_warshall(csgraph_from_dense(tau, null_value=np.inf))
        for i, j in pairwise(pattern.path):
            quickest[i, j] = tau[i, j]
        quickest[:, 0] = quickest[:, END]
        matrix = tuple(map(tuple, np.maximum(0, quickest[:-1, :-1] - service).tolist()))
    return replace(instance, requests=requests_of(instance, pattern), matrix=matrix)


def shortest_ride(instance, route, missed):
    """By linear programming, under the windows and the limits that the checker accepts before."""
    places = [instance.locations[node] for node in (0, *route.stops, 0)]
    unit = np.eye(len(places))
    legs = enumerate(pairwise((0, *route.stops, 0)))
    rows = [
        (unit[k] - unit[k + 1], -places[k].service - instance.distances[leg]) for k, leg in legs
    ]
    _, broken = schedule_within_limits(instance, route)
    limits = limits_of(instance, route)
    for a, b, most in set(limits[: limits.index(missed)]) - set(broken):
        rows.append((unit[b] - unit[a], places[a].service + most))
    bounds = [(place.earliest, place.latest) for place in places]
    best = linprog(unit[missed.last] - unit[missed.first], *zip(*rows, strict=True), bounds=bounds)
    return best.fun - places[missed.first].service


def without_limits(instance):
    requests = tuple(replace(request, ride_limit=None) for request in instance.requests)
    fleet = tuple(replace(vehicles, max_duration=None) for vehicles in instance.fleet)
    return replace(instance, requests=requests, fleet=fleet)


def lateness(instance, route):
    visits = schedule_route(instance, route)
    return max(visit.start - instance.locations[visit.stop].latest for visit in visits)


@functools.cache
def check_trial(instance, pattern, vehicle_type=None):
    """Recompute a trial, and return the kind of its miss."""
    trial = try_routes(instance, pattern, vehicle_type)
    orders = listed_orders(instance, pattern)
    assert trial.orders == len(orders)
    if not orders:
        assert (trial.verdict, trial.attempt, bool(trial.contradiction)) == (
            "impossible",
            None,
            True,
        )
        return "order"
    small = alone(instance, pattern)
    kinds = range(len(instance.fleet)) if vehicle_type is None else [vehicle_type]
    attempt, miss = trial.attempt, trial.attempt.miss
    route = attempt.route
    assert route.stops in orders
    violations = check_plan(small, Plan((route,))).violations
    assert (trial.verdict == "possible") == (not violations) == (miss is None)
    if miss is None:
        return "feasible"

    assert trial.verdict == "impossible"
    for kind in kinds:
        for each in (instance, small):
            routes = feasible_routes(each, kind)
            assert not any(contains((0, *stops, END), pattern) for stops, _ in routes)
    stop = max(0, attempt.visits[miss.position].stop)
    assert any(v.rule in RULES[miss.kind] and v.stop == stop for v in violations)
    if miss.kind in ("ride", "duration"):
        _, broken = schedule_within_limits(small, route)
        missed = (miss.since, miss.position, miss.limit)
        assert miss.value == pytest.approx(
            shortest_ride(small, route, broken[broken.index(missed)])
        )
        ride = attempt.visits[miss.position].start - attempt.visits[miss.since].departure
        assert ride == pytest.approx(miss.value)
        for a, b in pairwise(attempt.visits):
            place = instance.locations[max(0, b.stop)]
            assert b.arrival == pytest.approx(a.departure + small.distances[a.stop, max(0, b.stop)])
            assert max(b.arrival, place.earliest) - 1e-6 <= b.start <= place.latest + 1e-5
        return miss.kind

    timed = without_limits(small) if miss.kind == "window" else small
    visits = schedule_route(timed, route)
    for ours, theirs in zip(attempt.visits[:-1], visits, strict=False):
        assert (ours.start, ours.departure, ours.load) == pytest.approx(
            (theirs.start, theirs.departure, theirs.load)
        )
    if miss.kind == "capacity":
        assert miss.value == max(visit.load for visit in visits) == visits[miss.position].load
        assert miss.limit == instance.fleet[route.vehicle_type].capacity
    else:
        assert miss.value == pytest.approx(visits[miss.position].arrival)
        assert miss.limit == instance.locations[stop].latest
        if trial.is_best and len(orders) <= 100:
            assert miss.amount == pytest.approx(min(lateness(timed, Route(o)) for o in orders))
    return miss.kind


def check_reason(cut, seen):
    """Recompute the reason of a separated cut."""
    instance, reason = cut.instance, explain_cut(cut)
    may_lack_reason = cut.is_transformed or instance.matrix is not None
    if not reason.holds:
        assert may_lack_reason, (cut.family, cut.witness, reason.text)
        assert not cut.is_transformed or reason.text in (COPIES, DUMMIES)
        seen["without a reason"] += 1
        return
    if reason.crossing:
        shortfall = reason.crossing.needed - reason.crossing.found
        assert shortfall == pytest.approx(cut.violation, abs=1e-3)
    if reason.loads:
        loads = [instance.locations[stop].load for stop, _ in reason.loads.by_stop]
        assert reason.loads.total == abs(sum(loads))
        assert reason.loads.total > (reason.crossing.needed - 1) * reason.loads.capacity
    for position in range(len(reason.cases))[:4]:
        case, trial, _ = examine(cut, reason, position)
        if case.claim == "impossible":
            seen[check_trial(instance, case.pattern, case.vehicle_type)] += 1
            assert trial.verdict == "impossible" or may_lack_reason
        elif case.claim == "cheapest":
            routes = dict(
                feasible_routes(replace(instance, requests=requests_of(instance, case[1])))
            )
            assert routes[trial.attempt.route.stops] == pytest.approx(min(routes.values()))
        elif not cut.is_transformed:
            arrival = trial.attempt.visits[-1].start
            assert arrival == pytest.approx(cut.counted[case.pattern.path], abs=1e-3)
    seen["explained"] += 1


def separated_cuts(name, seed):
    instance, family = tiny_instance(seed), FAMILIES[name]
    if not instance.features <= family.handles or not 0 < len(feasible_plans(instance)) < 3000:
        return
    is_transformed = seed % 7 == 0 or len(instance.fleet) > 1
    for point in points_and_plans(seed)[0]:
        violated = [cut for cut in family.separate(point) if cut.violation(point) > 1e-3]
        for cut in violated[:2]:
            # A random point may use arcs that preprocessing removed, and a relaxation never does.
            if not point.x[~point.graph.allowed].any():
                record = cut.record(name, point.graph, cut.violation(point), point)
                yield ShownCut.of_record(
                    instance, record, point.flow, is_transformed=is_transformed
                )


def check_family(name, enough):
    seen = Counter()
    for seed in sorted(SEEDS, key=lambda seed: stable_hash(str(seed))):
        for cut in separated_cuts(name, seed):
            check_reason(cut, seen)
        if seen["explained"] >= enough:
            break
    return seen


@pytest.mark.slow
@pytest.mark.parametrize("name", FAMILIES)
def test_the_reason_of_every_separated_cut_is_recomputed(name):
    seen = check_family(name, 100)
    assert seen["explained"] >= max(10, seen["without a reason"])


def random_patterns(seed):
    rng = random.Random(seed)
    stops = tiny_instance(seed).stops
    for _ in range(8):
        a, b, c, d = rng.sample(stops, 4)
        paths = [(a, b), (a, b, c), (0, a, b), (a, b, END)]
        others = [Pattern((a, b), (c,)), Pattern((a, b), (), (c,)), Pattern((a, b), (c,), (d,))]
        others += [Pattern(before=(a, b, c)), Pattern(anywhere=(a, b))]
        yield rng.choice([*map(Pattern, paths), *others])


@pytest.mark.parametrize("count", [8, pytest.param(60, marks=pytest.mark.slow)])
def test_trials_of_random_patterns_agree_with_the_checker(count):
    seeds = [first + k for first in (0, LIMITED, MIXED) for k in range(count)]
    seeds = [seed for seed in seeds if count > 10 or len(tiny_instance(seed).stops) < 7]
    seen = Counter(
        check_trial(tiny_instance(seed), pattern)
        for seed in seeds
        for pattern in random_patterns(seed)
    )
    assert {"feasible", "order", "window"} <= set(seen)
    assert count < 10 or {"ride", "duration", "capacity"} <= set(seen)


def clicked_cuts(seed):
    instance, rng = tiny_instance(seed), random.Random(seed)
    flow = mixture(plain_graph(instance), rng).flow
    for family in families_with_template(instance):
        for _ in range(4):
            size = min(len(instance.stops), family.template.min_clicks + rng.choice([0, 0, 1, 2]))
            clicks = rng.sample(instance.stops, size)
            if family.template.takes_depot and rng.random() < 0.3:
                clicks[rng.choice([0, -1])] = 0
            try:
                text, witness = cut_from_clicks(instance, flow, family.name, clicks, Clock())
                inequality = parse_inequality(text, instance)
            except InputError:
                continue
            yield as_shown_cut(instance, family.name, witness, inequality, flow), inequality


@pytest.mark.slow
def test_a_clicked_cut_has_a_reason_only_if_it_removes_no_plan():
    seen = Counter()
    for seed in (*range(30), *range(LIMITED, LIMITED + 20), *range(MIXED, MIXED + 6)):
        instance = tiny_instance(seed)
        plans = [plan for _, plan in feasible_plans(instance)]
        for cut, inequality in clicked_cuts(seed) if 0 < len(plans) < 300 else ():
            reason = explain_cut(cut)
            seen[cut.family, reason.holds] += 1
            typed = recognise(instance, inequality, cut.flow)
            seen[typed and typed.family] += 1
            if reason.holds or typed:
                assert not any(inequality.removes(instance, plan) for plan in plans), cut
            if reason.holds and reason.crossing:
                shortfall = reason.crossing.needed - reason.crossing.found
                assert shortfall == pytest.approx(cut.violation, abs=1e-3), cut
            for position in range(len(reason.cases))[:2]:
                case = examine(cut, reason, position).case
                assert (check_trial(instance, case.pattern) != "feasible") == reason.holds or (
                    instance.matrix
                )
    for name, family in FAMILIES.items():
        if family.template:
            assert seen[name, True]
            assert family.template.is_always_valid or seen[name, False]
    for name in ("subtour", "pairing", "tournament", "successor", "d-plus", "crossed-requests"):
        assert seen[name]


def test_a_search_that_reaches_its_limit_claims_nothing():
    instance = Recipe("mpdptw", 100, "large", 4).instance()
    loose = tuple(replace(place, earliest=0, latest=3000) for place in instance.locations)
    instance = replace(instance, locations=loose, fleet=(VehicleType(),))
    trial = try_routes(instance, Pattern(anywhere=instance.stops))
    assert (trial.verdict, trial.is_best) == ("undecided", False)
    assert trial.attempt.miss.amount == pytest.approx(lateness(instance, trial.attempt.route))
    assert sorted(trial.attempt.route.stops) == list(instance.stops)


@pytest.mark.slow
def test_the_search_by_layers_decides_as_the_depth_first_search_does(monkeypatch):
    cases = [
        (tiny_instance(seed), pattern)
        for seed in (*range(80), *range(LIMITED, LIMITED + 30), *range(MIXED, MIXED + 10))
        for pattern in random_patterns(seed)
    ]
    verdicts = [try_routes(*case).verdict for case in cases]
    monkeypatch.setattr(route_attempts, "QUICK_WORK", 0)
    monkeypatch.setattr(route_attempts, "MAX_PAIRS", 0)
    assert [try_routes.__wrapped__(*case).verdict for case in cases] == verdicts


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_has_a_reason_and_defines_its_symbols(name):
    family = FAMILIES[name]
    assert name in REASONS
    assert family.conditions and family.proof
    defined = " ".join([*family.symbols, family.conditions])
    signs = ("x(", " : ", r"\bar S", r"\sigma", r"\pi", r"\delta", "d_r", "P_r", "q(", "|S|")
    for symbol in (*signs, "E", "N", "Q", "W", "T", "U", "A_", "k_", "i_", "t_", "y_", "F_"):
        assert symbol in defined or symbol not in family.latex, symbol

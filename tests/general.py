"""Tiny random instances of the general problem, and the optimum of each by enumeration.

The enumeration shares nothing with the engine but the Instance. It times a route by a linear
programme of its own, written from the manual.
"""

import functools
import itertools
import math
import random
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

from engine import Instance, Location, Request, Route, SoftWindows, VehicleType, Weights
from tests.tiny import way_to_end, with_end_point, with_missing_roads

FEATURES = (
    "many-to-many",
    "depot-cargo",
    "depot-choice",
    "own-depots",
    "capacities",
    "speeds",
    "costs",
    "durations",
    "early",
    "late",
    "overtime",
    "weights",
    "fixed-start",
    "rides",
)
ALONE = [((feature,), seed) for feature in FEATURES for seed in range(3)]
TOGETHER = [
    (tuple(f for f in FEATURES if random.Random(f"{f} {seed}").random() < share), seed)
    for seed, share in enumerate([0.3, 0.5, 0.7] * 15 + [1.0] * 3)
]
CASES = ALONE + TOGETHER


def case_name(case):
    features, seed = case
    return f"{features[0] if len(features) == 1 else len(features)}-{seed}"


@functools.cache
def general_instance(features, seed):
    """Six or seven stops. A third of the instances are crowded into places that take no time."""
    rng = random.Random(f"{features} {seed}")
    crowded = rng.random() < 0.3
    spots = [(rng.randint(-10, 10), rng.randint(-10, 10)) for _ in range(4 if crowded else 99)]
    depots = rng.choice([2, 3]) if {"depot-choice", "own-depots"} & {*features} else 1
    locations = [
        Location(*rng.choice(spots), 0, rng.choice([0, 4]), closes, rng.choice([0, 0, 2]))
        for closes in rng.choices([math.inf, 130, 200], k=depots)
    ]
    shapes = rng.choice([[(1, 1)] * 3, [(2, 1), (1, 1), (1, 1)]])
    if "many-to-many" in features:
        shapes = rng.choice([[(2, 2), (1, 2)], [(1, 2), (1, 1), (1, 1)], [(2, 3), (1, 1)]])
    if "depot-cargo" in features:
        shapes = [shapes[0], *rng.choice([[(0, 1), (1, 0)], [(0, 1), (0, 1)], [(2, 0)], [(0, 2)]])]

    requests, width = [], rng.choice([10, 25, 60])
    for name, (pickups, deliveries) in zip("ABC", shapes, strict=False):
        loaded = [rng.randint(1, 3) for _ in range(pickups)]
        unloaded = [rng.randint(1, 3) for _ in range(deliveries)]
        cargo = {}
        if pickups and deliveries and "depot-cargo" in features and rng.random() < 0.6:
            cargo = {"from_depot": sum(unloaded), "to_depot": sum(loaded)}
        elif pickups and deliveries:
            unloaded = [sum(loaded) / deliveries] * deliveries
        first, time, before = len(locations), rng.randint(10, 40), locations[0]
        for load in [*loaded, *(-load for load in unloaded)]:
            x, y = rng.choice(spots)
            time += before.service + math.hypot(x - before.x, y - before.y)
            opens = max(0, math.floor(time - rng.random() * width))
            service = 0 if crowded else rng.choice([0, 1, 3])
            locations.append(before := Location(x, y, load, opens, opens + 1 + width, service))
        stops = tuple(range(first, len(locations)))
        ride = rng.choice([20, 30, 45]) if "rides" in features else None
        depot = rng.choice([None, rng.randrange(depots)]) if "own-depots" in features else None
        requests.append(Request(name, stops[:pickups], stops[pickups:], ride, depot, **cargo))

    heaviest = max(
        r.from_depot + sum(abs(locations[i].load) for i in r.pickups or r.stops) for r in requests
    )
    is_mixed = {"capacities", "speeds", "costs", "durations"} & {*features}
    homes = list(range(depots)) if "own-depots" in features else [0] * (1 + bool(is_mixed))
    fleet = []
    for k, home in enumerate(homes):
        drawn = {"count": rng.choice([None, 1, 2] if len(homes) > 1 else [None, 2])}
        drawn["capacity"] = rng.choice([None, heaviest, heaviest + 1])
        if "depot-choice" in features and (k == 0 or rng.random() < 0.5):
            drawn["other_depots"] = tuple(p for p in range(depots) if p != home)
        if "capacities" in features:
            drawn["capacity"] = heaviest + (rng.choice([0, 2]) if k == 0 else -1)
        if "speeds" in features:
            drawn["speed"] = rng.choice([1.5, 3]) if k == 1 else rng.choice([0.7, 1])
        if "costs" in features or "speeds" in features:
            drawn["distance_cost"] = 1.5 if k == 1 else 0.8
        if "costs" in features:
            drawn["fixed_cost"] = rng.choice([0, 10, 30])
        if "durations" in features or "overtime" in features:
            drawn["max_duration"] = rng.choice([15, 30, 45] if "overtime" in features else [55, 80])
        drawn["fixed_start"] = "fixed-start" in features and (k == 0 or rng.random() < 0.5)
        fleet.append(VehicleType(depot=home, **drawn))

    prices = [
        rng.choice([0.2, 1, 3]) if f in features else None for f in ("early", "late", "overtime")
    ]
    weights = Weights()
    if "weights" in features or features == ("fixed-start",):
        weights = Weights(rng.choice([0, 0.5, 1]), rng.choice([0.5, 1]), rng.choice([1, 2]))
    soft = SoftWindows(*prices) if any(prices) else None
    return Instance("tiny", tuple(locations), tuple(requests), tuple(fleet), None, soft, weights)


@functools.cache
def opened_instance(features, seed, *, all_roads=True):
    """Each vehicle type returns, ends at its last stop, or ends at an end point or at depot 0."""
    rng = random.Random(f"opened {features} {seed}")
    instance = with_end_point(general_instance(features, seed), rng)
    end = len(instance.locations) - 1
    endings = [{"returns": False}, {"end": end}, {"end": end}, {"end": 0}, {}]
    if any(r.to_depot or not r.deliveries for r in instance.requests):
        first = rng.choice(endings[1:3])  # Some vehicle must take the cargo to the depot.
        if any(r.depot is not None for r in instance.requests):
            del endings[0]
    else:
        first = rng.choice(endings[:2])
    chosen = [first, *(rng.choice([first, rng.choice(endings)]) for _ in instance.fleet[1:])]
    fleet = [replace(v, **ending) for v, ending in zip(instance.fleet, chosen, strict=True)]
    depot = instance.locations[0]
    if any(v.end != end for v in fleet):  # Depot 0 must then stay open for whole routes.
        depot = general_instance(features, seed).locations[0]
    instance = replace(instance, fleet=tuple(fleet), locations=(depot, *instance.locations[1:]))
    return instance if all_roads else with_missing_roads(instance, rng)


def orders(requests):
    """Every order of their stops that has each request's pickups before its deliveries."""
    needs = {d: set(request.pickups) for request in requests for d in request.deliveries}

    def extend(order, left):
        if not left:
            yield order
        for stop in sorted(left):
            if not needs.get(stop, set()) & left:
                yield from extend((*order, stop), left - {stop})

    return extend((), {stop for request in requests for stop in request.stops})


def route_cost(instance, route, below=math.inf):
    """Infinite if the route is infeasible, or plainly costs `below` or more."""
    vehicle, places = instance.fleet[route.vehicle_type], instance.locations
    depot = vehicle.depot if route.depot is None else route.depot
    requests = {instance.request_of[stop] for stop in route.stops}
    if any(request.depot not in (None, depot) for request in requests):
        return math.inf
    to_depot = sum(
        r.to_depot if r.deliveries else sum(places[i].load for i in r.pickups) for r in requests
    )
    if to_depot and not vehicle.returns:
        return math.inf
    first_load = sum(
        r.from_depot if r.pickups else -sum(places[i].load for i in r.deliveries) for r in requests
    )
    loads = itertools.accumulate((places[i].load for i in route.stops), initial=first_load)
    if vehicle.capacity is not None and max(loads) > vehicle.capacity + 1e-6:
        return math.inf
    end, last_leg = way_to_end(instance, vehicle, depot, route.stops[-1])
    nodes = [depot, *route.stops, end]
    legs = [*(instance.distances[arc] for arc in itertools.pairwise(nodes[:-1])), last_leg]
    if math.inf in legs:
        return math.inf
    cost = vehicle.fixed_cost + instance.weights.distance * vehicle.distance_cost * sum(legs)
    gaps = [places[i].service + leg / vehicle.speed for i, leg in zip(nodes, legs, strict=False)]
    if cost + instance.weights.time * (sum(gaps) - places[depot].service) >= below:
        return math.inf
    return cost + _time_cost(instance, vehicle, nodes, gaps)


def _time_cost(instance, vehicle, nodes, gaps):
    """The columns are the starts, the earliness, the lateness, and last the overtime."""
    soft, weights, n = instance.soft_windows or SoftWindows(), instance.weights, len(nodes)
    places, rows, cost = [instance.locations[i] for i in nodes], [], np.zeros(3 * n + 1)
    bounds, time = [(0, None)] * n + [(0, 0)] * (2 * n + 1), 0

    def allow(column, price):
        if price is not None:
            bounds[column], cost[column] = (0, None), weights.penalties * price

    for k, place in enumerate(places):
        if 0 < k < n - 1:
            allow(n + k, soft.early_penalty)
            allow(2 * n + k, soft.late_penalty)
        time = max(time + (k and gaps[k - 1]), place.earliest * (bounds[n + k][1] == 0))
        if time > place.latest + 1e-6 and bounds[2 * n + k][1] == 0:
            return math.inf
        rows += [({k: -1, n + k: -1}, -place.earliest), ({k: 1, 2 * n + k: -1}, place.latest)]
        rows += [({k - 1: 1, k: -1}, -gaps[k - 1])] if k else []
        request = instance.request_of.get(nodes[k])
        if request and request.ride_limit is not None and nodes[k] in request.pickups:
            most = place.service + request.ride_limit
            rows += [({nodes.index(d): 1, k: -1}, most) for d in request.deliveries]
    if vehicle.fixed_start:
        rows.append(({0: 1}, places[0].earliest))
    if vehicle.max_duration is not None:
        allow(3 * n, soft.overtime_penalty)
        rows.append(({n - 1: 1, 0: -1, 3 * n: -1}, places[0].service + vehicle.max_duration))
    cost[0], cost[n - 1] = -weights.time, weights.time
    rows = [(row, most) for row, most in rows if most < math.inf]
    matrix = [[row.get(column, 0) for column in range(len(cost))] for row, _ in rows]
    lp = linprog(cost, matrix, [most for _, most in rows], bounds=bounds)
    return lp.fun - weights.time * places[0].service if lp.status == 0 else math.inf


def bases(instance):
    return [
        (k, depot if vehicles.other_depots else None)
        for k, vehicles in enumerate(instance.fleet)
        for depot in (vehicles.depot, *vehicles.other_depots)
    ]


@functools.cache
def general_optimum(instance):
    """None if there is no plan."""

    @functools.cache
    def cheapest(requests, vehicle_type):
        least = math.inf
        for stops, (k, depot) in itertools.product(orders(requests), bases(instance)):
            if k == vehicle_type:
                least = min(least, route_cost(instance, Route(stops, k, depot), least))
        return least

    def best(left, used):
        if not left:
            return 0
        first, *rest = left
        costs = [
            cheapest((first, *more), k) + best([r for r in rest if r not in more], [*used, k])
            for size in range(len(left))
            for more in itertools.combinations(rest, size)
            for k, vehicles in enumerate(instance.fleet)
            if used.count(k) != vehicles.count
        ]
        return min(costs, default=math.inf)

    optimum = best(instance.requests, [])
    return None if optimum == math.inf else optimum

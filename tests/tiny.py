"""Random instances that are small enough to enumerate, and every feasible plan of each.

The enumeration shares nothing with the engine but the Instance.
"""

import functools
import itertools
import math
import random
from dataclasses import replace

import numpy as np
from scipy.optimize import LinearConstraint, milp

from engine.problem.instance import Instance, Location, Request, VehicleType
from engine.problem.plan import Plan, Route

SHAPES = [
    (1, 1),
    (2, 1),
    (1, 1, 1),
    (2, 2),
    (3, 1),
    (2, 1, 1),
    (3, 2),
    (2, 2, 1),
    (1, 1, 1, 1),
    (3, 3),
]
"""The number of pickups of each request."""
LIMITED, MIXED = 1000, 2000
"""From these seeds on, instances have limits on rides and duration; and also a mixed fleet."""
OPEN = 3000
"""Adding this to a seed gives routes that do not return, or pairs with no road, or both."""
OPEN_SEEDS = [OPEN + first + k for first in (0, LIMITED, MIXED) for k in range(15)]


@functools.cache
def tiny_instance(seed):
    """Seeds vary the shape, windows, shared places, service, capacity, fleet, costs and matrix."""
    if seed >= OPEN:
        return opened(tiny_instance(seed - OPEN), seed)
    rng = random.Random(seed)
    shape = SHAPES[seed % len(SHAPES)]
    crowded = rng.random() < 0.35
    places = [(rng.randint(-10, 10), rng.randint(-10, 10)) for _ in range(3 if crowded else 99)]
    width = rng.choice([8, 20, 40, math.inf if sum(shape) + len(shape) < 8 else 60])
    opening = rng.choice([0, 0, 5])
    closing = rng.choice([math.inf, 110, 200])
    depot = rng.choice([(0, 0), places[0]])
    locations = [Location(*depot, 0, opening, closing, rng.choice([0, 0, 0, 2]))]

    requests = []
    for name, pickups in zip("ABCD", shape, strict=False):
        loads = [rng.randint(0, 3) for _ in range(pickups)]
        first, time, before = len(locations), opening + rng.randint(2, 25), locations[0]
        for load in [*loads, -sum(loads)]:
            x, y = rng.choice(places)
            time += before.service + math.hypot(x - before.x, y - before.y)
            earliest = max(0, math.floor(time - rng.random() * width)) if width < math.inf else 0
            service = 0 if crowded else rng.choice([0, 1, 3])
            before = Location(x, y, load, earliest, earliest + 1 + width, service)
            locations.append(before)
        stops = tuple(range(first, len(locations)))
        requests.append(Request(name, stops[:-1], stops[-1:]))

    heaviest = max(-location.load for location in locations)
    vehicles = VehicleType(
        count=rng.choice([None, None, None, 2, 1]),
        capacity=rng.choice([None, None, heaviest, heaviest + 2]),
        fixed_cost=rng.choice([0, 0, 30]),
    )
    matrix = _rough_matrix(locations, rng) if rng.random() < 0.25 else None
    instance = Instance("tiny", tuple(locations), tuple(requests), (vehicles,), matrix)
    if seed >= LIMITED and (seed < MIXED or seed % 2):
        instance = _with_limits(instance, rng)
    return _with_mixed_fleet(instance, heaviest, rng) if seed >= MIXED else instance


def opened(instance, seed):
    """The same instance with open routes or an end point, or with missing roads, or with both."""
    rng = random.Random(f"opened {seed}")
    ending = rng.choice(["open", "open", "point", "point", "point", "depot"])
    if ending == "open":
        instance = replace(instance, fleet=tuple(replace(v, returns=False) for v in instance.fleet))
    elif ending == "point":
        instance = with_end_point(instance, rng)
        end = len(instance.locations) - 1
        instance = replace(instance, fleet=tuple(replace(v, end=end) for v in instance.fleet))
    if ending == "depot" or rng.random() < 0.3:
        instance = with_missing_roads(instance, rng)
    return instance


def with_end_point(instance, rng):
    """Add a last location. It may open late or close early, and depot 0 may close long before."""
    opens = rng.choice([0, 0, 60, 100])
    closes = rng.choice([math.inf, opens + 80, opens + 150])
    end = Location(rng.randint(-15, 15), rng.randint(-15, 15), 0, opens, closes, rng.choice([0, 4]))
    depot, *others = instance.locations
    depot = replace(depot, latest=rng.choice([depot.latest, depot.earliest + 5, 45]))
    matrix = instance.matrix
    if matrix is not None:
        matrix = (*((*row, rng.randint(0, 20)) for row in matrix), (7,) * (len(matrix) + 1))
    return replace(instance, locations=(depot, *others, end), matrix=matrix)


def with_missing_roads(instance, rng):
    share = rng.choice([0.08, 0.15, 0.3])
    matrix = [
        [math.inf if rng.random() < share else length for length in row]
        for row in instance.distances.tolist()
    ]
    return replace(instance, matrix=tuple(map(tuple, matrix)))


def way_to_end(instance, vehicles, depot, last):
    """The location whose window ends the route, and the distance there from the stop `last`."""
    end = depot if vehicles.end is None else vehicles.end
    return end, instance.distances[last, end] if vehicles.returns else 0.0


def _with_limits(instance, rng):
    """Each limit is near what the request needs alone, so that it binds and seldom forbids."""
    places, requests = instance.locations, []
    for request in instance.requests:
        legs = itertools.pairwise(request.stops)
        direct = sum(places[i].service + instance.distances[i, j] for i, j in legs)
        limit = math.ceil(direct) + rng.choice([0, 3, 8, 20])
        requests.append(replace(request, ride_limit=limit if rng.random() < 0.8 else None))
    vehicles = replace(instance.fleet[0], max_duration=rng.choice([None, 50, 65, 90]))
    return replace(instance, requests=tuple(requests), fleet=(vehicles,))


def _with_mixed_fleet(instance, heaviest, rng):
    large = replace(instance.fleet[0], count=1, capacity=heaviest + rng.choice([0, 1]))
    small = VehicleType(
        rng.choice([1, 2]), max(0, heaviest - rng.randint(1, 2)), rng.choice([0, 0, 10])
    )
    return replace(instance, fleet=tuple(rng.sample([large, small], 2)))


def keeps_limits(instance, vehicles, stops):
    """Whether the route's difference constraints have a solution: no negative cycle, by Floyd."""
    end, last_leg = way_to_end(instance, vehicles, 0, stops[-1])
    nodes = [0, *stops, end]
    legs = [*(instance.distances[arc] for arc in itertools.pairwise(nodes[:-1])), last_leg]
    zero, places = len(nodes), [instance.locations[node] for node in nodes]
    most = np.full((zero + 1, zero + 1), np.inf)  # most[a, b] bounds time b - time a.
    for b, place in enumerate(places):
        most[zero, b], most[b, zero] = place.latest, -place.earliest
        if b:
            most[b, b - 1] = -places[b - 1].service - legs[b - 1]
        request = instance.request_of.get(nodes[b])
        if request and request.ride_limit is not None and nodes[b] in request.pickups:
            most[b, nodes.index(request.deliveries[0])] = place.service + request.ride_limit
    if vehicles.max_duration is not None:
        most[0, zero - 1] = places[0].service + vehicles.max_duration
    for k in range(zero + 1):
        most = np.minimum(most, most[:, k, None] + most[k])
    return most.diagonal().min() >= -1e-7


def without_windows(instance, seed):
    """Only the depot's closing time is left to keep a route short."""
    depot, *stops = instance.locations
    depot = replace(depot, latest=random.Random(seed).choice([55, 70, 85]))
    stops = [replace(stop, earliest=0, latest=math.inf) for stop in stops]
    if (end := instance.fleet[0].end) is not None:
        stops[end - 1] = replace(stops[end - 1], latest=depot.latest)
        depot = replace(depot, latest=depot.earliest + 5)
    return replace(instance, locations=(depot, *stops), matrix=None)


def _rough_matrix(locations, rng):
    """Asymmetric, and without the triangle inequality."""
    return tuple(
        tuple(
            round(math.hypot(a.x - b.x, a.y - b.y) * rng.choice([0.3, 1, 1, 1, 1, 2.5]))
            for b in locations
        )
        for a in locations
    )


@functools.cache
def feasible_routes(instance, vehicle_type=0):
    """(stops, cost) of every feasible route."""
    vehicles = instance.fleet[vehicle_type]
    depot, distance = instance.locations[0], instance.distances.tolist()
    capacity = math.inf if vehicles.capacity is None else vehicles.capacity
    needs = {r.deliveries[0]: set(r.pickups) for r in instance.requests}
    found = []

    def extend(route, leaves, load, cost):
        last, visited = route[-1] if route else 0, set(route)
        whole = all(set(instance.request_of[stop].stops) <= visited for stop in route)
        end, leg = way_to_end(instance, vehicles, 0, last)
        in_time = leg < math.inf and leaves + leg <= instance.locations[end].latest + 1e-6
        if route and whole and in_time:
            found.append((route, cost + float(leg) + vehicles.fixed_cost))
        for stop in instance.stops:
            if stop not in visited and needs.get(stop, set()) <= visited:
                place, leg = instance.locations[stop], distance[last][stop]
                start = max(leaves + leg, place.earliest)
                in_time = leg < math.inf and start <= place.latest + 1e-6
                if in_time and load + place.load <= capacity + 1e-6:
                    extend((*route, stop), start + place.service, load + place.load, cost + leg)

    extend((), depot.earliest + depot.service, 0, 0.0)
    if vehicles.max_duration is None and all(r.ride_limit is None for r in instance.requests):
        return found
    return [(stops, cost) for stops, cost in found if keeps_limits(instance, vehicles, stops)]


@functools.cache
def feasible_plans(instance):
    """(cost, plan) of every feasible plan, cheapest first."""
    by_stops = {}
    for kind in range(len(instance.fleet)):
        for stops, cost in feasible_routes(instance, kind):
            by_stops.setdefault(frozenset(stops), []).append((Route(stops, kind), cost))

    def within_fleet(routes):
        kinds = [route.vehicle_type for route, _ in routes]
        return all(kinds.count(k) <= (v.count or math.inf) for k, v in enumerate(instance.fleet))

    def partitions(left):
        if not left:
            yield []
        for block in by_stops if left else ():
            if min(left) in block and block <= left:
                yield from ([block, *rest] for rest in partitions(left - block))

    plans = [
        (sum(cost for _, cost in routes), Plan(tuple(route for route, _ in routes)))
        for blocks in partitions(frozenset(instance.stops))
        for routes in itertools.product(*(by_stops[block] for block in blocks))
        if within_fleet(routes)
    ]
    return sorted(plans, key=lambda pair: pair[0])


def optimum(instance):
    plans = feasible_plans(instance)
    return plans[0][0] if plans else None


def partition_bound(instance):
    """The linear relaxation of set partitioning over every feasible route."""
    routes = feasible_routes(instance)
    serves = [[r.deliveries[0] in stops for stops, _ in routes] for r in instance.requests]
    fleet = LinearConstraint(np.ones(len(routes)), 1, instance.fleet[0].count or math.inf)
    rows = [LinearConstraint(np.array(serves, float), 1, 1), fleet]
    return milp([cost for _, cost in routes], constraints=rows).fun

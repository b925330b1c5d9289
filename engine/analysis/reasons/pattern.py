"""A pattern that a route could contain, such as a path, and the orders of stops that contain it."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from engine.problem.instance import Instance

END = -1
"""The number that stands for E, the depot at the end of a route."""
MAX_COUNTING_STATES = 1500


class Pattern(NamedTuple):
    """What a route is asked to do. It must also visit all other stops of the requests named."""

    path: tuple[int, ...] = ()
    """Nodes to visit one directly after another. It may start at the depot, and end at END."""
    before: tuple[int, ...] = ()
    """Stops to visit in this order before the path, with any other stops between them."""
    after: tuple[int, ...] = ()
    """The same after the path."""
    anywhere: tuple[int, ...] = ()
    """Stops to visit at any place in the route."""

    @property
    def sequence(self) -> tuple[int, ...]:
        """The nodes whose order is given."""
        return (*self.before, *self.path, *self.after)


class Orders(NamedTuple):
    """The orders that contain a pattern, and have each pickup before its delivery.

    They are the orders of `items` in which each item comes after its predecessors. An item is the
    pattern's path, or one other stop.
    """

    items: list[tuple[int, ...]]
    predecessors: list[int]
    """For each item, the bit set of the items that must come before it."""


def node_name(node: int) -> str:
    """Return a node as it is written in a formula: its number, or E."""
    return "E" if node == END else str(node)


def path_text(nodes: Iterable[int]) -> str:
    """Return a path as in "0 → 3 → E"."""
    return " → ".join(map(node_name, nodes))


def as_path(instance: Instance, stops: Sequence[int]) -> tuple[int, ...]:
    """Return a recorded path with END for the depot at its end, and the copies of a stop merged."""
    merged = [stop for stop, _ in groupby(stops)]
    return tuple(END if k and stop in instance.depots else stop for k, stop in enumerate(merged))


def contradiction(instance: Instance, pattern: Pattern) -> str:
    """Return why no route contains the pattern, whatever the times and loads, or ""."""
    sequence, path = pattern.sequence, pattern.path
    starts_route = bool(path) and path[0] in instance.depots
    ends_route = path[-1:] == (END,)
    for node, visits in Counter(sequence).items():
        if visits > 1:
            return f"The route would visit {node_name(node)} twice."
    if starts_route and pattern.before:
        return f"The route starts at the depot, so {pattern.before[0]} cannot come earlier."
    if ends_route and pattern.after:
        return f"The route ends at E, so {pattern.after[0]} cannot come later."
    if any(node not in instance.request_of for node in path[1:-1]):
        return "A route does not pass through the depot."
    position = {node: k for k, node in enumerate(sequence)}
    for request in dict.fromkeys(instance.request_of.get(node) for node in sequence):
        if request is None:
            continue
        for p in request.pickups:
            d = instance.request_of[p].deliveries[0]
            if p in position and d in position and position[d] < position[p]:
                return f"The delivery {d} would come before its pickup {p}."
            if starts_route and d in path and p not in path:
                return f"The route would reach the delivery {d} without its pickup {p}."
            if ends_route and p in path and d not in path:
                return f"The route would end with the load of {p} on board, without delivery {d}."
    return ""


def orders_of(instance: Instance, pattern: Pattern) -> Orders:
    """Return the orders of a pattern that has no `contradiction`."""
    request_of = instance.request_of
    named = [node for node in (*pattern.sequence, *pattern.anywhere) if node in request_of]
    requests = list(dict.fromkeys(request_of[stop] for stop in named))
    block = tuple(node for node in pattern.path if node in request_of)
    items: list[tuple[int, ...]] = [block] if block else []
    items += [(stop,) for request in requests for stop in request.stops if stop not in block]
    item_of = {stop: k for k, item in enumerate(items) for stop in item}

    pairs = [(p, request.deliveries[0]) for request in requests for p in request.pickups]
    pairs += pairwise(node for node in pattern.sequence if node in request_of)
    if block and pattern.path[0] in instance.depots:
        pairs += [(block[0], stop) for stop in item_of]
    if block and pattern.path[-1] == END:
        pairs += [(stop, block[0]) for stop in item_of]
    predecessors = [0] * len(items)
    for first, second in pairs:
        if item_of[first] != item_of[second]:
            predecessors[item_of[second]] |= 1 << item_of[first]
    return Orders(items, predecessors)


def count_orders(orders: Orders) -> int | None:
    """Return the number of orders, or None if counting them would take too long.

    Groups of items that do not depend on each other are counted separately, and then interleaved.
    """
    predecessors = orders.predecessors
    everyone = range(len(predecessors))
    neighbours = [
        predecessors[a] | sum(1 << b for b in everyone if predecessors[b] >> a & 1)
        for a in everyone
    ]
    known: dict[int, int] = {}

    def count(left: int) -> int:
        if left.bit_count() <= 1:
            return 1
        if left in known or len(known) > MAX_COUNTING_STATES:
            return known.get(left, 0)
        group = _connected(left, neighbours)
        if group != left:
            places = math.comb(left.bit_count(), group.bit_count())
            total = places * count(group) * count(left ^ group)
        else:
            # Items that can come first, and have the same successors, give the same count.
            alike: dict[int, list[int]] = {}
            for a in everyone:
                if left >> a & 1 and not predecessors[a] & left:
                    alike.setdefault(neighbours[a] & left, []).append(a)
            total = sum(len(same) * count(left ^ 1 << same[0]) for same in alike.values())
        known[left] = total
        return total

    total = count((1 << len(predecessors)) - 1)
    return None if len(known) > MAX_COUNTING_STATES else total


def _connected(items: int, neighbours: Sequence[int]) -> int:
    """Return the bit set of the items that are linked to the lowest one, through `items` alone."""
    group = unexplored = items & -items
    while unexplored:
        a = unexplored.bit_length() - 1
        found = neighbours[a] & items & ~group
        group |= found
        unexplored = unexplored ^ 1 << a | found
    return group

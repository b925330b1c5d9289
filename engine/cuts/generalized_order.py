"""Generalized order (34), with its liftings (35) and (36).

A set U with a pickup of r and the delivery of s, visited in one go, has r delivered after s. That
cannot hold all the way round a cycle of requests. Each link "r after s" gets the sets that fall
least short of being visited in one go; then the cycles of two to four links are tried. The paper
tries only three links, with sets of two stops.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.cuts.cut import Arcs, Cut, Family, Sketch, inside
from engine.cuts.growth import grow
from engine.cuts.min_cut import ZERO
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.preprocess.graph import Graph

LARGEST_SET, LONGEST_CYCLE, LINKS_PER_REQUEST = 5, 4, 5


class Link(NamedTuple):
    slack: float
    pickup: int
    delivery: int
    U: frozenset[int]


def separate(point: Point) -> Iterator[Cut]:
    links, delivery = _links(point), point.graph.net.delivery.tolist()
    for first, own in links.items():
        stack = [([link], link.slack, link.U) for link in own]
        while stack:
            cycle, slack, taken = stack.pop()
            if cycle[-1].delivery == first:
                yield from _violated(point, cycle, slack, delivery)
            elif cycle[-1].delivery > first and len(cycle) < LONGEST_CYCLE:
                # A lifting, which needs three links, can make up for at most one more unit.
                room = (2 if len(cycle) < 3 else 1) - slack - LEAST_VIOLATION
                stack += (
                    ([*cycle, link], slack + link.slack, taken | link.U)
                    for link in links.get(cycle[-1].delivery, ())
                    if link.slack < room and taken.isdisjoint(link.U)
                )


def _links(point: Point) -> dict[int, list[Link]]:
    """By the delivery of the request that the pickup belongs to."""
    net = point.graph.net
    pickups, own = np.array(point.graph.pickups_and_deliveries, np.int64).T.copy()
    sets = grow(point, pickups, np.zeros(net.end + 1), LARGEST_SET - 1)
    deliveries = np.unique(own)
    flow = point.links[:, deliveries][sets.members].cumsum(axis=1)
    is_member = (sets.members[:, :, None] == deliveries).cumsum(axis=1) > 0
    slack = np.where(is_member, 0, 1 - flow) + sets.slack[:, :, None]
    slack[(flow <= ZERO) | (own[:, None, None] == deliveries)] = np.inf
    sizes = (slack + 1e-6 * np.arange(slack.shape[1])[:, None]).argmin(axis=1)

    links = defaultdict(list)
    for k, s in np.argwhere(slack.min(axis=1) < 1 - LEAST_VIOLATION).tolist():
        p, d = int(pickups[k]), int(deliveries[s])
        for h in {0, int(sizes[k, s])}:
            if slack[k, h, s] < 1 - LEAST_VIOLATION:
                U = frozenset([*sets.set(k, h), d])
                links[int(own[k])].append(Link(float(slack[k, h, s]), p, d, U))
    return {
        d: sorted(own, key=lambda link: link[:3])[:LINKS_PER_REQUEST] for d, own in links.items()
    }


def _violated(
    point: Point, cycle: Sequence[Link], slack: float, delivery: Sequence[int]
) -> Iterator[Cut]:
    """The best of both liftings, with each link of the cycle in turn as the first."""
    s, best, most = len(cycle), None, slack - 1 + LEAST_VIOLATION
    for turn in range(s):
        i = [link.pickup for link in (*cycle[turn:], *cycle[:turn])]
        d = [delivery[p] for p in i]
        for equation, tail, heads in (
            ("(35)", i[0], [*i[1 : s - 1], *d[2:]]),
            ("(36)", d[0], [*i[1 : s - 2], *d[1 : s - 1]]),
        ):
            if (gain := sum(point.x[tail, j] for j in heads)) > most:
                best, most = (equation if heads else "(34)", Arcs([tail], heads)), gain
    if best is not None:
        yield _cut_for(best[0], [sorted(link.U) for link in cycle], best[1])


def _cut_for(equation: str, U: Sequence[Sequence[int]], *lifting: Arcs) -> Cut:
    sets = {f"U{number}": U_l for number, U_l in enumerate(U, 1)}
    return Cut(equation, [*map(inside, U), *lifting], sum(map(len, U)) - len(U) - 1, sets)


def _sketch(_: Graph, stops: list[int]) -> list[Cut]:
    return [_cut_for("(34)", [stops[h : h + 2] for h in range(0, len(stops), 2)])]


FAMILY = Family(
    name="generalized-order",
    title="Generalized order",
    explanation="Sets that would each put one delivery before another cannot do so in a circle.",
    latex=(
        r"\begin{aligned} \sum_l x(U_l) + \sum_{l=2}^{s-1} x_{p_1, p_l}"
        r" + \sum_{l=3}^{s} x_{p_1, d_l} &\le \sum_l |U_l| - s - 1 \\"
        r"\sum_l x(U_l) + \sum_{l=2}^{s-2} x_{d_1, p_l} + \sum_{l=2}^{s-1} x_{d_1, d_l}"
        r" &\le \sum_l |U_l| - s - 1 \\ & \quad p_l, d_{l+1} \in U_l \end{aligned}"
    ),
    citation="Ropke et al. (2007), (34)-(36); from Ruland and Rodin (1997) and Cordeau (2006)",
    separate=separate,
    sketch=Sketch(
        "Click each set as a pair: a pickup, then the delivery of the next pair's pickup. "
        "The last delivery is that of the first pickup.",
        _sketch,
        lambda cut: [stop for U in cut.sets.values() for stop in U],
        fewest=4,
    ),
)

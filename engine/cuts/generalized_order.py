"""Generalized order inequalities and their two liftings: Ropke et al. (2007), (34)-(36).

Take s >= 2 requests, with one pickup p_l and the delivery d_l of each. Take disjoint sets of stops
U_1, ..., U_s, where U_l contains p_l and d_(l+1), and d_(s+1) is d_1. Then

    sum of x(U_l) + lifting <= sum of |U_l| - s - 1

where the lifting is one of these:

    nothing                                             (34)
    x(p_1 : {p_2, ..., p_(s-1), d_3, ..., d_s})         (35)
    x(d_1 : {p_2, ..., p_(s-2), d_2, ..., d_(s-1)})     (36)

The paper writes i_l for p_l and n + i_l for d_l. If a vehicle visits the stops of U_l
consecutively, it delivers request l after request l + 1. That cannot be true for every l.

The separation is a heuristic. A link is a candidate for one U_l, and the best links are grown
greedily from each pickup. Then all cycles of two to four links are tried. The paper tries only
three links, each with a set of two stops.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, inside
from engine.cuts.min_cut import FLOW_TOLERANCE
from engine.cuts.point import MIN_VIOLATION, Point
from engine.cuts.set_growth import grow_sets
from engine.preprocess.graph import Graph

MAX_SET_SIZE = 5
MAX_CYCLE_LENGTH = 4
MAX_LINKS_PER_REQUEST = 5


class CycleLink(NamedTuple):
    """A set U that contains a pickup of one request and the delivery of another."""

    slack: float
    """|U| - 1 - x(U). A cycle of links violates (34) if their slacks add up to less than 1."""
    pickup: int
    delivery: int
    U: frozenset[int]


def cut_for(equation: str, U: Sequence[Sequence[int]], *lifting: Arcs) -> Cut:
    """Return the inequality on the sets U_1, ..., U_s, with the arcs of a lifting if given."""
    s = len(U)
    sets = {f"U{number}": U_l for number, U_l in enumerate(U, 1)}
    arcs = [inside(U_l) for U_l in U]
    return Cut(equation, [*arcs, *lifting], sum(map(len, U)) - s - 1, sets)  # Ropke (34)-(36)


def separate(point: Point) -> Iterator[Cut]:
    """Yield the best cut of each violated cycle of links, which a depth-first search finds."""
    links = _best_links(point)
    delivery_of = point.graph.net.delivery.tolist()
    for d_1, first_links in links.items():
        stack = [([link], link.slack, link.U) for link in first_links]
        while stack:
            chain, slack, used_stops = stack.pop()
            d = chain[-1].delivery
            if d == d_1:
                if cut := _best_lifted_cut(point, chain, slack, delivery_of):
                    yield cut
            # Each cycle is found only once: from the delivery with the smallest number.
            elif d > d_1 and len(chain) < MAX_CYCLE_LENGTH:
                # A lifting, which needs three links, can make up for one more unit of slack.
                max_slack = (2 if len(chain) < 3 else 1) - slack - MIN_VIOLATION
                for link in links.get(d, ()):
                    if link.slack < max_slack and used_stops.isdisjoint(link.U):
                        stack.append(([*chain, link], slack + link.slack, used_stops | link.U))


def _best_links(point: Point) -> dict[int, list[CycleLink]]:
    """Return the links with the least slack, by the delivery of their pickup's request."""
    pickups, own_delivery = np.array(point.graph.pickups_and_deliveries, np.int64).T.copy()
    deliveries = np.unique(own_delivery)
    no_bonus = np.zeros(point.graph.end + 1)
    sets = grow_sets(point, pickups, no_bonus, MAX_SET_SIZE - 1)

    # Element [k, h, r] is about the first h + 1 stops grown from pickup k, plus delivery r.
    flow = point.edge_flow[:, deliveries][sets.members].cumsum(axis=1)
    is_member = (sets.members[:, :, None] == deliveries).cumsum(axis=1) > 0
    slack = np.where(is_member, 0, 1 - flow) + sets.slack[:, :, None]
    slack[(flow <= FLOW_TOLERANCE) | (own_delivery[:, None, None] == deliveries)] = np.inf
    size_penalty = 1e-6 * np.arange(slack.shape[1])[:, None]  # The smaller set wins a tie.
    best_h = (slack + size_penalty).argmin(axis=1)

    links = defaultdict(list)
    for k, r in np.argwhere(slack.min(axis=1) < 1 - MIN_VIOLATION).tolist():
        p, d = int(pickups[k]), int(deliveries[r])
        for h in {0, int(best_h[k, r])}:
            if slack[k, h, r] < 1 - MIN_VIOLATION:
                U = frozenset([*sets.stops(k, h), d])
                links[int(own_delivery[k])].append(CycleLink(float(slack[k, h, r]), p, d, U))
    for candidates in links.values():
        candidates.sort(key=lambda link: (link.slack, link.pickup, link.delivery))
        del candidates[MAX_LINKS_PER_REQUEST:]
    return dict(links)


def _best_lifted_cut(
    point: Point, cycle: Sequence[CycleLink], slack: float, delivery_of: Sequence[int]
) -> Cut | None:
    """Return the most violated cut on a cycle, or None if none is violated.

    Both liftings are tried, with each link in turn as the first.
    """
    s = len(cycle)
    best = None
    best_gain = slack - 1 + MIN_VIOLATION
    for first in range(s):
        p = [link.pickup for link in (*cycle[first:], *cycle[:first])]
        d = [delivery_of[pickup] for pickup in p]
        liftings = (
            ("(35)", p[0], [*p[1 : s - 1], *d[2:]]),  # Ropke (35)
            ("(36)", d[0], [*p[1 : s - 2], *d[1 : s - 1]]),  # Ropke (36)
        )
        for equation, tail, heads in liftings:
            gain = sum(point.x[tail, j] for j in heads)
            if gain > best_gain:
                best = (equation if heads else "(34)"), Arcs([tail], heads)
                best_gain = gain
    if best is None:
        return None
    equation, lifting = best
    return cut_for(equation, [sorted(link.U) for link in cycle], lifting)


def _from_clicks(_: Graph, stops: list[int]) -> list[Cut]:
    """Return the inequality without a lifting, in which each two clicks are one set."""
    return [cut_for("(34)", [stops[h : h + 2] for h in range(0, len(stops), 2)])]


FAMILY = CutFamily(
    name="generalized-order",
    title="Generalized order",
    explanation=(
        "Each set would put one delivery before another, and these orders cannot form a cycle."
    ),
    latex=(
        r"\begin{aligned} \sum_l x(U_l) + \sum_{l=2}^{s-1} x_{p_1, p_l}"
        r" + \sum_{l=3}^{s} x_{p_1, d_l} &\le \sum_l |U_l| - s - 1 \\"
        r"\sum_l x(U_l) + \sum_{l=2}^{s-2} x_{d_1, p_l} + \sum_{l=2}^{s-1} x_{d_1, d_l}"
        r" &\le \sum_l |U_l| - s - 1 \\ & \quad p_l, d_{l+1} \in U_l \end{aligned}"
    ),
    symbols=(
        symbols.ARC,
        symbols.INSIDE,
        symbols.SIZE,
        r"$p_l$ is a pickup and $d_l$ is the delivery of request $l$, for $l = 1, \dots, s$.",
    ),
    conditions=(
        r"There are $s \ge 2$ different requests. The sets $U_1, \dots, U_s$ hold only stops, and "
        "no stop is in two of them. $U_l$ contains $p_l$ and $d_{l+1}$, where $d_{s+1}$ means "
        "$d_1$."
    ),
    proof=(
        "Call a set whole if one route visits its stops directly after each other. A whole set "
        "$U_l$ has $|U_l| - 1$ arcs inside, and any other has fewer. A whole $U_l$ contains "
        "$p_l$, so all of it comes before $d_l$, which is in the previous set. These orders "
        "cannot form a cycle, so at least one set is not whole. That proves the inequality for a "
        "plan that uses none of the extra arcs. A plan uses at most one of them, from $p_1$ or "
        "$d_1$ to a stop $v$ of some $U_m$. If only one set is not whole, the orders from $v$ "
        "down to $U_1$ put $v$ before the start of that arc, or the orders from $U_s$ down to $v$ "
        "put another stop between its ends. Both are impossible, so two sets are not whole."
    ),
    citation="Ropke et al. (2007), (34)-(36); from Ruland and Rodin (1997) and Cordeau (2006)",
    separate=separate,
    template=CutTemplate(
        "Click each set as a pair: a pickup, then the delivery of the next pair's pickup. "
        "The last delivery is that of the first pickup.",
        _from_clicks,
        lambda cut: [stop for U in cut.sets.values() for stop in U],
        min_clicks=4,
    ),
)

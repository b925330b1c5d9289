"""Rounded capacity (24). With |q(S)| for the paper's q(S), it also holds for what is unloaded.

Sets are grown from every stop, with more or less regard for the load.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts.cut import Cut, Family, Sketch, inside, members
from engine.cuts.growth import grow
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.preprocess.graph import Graph
from engine.problem.amounts import TOLERANCE
from engine.problem.features import Feature
from engine.problem.network import Floats, Network

LARGEST_SET = 25
REGARD = (0.01, 1.0, -0.01, -1.0)


def load_shares(net: Network) -> Floats:
    """q_i / Q, a hair less, so that rounding never makes a full vehicle count as two."""
    return net.load / (net.capacity * (1 + 1e-9) + TOLERANCE)


def separate(point: Point) -> Iterator[Cut]:
    share = load_shares(point.graph.net)
    for regard in REGARD:
        seeds = np.flatnonzero(share * regard > 0)
        sets = grow(point, seeds, regard * share, LARGEST_SET)
        visits = np.ceil(np.abs(share[sets.members].cumsum(axis=1)))
        violation = np.where(visits > 1, visits - 1 - sets.slack, 0)
        for k in np.flatnonzero(violation.max(axis=1) > LEAST_VIOLATION).tolist():
            h = int(violation[k].argmax())
            yield _cut_for(sorted(sets.set(k, h)), visits[k, h])


def _cut_for(S: list[int], visits: float) -> Cut:
    return Cut("(24)", [inside(S)], len(S) - visits, {"S": S})


def _sketch(graph: Graph, S: list[int]) -> list[Cut]:
    return [_cut_for(S, max(1, np.ceil(abs(load_shares(graph.net)[S].sum()))))]


FAMILY = Family(
    name="capacity",
    title="Rounded capacity",
    explanation="A set that loads or unloads more than fits must be entered more than once.",
    latex=r"x(S) \le |S| - \lceil\, |q(S)| / Q \,\rceil",
    citation="Ropke et al. (2007), (24), with the absolute value",
    separate=separate,
    sketch=Sketch("Click the stops of the set S.", _sketch, members("S"), is_always_valid=True),
    works_on=Feature.CAPACITY,
)

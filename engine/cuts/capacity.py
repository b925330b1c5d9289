"""Rounded capacity inequalities: Ropke et al. (2007), (24).

    x(S) <= |S| - max(1, ceil(|q(S)| / Q))    for every set S of at least two stops

The paper has q(S) in place of |q(S)|. The absolute value is stronger, because it also covers a set
in which more is unloaded than one vehicle can bring.

The separation is a heuristic. Sets are grown greedily from every stop that has a load, once
following mainly the flow, and once also favouring stops with large loads.
"""

from collections.abc import Iterator

import numpy as np

from engine.cuts import symbols
from engine.cuts.cut import Cut, CutFamily, CutTemplate, inside, stops_of_sets
from engine.cuts.point import MIN_VIOLATION, Point
from engine.cuts.set_growth import grow_sets
from engine.preprocess.graph import Graph
from engine.problem.features import Feature
from engine.problem.network import Floats, Network
from engine.problem.numerics import TOLERANCE

MAX_SET_SIZE = 25
LOAD_WEIGHTS = (0.01, 1.0, -0.01, -1.0)
"""What a full load counts for when a set grows, in units of flow. The positive weights look for
sets of pickups, and the negative ones for sets of deliveries."""


def cut_for(S: list[int], visits: float) -> Cut:
    """Return the cut for a set S that vehicles must enter at least `visits` times."""
    return Cut("(24)", [inside(S)], len(S) - visits, {"S": S})  # Ropke (24)


def load_shares(net: Network) -> Floats:
    """Return q_i / Q for each node, reduced slightly so that a full load never rounds up to 2."""
    return net.load / (net.capacity * (1 + 1e-9) + TOLERANCE)


def separate(point: Point) -> Iterator[Cut]:
    """Yield the most violated set that grows from each seed, for each weight of the load."""
    share = load_shares(point.graph.net)
    for load_weight in LOAD_WEIGHTS:
        seeds = np.flatnonzero(share * load_weight > 0)
        sets = grow_sets(point, seeds, load_weight * share, MAX_SET_SIZE)
        visits = np.ceil(np.abs(share[sets.members].cumsum(axis=1)))
        violation = np.where(visits > 1, visits - 1 - sets.slack, 0)
        for k in np.flatnonzero(violation.max(axis=1) > MIN_VIOLATION).tolist():
            h = int(violation[k].argmax())
            yield cut_for(sorted(sets.stops(k, h)), visits[k, h])


def _from_clicks(graph: Graph, S: list[int]) -> list[Cut]:
    visits = max(1, np.ceil(abs(load_shares(graph.net)[S].sum())))
    return [cut_for(S, visits)]


FAMILY = CutFamily(
    name="capacity",
    title="Rounded capacity",
    explanation=(
        "A set that loads or unloads more than one vehicle can carry must be entered more than "
        "once."
    ),
    latex=r"x(S) \le |S| - \max(1, \lceil\, |q(S)| / Q \,\rceil)",
    symbols=(symbols.INSIDE, symbols.SIZE, symbols.LOAD, symbols.CAPACITY),
    conditions="$S$ is a set of stops, and is not empty.",
    proof=(
        "A visit to a set is a piece of a route that stays inside it. $x(S)$ is $|S|$ minus the "
        "number of visits to $S$, and there is at least one. The load of a vehicle stays between "
        "0 and $Q$, so one visit changes it by at most $Q$. All visits together change it by "
        "$q(S)$. So there are at least $|q(S)| / Q$ visits, and their number is an integer."
    ),
    citation="Ropke et al. (2007), (24), with the absolute value",
    separate=separate,
    template=CutTemplate(
        "Click the stops of the set S.", _from_clicks, stops_of_sets("S"), is_always_valid=True
    ),
    works_on=Feature.CAPACITY,
)

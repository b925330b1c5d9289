"""Tournaments (27): the arcs of an infeasible path, and all its short cuts.

It holds only for paths without the depot, which may be left by several arcs.
"""

from collections.abc import Iterator

from engine.cuts.cut import Arcs, Cut, Family, Sketch
from engine.cuts.path_search import TOURNAMENT, violated_paths
from engine.cuts.point import Point


def cut_for(R: list[int]) -> Cut:
    forwards = [Arcs([k], R[h + 1 :]) for h, k in enumerate(R[:-1])]
    return Cut("(27)", forwards, len(R) - 2, path=R)


def separate(point: Point) -> Iterator[Cut]:
    return map(cut_for, violated_paths(point, TOURNAMENT))


FAMILY = Family(
    name="tournament",
    title="Tournaments",
    explanation="Only an infeasible path itself has so many arcs that go forwards along it.",
    latex=r"\sum_{g < h} x_{k_g, k_h} \le l - 2 \quad (k_1, \dots, k_l) \text{ infeasible}",
    citation="Ropke et al. (2007), (27), for paths without the depot",
    correction="A path through the depot is left out, since there it cuts off feasible plans.",
    separate=separate,
    sketch=Sketch(
        "Click the stops of the path in order.", lambda _, R: [cut_for(R)], takes_depot=True
    ),
)

"""Outforks (57): the path (i, k_1, ..., k_h, j) is infeasible for i in S and j in T_h."""

from collections.abc import Iterator

from engine.cuts.cut import Arcs, Cut, Family, Sketch, along
from engine.cuts.fork_search import Fork, fork_through, violated_forks
from engine.cuts.point import Point


def cut_for(mirrored: Fork) -> Cut:
    F, T, S = mirrored.backbone[::-1], mirrored.prongs[::-1], mirrored.ends
    prongs = [Arcs(S, F[:1]), *(Arcs([k], T[h]) for h, k in enumerate(F))]
    sets = {"S": S} | {f"T{h}": T_h for h, T_h in enumerate(T, 1)}
    return Cut("(57)", [along(F), *prongs], len(F), sets, F)


def separate(point: Point) -> Iterator[Cut]:
    return map(cut_for, violated_forks(point, backwards=True))


FAMILY = Family(
    name="outfork",
    title="Outforks",
    explanation="Forbids at once many infeasible paths that leave one backbone at different stops.",
    latex=(r"x(S : k_1) + \sum_{h=1}^{l-1} x_{k_h, k_{h+1}} + \sum_{h=1}^{l} x(k_h : T_h) \le l"),
    citation="Aziez et al. (2020), (57), corrected; Ropke et al. (2007), (38) and (39)",
    correction="The indices of the first and the last sum of Aziez's (57) are corrected.",
    separate=separate,
    sketch=Sketch(
        "Click one stop or the depot, and then the backbone that follows it, in order. "
        "Every prong that makes an infeasible path is added.",
        lambda graph, stops: [cut_for(fork_through(graph, stops[::-1], backwards=True))],
        lambda cut: [*list(cut.sets["S"])[:1], *cut.path],
        takes_depot=True,
        is_always_valid=True,
    ),
)

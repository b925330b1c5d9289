"""Inforks (56).

The paper misprints the condition. It is the path (i, k_h, ..., k_l, j) that must be infeasible for
i in S_h and j in T, and k_h must stay out of S_(h+1) from h = 1 on.
"""

from collections.abc import Iterator

from engine.cuts.cut import Arcs, Cut, Family, Sketch, along
from engine.cuts.fork_search import Fork, fork_through, violated_forks
from engine.cuts.point import Point


def cut_for(fork: Fork) -> Cut:
    F, S, T = fork
    prongs = [*(Arcs(S[h], [k]) for h, k in enumerate(F)), Arcs(F[-1:], T)]
    sets = {f"S{h}": S_h for h, S_h in enumerate(S, 1)} | {"T": T}
    return Cut("(56)", [along(F), *prongs], len(F), sets, F)


def separate(point: Point) -> Iterator[Cut]:
    return map(cut_for, violated_forks(point, backwards=False))


FAMILY = Family(
    name="infork",
    title="Inforks",
    explanation="Forbids at once many infeasible paths that join one backbone at different stops.",
    latex=(r"\sum_{h=1}^{l} x(S_h : k_h) + \sum_{h=1}^{l-1} x_{k_h, k_{h+1}} + x(k_l : T) \le l"),
    citation="Aziez et al. (2020), (56), corrected; Ropke et al. (2007), (38) and (40)",
    correction=(
        "The path condition and the index range of Aziez's (56) are corrected. As printed, it cuts "
        "off feasible plans."
    ),
    separate=separate,
    sketch=Sketch(
        "Click the backbone in order, and then one stop or the depot to follow it. "
        "Every prong that makes an infeasible path is added.",
        lambda graph, stops: [cut_for(fork_through(graph, stops, backwards=False))],
        lambda cut: [*cut.path, *list(cut.sets["T"])[:1]],
        takes_depot=True,
        is_always_valid=True,
    ),
)

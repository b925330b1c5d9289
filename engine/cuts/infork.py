"""Infork inequalities: Aziez et al. (2020), (56), which is Ropke et al. (2007), (40).

    sum of x(S_h : k_h) + x(the arcs of F) + x(k_l : T) <= l

F = (k_1, ..., k_l) is a path of stops, called the backbone. For every h, every i in S_h and every j
in T, the path (i, k_h, ..., k_l, j) must be infeasible. For h = 1, ..., l - 1, the stop k_h must
not be in S_(h+1). The sets S_h may contain 0, and T may contain E.

Aziez's (56) misprints both conditions: it has the path (i, k_1, ..., k_h, j), and it starts the
second condition at h = 2. Either misprint removes feasible plans.

The separation is a heuristic: the search over backbones of `fork_search.py`.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, along
from engine.cuts.fork_search import Fork, fork_through, violated_forks
from engine.cuts.point import Point


def cut_for(fork: Fork) -> Cut:
    """Return the infork inequality of a fork."""
    F, S, T = fork
    prongs = [Arcs(S[h], [k_h]) for h, k_h in enumerate(F)]
    sets = {f"S{h}": S_h for h, S_h in enumerate(S, 1)} | {"T": T}
    return Cut("(56)", [along(F), *prongs, Arcs(F[-1:], T)], len(F), sets, F)  # Aziez (56)


def separate(point: Point) -> Iterator[Cut]:
    """Yield the most violated inforks, at most one for each last stop k_l."""
    return map(cut_for, violated_forks(point, backwards=False))


FAMILY = CutFamily(
    name="infork",
    title="Inforks",
    explanation=(
        "One inequality forbids many infeasible paths that join a common backbone at different "
        "stops."
    ),
    latex=(r"\sum_{h=1}^{l} x(S_h : k_h) + \sum_{h=1}^{l-1} x_{k_h, k_{h+1}} + x(k_l : T) \le l"),
    symbols=(
        symbols.ARC,
        symbols.BETWEEN,
        r"The backbone $k_1, \dots, k_l$ is a path of $l$ stops.",
        "The prongs are the arcs from a set $S_h$ to $k_h$, and from $k_l$ to the set $T$.",
        symbols.INFEASIBLE,
    ),
    conditions=(
        r"For every $h$, every $i \in S_h$ and every $j \in T$, the path $i, k_h, \dots, k_l, j$ "
        "is infeasible. No $k_h$ is in $S_{h+1}$."
    ),
    proof=(
        "The counted arcs form $l + 1$ groups: those into each $k_h$, and those from $k_l$ to "
        "$T$. A plan uses at most one arc of each group. Suppose that it uses one of every group. "
        "Go backwards from $T$ along the backbone until the route comes in by a prong, which "
        "happens at $k_1$ at the latest. The route then contains one of the infeasible paths. So "
        "some group is unused."
    ),
    citation="Aziez et al. (2020), (56), corrected; Ropke et al. (2007), (38) and (40)",
    correction=(
        "The path condition and the index range of Aziez's (56) are corrected. As printed, the "
        "inequality cuts off feasible plans."
    ),
    separate=separate,
    template=CutTemplate(
        "Click the backbone in order, and then one stop or the depot to follow it. "
        "Every prong that makes an infeasible path is added.",
        lambda graph, stops: [cut_for(fork_through(graph, stops, backwards=False))],
        lambda cut: [*cut.path, *list(cut.sets["T"])[:1]],
        takes_depot=True,
        is_always_valid=True,
    ),
)

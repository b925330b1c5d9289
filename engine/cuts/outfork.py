"""Outfork inequalities: Aziez et al. (2020), (57), which is Ropke et al. (2007), (39).

    x(S : k_1) + x(the arcs of F) + sum of x(k_h : T_h) <= l

F = (k_1, ..., k_l) is a path of stops, called the backbone. For every h, every i in S and every j
in T_h, the path (i, k_1, ..., k_h, j) must be infeasible. For h = 2, ..., l, the stop k_h must not
be in T_(h-1). S may contain 0, and the sets T_h may contain E.

Aziez's (57) misprints two indices. The first sum is over i in S, and the last over j in T_h.

The separation is a heuristic: `fork_search.py` finds inforks in the reversed graph.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily, CutTemplate, along
from engine.cuts.fork_search import Fork, fork_through, violated_forks
from engine.cuts.point import Point


def cut_for(reversed_fork: Fork) -> Cut:
    """Return the outfork inequality that corresponds to an infork of the reversed graph."""
    F = reversed_fork.backbone[::-1]
    S = reversed_fork.ends
    T = reversed_fork.prongs[::-1]
    prongs = [Arcs([k_h], T[h]) for h, k_h in enumerate(F)]
    sets = {"S": S} | {f"T{h}": T_h for h, T_h in enumerate(T, 1)}
    return Cut("(57)", [along(F), Arcs(S, F[:1]), *prongs], len(F), sets, F)  # Aziez (57)


def separate(point: Point) -> Iterator[Cut]:
    """Yield the most violated outforks, at most one for each first stop k_1."""
    return map(cut_for, violated_forks(point, backwards=True))


FAMILY = CutFamily(
    name="outfork",
    title="Outforks",
    explanation=(
        "One inequality forbids many infeasible paths that leave a common backbone at different "
        "stops."
    ),
    latex=(r"x(S : k_1) + \sum_{h=1}^{l-1} x_{k_h, k_{h+1}} + \sum_{h=1}^{l} x(k_h : T_h) \le l"),
    symbols=(
        symbols.ARC,
        symbols.BETWEEN,
        r"The backbone $k_1, \dots, k_l$ is a path of $l$ stops.",
        "The prongs are the arcs from the set $S$ to $k_1$, and from $k_h$ to a set $T_h$.",
        symbols.INFEASIBLE,
    ),
    conditions=(
        r"For every $h$, every $i \in S$ and every $j \in T_h$, the path $i, k_1, \dots, k_h, j$ "
        "is infeasible. No $k_{h+1}$ is in $T_h$."
    ),
    proof=(
        "The counted arcs form $l + 1$ groups: those from $S$ to $k_1$, and those out of each "
        "$k_h$. A plan uses at most one arc of each group. Suppose that it uses one of every "
        "group. Go forwards from $S$ along the backbone until the route leaves by a prong, which "
        "happens at $k_l$ at the latest. The route then contains one of the infeasible paths. So "
        "some group is unused."
    ),
    citation="Aziez et al. (2020), (57), corrected; Ropke et al. (2007), (38) and (39)",
    correction="The indices of the first and the last sum of Aziez's (57) are corrected.",
    separate=separate,
    template=CutTemplate(
        "Click one stop or the depot, and then the backbone that follows it, in order. "
        "Every prong that makes an infeasible path is added.",
        lambda graph, stops: [cut_for(fork_through(graph, stops[::-1], backwards=True))],
        lambda cut: [*list(cut.sets["S"])[:1], *cut.path],
        takes_depot=True,
        is_always_valid=True,
    ),
)

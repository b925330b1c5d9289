"""Infeasible path inequalities: Aziez et al. (2020), (51), which is Ropke et al. (2007), (25).

    x(the arcs of F) <= l - 2    for an infeasible path F = (k_1, ..., k_l)

The path may start at 0 or end at E. Here and in the other families, a path is infeasible in the
strengthened sense of Ropke's section 3.4: no feasible route contains it together with the other
stops of its requests. `path_feasibility.py` tests this.

The separation is the depth-first search of `path_search.py`.
"""

from collections.abc import Iterator, Sequence

from engine.cuts import symbols
from engine.cuts.cut import Cut, CutFamily, CutTemplate, along
from engine.cuts.path_search import PLAIN, violated_paths
from engine.cuts.point import Point


def cut_for(F: Sequence[int]) -> Cut:
    """Return the cut that forbids the path F."""
    return Cut("(51)", [along(F)], len(F) - 2, path=F)  # Aziez (51)


def separate(point: Point) -> Iterator[Cut]:
    """Yield a cut for the most violated path from each node.

    A path is skipped if it ends with another of these paths, whose cut is then at least as strong.
    """
    paths = violated_paths(point, PLAIN)
    found = set(map(tuple, paths))
    for path in paths:
        if not any(tuple(path[h:]) in found for h in range(1, len(path))):
            yield cut_for(path)


FAMILY = CutFamily(
    name="infeasible-path",
    title="Infeasible paths",
    explanation="If no feasible route contains a path, at least one of its arcs stays unused.",
    latex=r"\sum_{h=1}^{l-1} x_{k_h, k_{h+1}} \le l - 2 \quad (k_1, \dots, k_l) \text{ infeasible}",
    symbols=(symbols.ARC, symbols.PATH, symbols.INFEASIBLE),
    conditions="The path is infeasible. It may start or end at the depot.",
    proof=(
        "The path has $l - 1$ arcs. A plan that used them all would have a route that contains "
        "the path, and no feasible route does. So a plan uses at most $l - 2$ of them."
    ),
    citation="Aziez et al. (2020), (51); Ropke et al. (2007), (25) and section 3.4",
    separate=separate,
    template=CutTemplate(
        "Click the stops of the path in order. It may begin or end at the depot.",
        lambda _, F: [cut_for(F)],
        takes_depot=True,
    ),
)

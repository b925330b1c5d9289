"""Infeasible paths: (51) of Aziez et al. (2020), and (25) of Ropke et al. (2007).

Here and in every other family, a path counts as infeasible in the strengthened sense of Ropke's
section 3.4: with the stops that its requests need before and after it.
"""

from collections.abc import Iterator, Sequence

from engine.cuts.cut import Cut, Family, Sketch, along
from engine.cuts.path_search import PLAIN, violated_paths
from engine.cuts.point import Point


def forbid_path(path: Sequence[int]) -> Cut:
    return Cut("(51)", [along(path)], len(path) - 2, path=path)


def separate(point: Point) -> Iterator[Cut]:
    paths = violated_paths(point, PLAIN)
    # A path that ends in a shorter infeasible one says nothing more.
    known = set(map(tuple, paths))
    for path in paths:
        if not any(tuple(path[h:]) in known for h in range(1, len(path))):
            yield forbid_path(path)


FAMILY = Family(
    name="infeasible-path",
    title="Infeasible paths",
    explanation="If no feasible route contains a path, at least one of its arcs stays unused.",
    latex=r"\sum_{h=1}^{l-1} x_{k_h, k_{h+1}} \le l - 2 \quad (k_1, \dots, k_l) \text{ infeasible}",
    citation="Aziez et al. (2020), (51); Ropke et al. (2007), (25) and section 3.4",
    separate=separate,
    sketch=Sketch(
        "Click the stops of the path in order. It may begin or end at the depot.",
        lambda _, path: [forbid_path(path)],
        takes_depot=True,
    ),
)

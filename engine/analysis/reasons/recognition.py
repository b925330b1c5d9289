"""Finds the family of a typed inequality, by building the cuts that have the same stops."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, permutations, product

from engine.analysis.inequality import Inequality
from engine.analysis.reasons.explain import explain_cut
from engine.analysis.reasons.reason import ShownCut
from engine.cuts.registry import FAMILIES
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.runs.events import Flow, Term, Witness
from engine.transform.graphs import plain_graph

MAX_STOPS = 12
"""In an inequality on more stops, no stop is tried in a special role."""
MAX_CYCLE = 4

_plain_graph = lru_cache(maxsize=4)(plain_graph)


def as_shown_cut(
    instance: Instance, family: str, witness: Witness, inequality: Inequality, flow: Flow
) -> ShownCut:
    """Return a student's inequality as a cut of a family, with all its terms."""
    x = {(i, j): value for i, j, value in flow}
    terms = tuple(Term("x", arc, float(w), x.get(arc, 0.0)) for arc, w in inequality.weights)
    return ShownCut(instance, family, witness, flow, terms, float(inequality.limit))


@lru_cache(maxsize=64)
def recognise(instance: Instance, inequality: Inequality, flow: Flow) -> ShownCut | None:
    """Return the inequality as a cut whose family's conditions hold, or None if none is found.

    It must be written with `<=`, and have exactly the family's coefficients, or else be a lower
    limit on the flow across the border of a set. Forks, reachability cuts, generalized orders and
    strengthened capacity cuts are not looked for.
    """
    if inside := _as_arcs_inside(instance, inequality):
        found = recognise(instance, inside, flow)
        return replace(found, is_rewritten=True) if found else None
    if inequality.relation != "<=":
        return None
    graph = _plain_graph(instance)
    weights = {
        (i, graph.end if j == graph.start else j): float(weight)
        for (i, j), weight in inequality.weights
    }
    for family, nodes in _candidates(instance, weights):
        template = FAMILIES[family].template
        assert template is not None
        is_allowed = template.takes_depot or all(node in instance.request_of for node in nodes)
        if len(nodes) < template.min_clicks or not is_allowed:
            continue
        for cut in template.cuts(graph, list(nodes)):
            if cut.limit == inequality.limit and cut.coefficients(graph) == weights:
                shown = as_shown_cut(instance, family, cut.witness(graph), inequality, flow)
                if explain_cut(shown).holds:
                    return shown
    return None


def _as_arcs_inside(instance: Instance, inequality: Inequality) -> Inequality | None:
    """Rewrite x(delta+(S)) >= k or x(delta-(S)) >= k as x(S) <= |S| - k, or else return None."""
    if inequality.relation != ">=":
        return None
    weights = dict(inequality.weights)
    nodes = {instance.depots[0], *instance.stops}
    for arcs in (weights, {(j, i): weight for (i, j), weight in weights.items()}):
        S = {i for i, _ in arcs}
        is_border = arcs == dict.fromkeys(product(S, nodes - S), 1)
        if is_border and len(S) > 1 and instance.depots[0] not in S:
            inside = tuple((arc, Fraction(1)) for arc in permutations(sorted(S), 2))
            return Inequality(inside, len(S) - inequality.limit)
    return None


def _candidates(instance: Instance, arcs: Collection[Arc]) -> Iterator[tuple[str, Sequence[int]]]:
    """Yield families with the clicks that might give these arcs, the simplest families first."""
    stops = sorted({node for arc in arcs for node in arc if node in instance.request_of})
    both_ways = sorted({i for i, j in arcs if (j, i) in arcs})
    yield from (("subtour", stops), ("pairing", stops))
    if Feature.CAPACITY in instance.features:
        yield "capacity", stops
    path = _walk(arcs)
    for family in ("infeasible-path", "tournament", "ride-path", "symmetric-path"):
        yield family, path
    yield from (("successor", both_ways), ("predecessor", both_ways))
    if len(stops) > MAX_STOPS:
        return

    def others(*special: int) -> list[int]:
        return [stop for stop in stops if stop not in special]

    for stop in stops:
        yield from (("drop-path", [*others(stop), stop]), ("pickup-path", [stop, *others(stop)]))
    for i, j in combinations(stops, 2):
        yield from (("reversed-path", [d, *others(i, j), p]) for p, d in ((i, j), (j, i)))
        yield "crossed-requests", [i, j]
        yield "incompatible-path", [i, j, *others(i, j)]
    in_cycle = sorted({i for i, _ in arcs} & {j for _, j in arcs})
    if len(in_cycle) <= MAX_CYCLE:
        for cycle in permutations(in_cycle):
            yield from (("d-plus", cycle), ("d-minus", cycle))


def _walk(arcs: Collection[Arc]) -> list[int]:
    """Return the nodes in the order of a path, if the arcs are those of a family of paths.

    The walk always goes on to the node that the fewest arcs enter.
    """
    entering = Counter(j for _, j in arcs)
    path = [min((i for i, _ in arcs), key=lambda node: (entering[node], node))]
    while onwards := [j for i, j in arcs if i == path[-1] and j not in path]:
        path.append(min(onwards, key=lambda node: entering[node]))
    return path

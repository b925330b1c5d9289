"""Lists the constraints of an arc formulation, with their values at the optimum of its LP."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from engine.analysis.listed_constraints import (
    Addend,
    ListedConstraint,
    arcs_of,
    bounded,
    constant,
    shortened,
)
from engine.analysis.model_reader import ListedModel, Located, ModelReader, Variable
from engine.cuts import pairing, subtour
from engine.cuts.cut import Cut
from engine.cuts.point import Point
from engine.cuts.registry import FAMILIES
from engine.cuts.root_loop import RootLoop
from engine.formulations import lu_dessouky
from engine.formulations.model import Key, Model
from engine.formulations.registry import FORMULATIONS
from engine.formulations.units import MAX_UNSCALED, has_coarse_times
from engine.methods.arcs import families_of
from engine.methods.prepared import PreparedInstance
from engine.problem.network import Arc
from engine.registry.algebra import ConstraintGroup
from engine.runs.settings import Settings


def list_arc_model(prepared: PreparedInstance, settings: Settings) -> ListedModel | None:
    """Build the formulation and solve its LP relaxation. Return None if that has no solution."""
    prepared.preprocess_graph(settings.preprocess or ())
    model = FORMULATIONS[settings.method].build(prepared.model_graph, settings)
    loop = RootLoop(model, *families_of(settings), single=settings.single_cuts)
    solved = next((step for step in loop.rounds() if step.number == 0), None)
    if solved is None:
        return None
    is_one_tour = settings.method == lu_dessouky.FORMULATION.name
    lister = _Lister(model, loop, solved.point, is_one_tour)
    requests = model.graph.net.request
    numbers = {stop: lister.request_number(requests[stop]) for stop in prepared.instance.stops}
    return ListedModel(solved.bound, solved.point.flow, lister.read, numbers, _remarks(model))


class _Lister:
    """Writes the variables of an arc model as they are printed, and reads its groups."""

    def __init__(self, model: Model, loop: RootLoop, point: Point, is_one_tour: bool) -> None:
        self._model, self._graph = model, model.graph
        self._loop, self._point, self._is_one_tour = loop, point, is_one_tour
        variables = {name: self._variable(key) for name, key in model.keys.items()}
        self._reader = ModelReader(model.problem, variables, self._stops_of, self._split_switches)

    def read(self, group: ConstraintGroup) -> tuple[int | None, list[Located]]:
        """Return the size of a group and its constraints."""
        if group.lazy:
            return None, list(self._lazy_constraints(group))
        if group.name == "objective":
            return len(self._model.problem.objective), list(self._costs())
        if group.name == "fixed":
            fixed = [arc for arc in self._graph.arcs if arc not in self._model.arc_variables]
            zeros = [bounded(self._flow(arc), 0, 0, is_binary=False) for arc in fixed]
            return len(fixed), list(zip(map(self._stops, fixed), zeros, strict=True))
        if not (group.constraints or group.bounds):
            return None, []
        return self._reader.read(group)

    def request_number(self, r: int) -> int:
        """Return the number that a request is printed with."""
        order = self._model.representatives
        return (order.index(r) if order else int(r)) + 1

    def _costs(self) -> Iterator[Located]:
        """Yield, for each stop, the part of the objective for the arcs that leave it."""
        leaving = defaultdict(list)
        for (_, *indices), addend, _ in self._reader.costs():
            leaving[indices[0]].append(addend)
        for i, addends in leaving.items():
            yield self._stops([i]), ListedConstraint((shortened(addends),), arcs=arcs_of(addends))

    def _lazy_constraints(self, group: ConstraintGroup) -> Iterator[Located]:
        """Yield the constraints that bind in the LP, violated ones, and small examples."""
        binding = [each.cut for each in self._loop.binding_cuts if each.family == group.family]
        violated = FAMILIES[group.family].separate(self._point)
        seen = set()
        for cut in (*binding, *violated, *self._small_cuts(group.family)):
            nodes = tuple(cut.path) or tuple(sorted(cut.sets["S"]))
            if nodes not in seen:
                seen.add(nodes)
                yield self._stops(nodes), self._listed_cut(cut, nodes)

    def _small_cuts(self, family: str) -> Iterator[Cut]:
        """Yield the family's constraints on the two ends of each arc that has flow."""
        graph = self._graph
        for i in graph.stops:
            delivery = graph.net.delivery[i]
            for j in self._point.arc_terms[i]:
                if family == subtour.FAMILY.name and j != graph.end:
                    yield subtour.cut_for([i, j])
                if family == pairing.FAMILY.name and delivery not in (i, j):
                    yield pairing.cut_for(sorted({i, j, graph.end}), {})

    def _listed_cut(self, cut: Cut, nodes: Sequence[int]) -> ListedConstraint:
        arcs = cut.coefficients(self._graph)
        addends = [self._flow(arc)._replace(weight=weight) for arc, weight in arcs.items()]
        names = [self._node(node) for node in nodes]
        caption = r" \to ".join(names) if cut.path else rf"S = \{{{', '.join(names)}\}}"
        sides = (shortened(addends), constant(cut.limit))
        return ListedConstraint(sides, "<=", arcs_of(addends), caption)

    def _split_switches(
        self,
        group: ConstraintGroup,
        indices: Mapping[str, int],
        terms: Sequence[tuple[Key, Addend]],
    ) -> tuple[list[Addend], list[Addend]]:
        """Take the flow on the constraint's own arc as its switch, if it has one."""
        arc = indices.get("i"), indices.get("j")
        own = [addend for (letter, *at), addend in terms if letter == "x" and tuple(at[:2]) == arc]
        if group.name == "order" or not own:
            return [], []
        others = [addend for _, addend in terms if addend not in own]
        if len(own) == 1:
            return others, own
        flow = self._flow((indices["i"], indices["j"]))
        variable = flow.variable if self._is_one_tour else rf"\textstyle\sum_k {flow.variable}^k"
        return others, [flow._replace(weight=own[0].weight, variable=variable)]

    def _variable(self, key: Key) -> Variable:
        letter, *indices = key
        value = float(self._point.values.get(key, 0.0))
        if letter in ("x", "flow"):
            i, j, *vehicle = indices
            latex = self._arc_latex(i, j, vehicle[0] if vehicle else None)
            return Variable(key, Addend(1.0, latex, value, self._arc(i, j)), self._stops((i, j)))
        if letter == "y":
            r, k = indices
            latex = f"y_{{{self.request_number(r)},{self.request_number(k)}}}"
            return Variable(key, Addend(1.0, latex, value), self._stops_of("r", r))
        if letter == "idle":
            latex = f"x_{{o_{{{indices[0]}}},o_{{{indices[0] + 1}}}}}"
            return Variable(key, Addend(1.0, latex, value), ())
        printed = "B" if letter == "S" else letter
        latex = f"{printed}_{{{','.join(map(self._node, indices))}}}"
        return Variable(key, Addend(1.0, latex, value), self._stops(indices))

    def _arc_latex(self, i: int, j: int, k: int | None) -> str:
        tail, head = self._node(i), self._node(j)
        if k is None:
            return f"x_{{{tail},{head}}}"
        if not self._is_one_tour:
            return f"x_{{{tail},{head}}}^{{{self.request_number(k)}}}"
        if i == self._graph.start:
            return f"x_{{o_{{{k}}},{head}}}"
        return f"x_{{{tail},o_{{{k + 1}}}}}"

    def _flow(self, arc: Arc) -> Addend:
        return Addend(1.0, self._arc_latex(*arc, None), float(self._point.x[arc]), self._arc(*arc))

    def _arc(self, i: int, j: int) -> Arc:
        return self._graph.stop_numbers[i], self._graph.stop_numbers[j]

    def _node(self, node: int) -> str:
        end = self._graph.end
        if node > end:
            return f"o_{{{node - end - 1}}}"
        return {self._graph.start: "0", end: "E"}.get(node, str(node))

    def _stops(self, nodes: Collection[int]) -> set[int]:
        """Return the instance's stops that these nodes stand for."""
        return {self._graph.stop_numbers[node] for node in nodes if node < self._graph.end}

    def _stops_of(self, letter: str, index: int) -> set[int]:
        if letter == "p":
            return self._stops([index, int(self._graph.net.delivery[index])])
        return self._stops(self._graph.requests[index].stops if letter in "rs" else [index])


def _remarks(model: Model) -> tuple[str, ...]:
    graph, remarks = model.graph, []
    if has_coarse_times(graph):
        remarks.append(
            "The times are very large, so the model counts them from the opening of the depot, "
            "in a larger unit, and rounds them."
        )
    if MAX_UNSCALED < graph.net.capacity < float("inf"):
        remarks.append("The loads are very large, so the model rounds them to a larger unit.")
    if added := sorted(graph.added_stops.origin):
        remarks.append(f"The nodes from {added[0]} on are copies of a delivery or of the depot.")
    if model.representatives:
        names = ", ".join(graph.requests[r].name for r in model.representatives)
        remarks.append(f"The requests are numbered from 1 in this order: {names}.")
    return tuple(remarks)

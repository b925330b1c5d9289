"""A linear inequality on the arcs between the stops that users know, in exact arithmetic."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from engine.cuts.cut import Arcs, Cut
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.problem.network import Arc, Floats
from engine.problem.plan import Plan, nodes_of
from engine.runs.events import Flow, Term


@dataclass(frozen=True)
class Inequality:
    """The sum of `weights` times their arcs is at most `limit` or, if `at_least`, at least that.

    Both ends of a route are the depot's number.
    """

    weights: tuple[tuple[Arc, Fraction], ...]
    limit: Fraction
    at_least: bool = False

    def terms(self, flow: Flow) -> tuple[Term, ...]:
        """Those that are not 0 at this point."""
        x = {(i, j): value for i, j, value in flow}
        return tuple(Term("x", arc, float(w), x[arc]) for arc, w in self.weights if x.get(arc))

    def value(self, flow: Flow) -> float:
        return math.fsum(term.weight * term.value for term in self.terms(flow))

    def is_violated_by(self, flow: Flow) -> bool:
        """By more than the rounding of the flows, which have six decimals, could account for."""
        excess = (self.value(flow) - float(self.limit)) * (-1 if self.at_least else 1)
        return excess > 1e-6 * sum(abs(term.weight) for term in self.terms(flow)) + 1e-9

    def removes(self, instance: Instance, plan: Plan) -> bool:
        used = {(i, j) for i, j, _ in flow_of(instance, plan)}
        left = sum(weight for arc, weight in self.weights if arc in used)
        return left < self.limit if self.at_least else left > self.limit

    def in_whole_numbers(self) -> "Inequality":
        """As "at most", with whole weights that share no factor. It removes the same plans."""
        scale = Fraction(math.lcm(*(weight.denominator for _, weight in self.weights)))
        scale /= math.gcd(*(int(weight * scale) for _, weight in self.weights)) or 1
        scale *= -1 if self.at_least else 1
        weights = tuple((arc, weight * scale) for arc, weight in self.weights)
        return Inequality(weights, Fraction(math.floor(self.limit * scale)))

    def broken(self) -> "Inequality":
        """The inequality that just those plans obey which break this one."""
        whole = self.in_whole_numbers()
        return Inequality(whole.weights, whole.limit + 1, at_least=True)

    def on_nodes(self, graph: Graph) -> Floats:
        """The weight of each arc of the graph, as "at most". A stand-in counts as its stop."""
        weights = np.zeros(graph.allowed.shape)
        for arc, weight in self.weights:
            weights[arc] = -weight if self.at_least else weight
        on_nodes: Floats = weights[np.ix_(graph.stop_numbers, graph.stop_numbers)]
        return on_nodes

    def as_cut(self, graph: Graph) -> Cut:
        weights = self.on_nodes(graph) * graph.allowed
        by_weight: dict[float, list[Arc]] = defaultdict(list)
        for i, j in np.argwhere(weights).tolist():
            by_weight[float(weights[i, j])].append((i, j))
        blocks = [
            Arcs([i for i, _ in arcs], [j for _, j in arcs], weight, one_to_one=True)
            for weight, arcs in by_weight.items()
        ]
        return Cut("", blocks, float(-self.limit if self.at_least else self.limit))


def flow_of(instance: Instance, plan: Plan) -> Flow:
    """A plan as a point."""
    arcs = Counter[Arc]()
    for route in plan.routes:
        arcs.update(pairwise(nodes_of(instance, route)) if route.stops else ())
    return tuple((i, j, float(count)) for (i, j), count in arcs.items())

"""A linear inequality on the arcs of the original instance, in exact arithmetic."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from engine.cuts.cut import Arcs, Cut
from engine.preprocess.graph import Graph
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.network import Arc, Floats
from engine.problem.plan import Plan, depot_of, nodes_of
from engine.runs.events import Flow, Term


@dataclass(frozen=True)
class Inequality:
    """The inequality: sum of `weights` times their arcs <= `limit`, or >= if `at_least`.

    With `is_equation` both hold. The methods that rewrite an inequality take one of its `halves`.
    Arcs are pairs of stop numbers, with the depot's number for both ends of a route.
    """

    weights: tuple[tuple[Arc, Fraction], ...]
    limit: Fraction
    at_least: bool = False
    is_equation: bool = False

    @property
    def relation(self) -> str:
        """The sign between the two sides, as it is typed."""
        if self.is_equation:
            return "="
        return ">=" if self.at_least else "<="

    def halves(self) -> tuple["Inequality", ...]:
        """Return the two inequalities that an equation stands for, or else this one alone."""
        if not self.is_equation:
            return (self,)
        at_most = replace(self, is_equation=False)
        return at_most, replace(at_most, at_least=True)

    def terms(self, flow: Flow) -> tuple[Term, ...]:
        """Return the terms of the left side that are not 0 for these arc flows."""
        x = {(i, j): value for i, j, value in flow}
        return tuple(Term("x", arc, float(w), x[arc]) for arc, w in self.weights if x.get(arc))

    def value(self, flow: Flow) -> float:
        """Return the left side for these arc flows."""
        return math.fsum(term.weight * term.value for term in self.terms(flow))

    def is_violated_by(self, flow: Flow) -> bool:
        """Return whether the violation is too large to come from rounding flows to six decimals."""
        excess = self.value(flow) - float(self.limit)
        if self.is_equation:
            excess = abs(excess)
        elif self.at_least:
            excess = -excess
        return excess > 1e-6 * sum(abs(term.weight) for term in self.terms(flow)) + 1e-9

    def removes(self, instance: Instance, plan: Plan) -> bool:
        """Return whether the plan violates the inequality. The test is exact."""
        used = {(i, j) for i, j, _ in flow_of(instance, plan)}
        left = sum(weight for arc, weight in self.weights if arc in used)
        if self.is_equation:
            return left != self.limit
        return left < self.limit if self.at_least else left > self.limit

    @property
    def scale(self) -> Fraction:
        """The factor that makes the weights coprime integers, and turns >= into <=."""
        scale = Fraction(math.lcm(*(weight.denominator for _, weight in self.weights)))
        scale /= math.gcd(*(int(weight * scale) for _, weight in self.weights)) or 1
        return -scale if self.at_least else scale

    def with_integer_weights(self) -> "Inequality":
        """Return a <= inequality with coprime integer weights that removes the same plans."""
        scale = self.scale
        weights = tuple((arc, weight * scale) for arc, weight in self.weights)
        return Inequality(weights, Fraction(math.floor(self.limit * scale)))

    def negation(self) -> "Inequality":
        """Return the inequality that a plan satisfies exactly when it violates this one."""
        scaled = self.with_integer_weights()
        return Inequality(scaled.weights, scaled.limit + 1, at_least=True)

    def weight_matrix(self, graph: Graph) -> Floats:
        """Return the weight of each arc of the graph when the inequality is written with <=.

        A stop that was added to the graph counts as the stop that it stands for.
        """
        weights = np.zeros(graph.allowed.shape)
        for arc, weight in self.weights:
            weights[arc] = -weight if self.at_least else weight
        matrix: Floats = weights[np.ix_(graph.stop_numbers, graph.stop_numbers)]
        return matrix

    def as_cut(self, graph: Graph) -> Cut:
        """Return the inequality as a cut on the arcs that the graph still has."""
        weights = self.weight_matrix(graph) * graph.allowed
        by_weight: dict[float, list[Arc]] = defaultdict(list)
        for i, j in np.argwhere(weights).tolist():
            by_weight[float(weights[i, j])].append((i, j))
        blocks = [
            Arcs([i for i, _ in arcs], [j for _, j in arcs], weight, one_to_one=True)
            for weight, arcs in by_weight.items()
        ]
        return Cut("", blocks, float(-self.limit if self.at_least else self.limit))


def flow_of(instance: Instance, plan: Plan) -> Flow:
    """Return the arc flows of a plan.

    As in a model's flows, an arc into the depot stands for the arc into the end of the route. A
    fleet whose routes end in different ways has no such model, and gets the arcs that it drives.
    """
    has_mixed_ends = Feature.MIXED_ENDS in instance.features
    arcs = Counter[Arc]()
    for route in plan.routes:
        if route.stops:
            depot = depot_of(instance, route)
            nodes = nodes_of(instance, route) if has_mixed_ends else (depot, *route.stops, depot)
            arcs.update(pairwise(nodes))
    return tuple((i, j, float(count)) for (i, j), count in arcs.items())

"""A PuLP problem, with its variables filed under the letters and indices of the papers."""

from collections import defaultdict
from collections.abc import Callable, Iterable

import pulp

from engine.formulations.units import in_model_units
from engine.preprocess.graph import Graph
from engine.problem.network import Arc
from engine.problem.plan import Plan
from engine.runs.events import ModelSize

Key = tuple[str, *tuple[int, ...]]
"""A letter and its indices, such as ("x", i, j), ("x", i, j, k), ("y", r, k) or ("S", i)."""


class Model:
    def __init__(self, name: str, graph: Graph) -> None:
        self.graph = graph
        self.net = in_model_units(graph)
        """The times and loads to write rows with."""
        self.problem = pulp.LpProblem(name.replace("-", "_"), pulp.LpMinimize)
        self.variables: dict[Key, pulp.LpVariable] = {}
        self.keys: dict[str, Key] = {}
        self.arc_variables: dict[Arc, list[pulp.LpVariable]] = defaultdict(list)
        """For each arc, its variable, or its variable in each vehicle."""
        self.representatives: list[int] = []
        """The requests in the order in which they stand for clusters, if the model has clusters."""
        self.encoders: list[Callable[[Plan], dict[Key, float]]] = []
        """Each gives a plan's values for variables that `encode_plan` does not know."""
        self.notices: list[str] = []

    def __getitem__(self, key: Key) -> pulp.LpVariable:
        return self.variables[key]

    def binary(self, letter: str, *indices: int) -> pulp.LpVariable:
        return self._variable((letter, *indices), 0, 1, pulp.LpBinary)

    def continuous(self, letter: str, index: int | Arc, low: float, high: float) -> pulp.LpVariable:
        key: Key = (letter, index) if isinstance(index, int) else (letter, index[0], index[1])
        return self._variable(key, float(low), float(high), pulp.LpContinuous)

    def arc_variable(self, i: int, j: int, *vehicle: int) -> pulp.LpVariable:
        variable = self.binary("x", i, j, *vehicle)
        self.arc_variables[i, j].append(variable)
        return variable

    def x(self, i: int, j: int) -> pulp.LpAffineExpression:
        """The flow on an arc, summed over the vehicles. It is 0 if the arc was removed."""
        return total(self.arc_variables.get((i, j), ()))

    def flow_variables(self, arc: Arc) -> list[pulp.LpVariable]:
        """Variables whose sum is the flow on an arc: as few as the model has."""
        named = self.variables.get(("flow", *arc))
        return self.arc_variables.get(arc, []) if named is None else [named]

    def name_flows(self) -> None:
        """Give the sum over the vehicles a variable of its own. The relaxation stays the same,
        but a cut needs one term per arc, not one per arc and vehicle."""
        for (i, j), variables in self.arc_variables.items():
            if len(variables) > 1 and ("flow", i, j) not in self.variables:
                self.add(f"sum_{i}_{j}", self.binary("flow", i, j) == total(variables))

    def add(self, name: str, row: pulp.LpConstraint) -> None:
        self.graph.clock.check()
        self.problem.addConstraint(row, name)

    def minimise_cost(self) -> None:
        cost = self.graph.net.cost
        terms = ((x, float(cost[arc])) for arc, xs in self.arc_variables.items() for x in xs)
        self.problem.setObjective(pulp.LpAffineExpression(terms, name="cost"))

    def _variable(self, key: Key, low: float, high: float, kind: str) -> pulp.LpVariable:
        self.graph.clock.check()
        name = "_".join(map(str, key))
        self.variables[key], self.keys[name] = self.problem.add_variable(name, low, high, kind), key
        return self.variables[key]


def total(variables: Iterable[pulp.LpVariable]) -> pulp.LpAffineExpression:
    """The sum of distinct variables; several times faster than `pulp.lpSum`."""
    return pulp.LpAffineExpression((variable, 1) for variable in variables)


def size_of(problem: pulp.LpProblem) -> ModelSize:
    variables, rows = problem.variables(), problem.constraints()
    integers = sum(variable.cat == pulp.LpInteger for variable in variables)
    return ModelSize(len(variables), integers, len(rows), sum(map(len, rows)))

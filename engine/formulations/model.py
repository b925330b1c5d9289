"""An arc model: a PuLP problem whose variables have the letters and indices of the papers."""

from collections import defaultdict
from collections.abc import Callable

import pulp

from engine.formulations.linear import Constraint, Linear
from engine.formulations.units import in_model_units
from engine.preprocess.graph import Graph
from engine.problem.network import Arc
from engine.problem.plan import Plan
from engine.runs.events import ModelSize

Key = tuple[str, *tuple[int, ...]]
"""A letter and its indices, such as ("x", i, j), ("x", i, j, k), ("y", r, k) or ("S", i)."""
ITEMS_PER_CLOCK_CHECK = 16
"""While a model is built, the clock is read once for this many variables or constraints."""


class Model:
    """The variables and constraints of one formulation on one graph.

    The methods that add a variable return it as a `Linear`, to write constraints with.
    `model[key]` returns the variable that PuLP and the solvers see.
    """

    def __init__(self, name: str, graph: Graph) -> None:
        self.graph = graph
        self.net = in_model_units(graph)
        """The times and loads to use in constraints. They may be scaled: see `units`."""
        self.problem = pulp.LpProblem(name.replace("-", "_"), pulp.LpMinimize)
        self.variables: dict[Key, pulp.LpVariable] = {}
        self.keys: dict[str, Key] = {}
        """The key of each variable, by the variable's name."""
        self.arc_variables: dict[Arc, list[pulp.LpVariable]] = defaultdict(list)
        """For each arc, its one variable, or one variable for each vehicle."""
        self.S: dict[int, Linear] = {}
        """The start of service at each node, if the model has times."""
        self.Q: dict[int, Linear] = {}
        """The load after each stop, if the model has load variables."""
        self.representatives: list[int] = []
        """The order in which requests represent clusters, if the model has clusters."""
        self.encoders: list[Callable[[Plan], dict[Key, float]]] = []
        """Functions that return a plan's values for variables that `encode_plan` does not know."""
        self.notices: list[str] = []
        self._by_name: dict[str, pulp.LpVariable] = {}
        self._constraint_count = 0

    def __getitem__(self, key: Key) -> pulp.LpVariable:
        return self.variables[key]

    def binary(self, letter: str, *indices: int) -> Linear:
        """Add a binary variable."""
        return self._variable((letter, *indices), 0, 1, pulp.LpBinary)

    def continuous(self, letter: str, index: int | Arc, low: float, high: float) -> Linear:
        """Add a continuous variable with these bounds."""
        key: Key = (letter, index) if isinstance(index, int) else (letter, index[0], index[1])
        return self._variable(key, float(low), float(high), pulp.LpContinuous)

    def arc_variable(self, i: int, j: int, *vehicle: int) -> Linear:
        """Add the binary variable x_ij, or x_ij^k if a vehicle k is given."""
        indices: tuple[int, ...] = (i, j, *vehicle)
        key: Key = ("x", *indices)
        x = self._variable(key, 0, 1, pulp.LpBinary)
        self.arc_variables[i, j].append(self.variables[key])
        return x

    def x(self, i: int, j: int) -> Linear:
        """Return the flow on an arc, summed over the vehicles. It is 0 if the arc was removed."""
        return Linear({variable.name: 1 for variable in self.arc_variables.get((i, j), ())})

    def flow_variables(self, arc: Arc) -> list[pulp.LpVariable]:
        """Return the shortest list of variables whose sum is the flow on an arc."""
        flow = self.variables.get(("flow", *arc))
        return self.arc_variables.get(arc, []) if flow is None else [flow]

    def name_flows(self) -> None:
        """Add a variable for the flow on each arc that has variables for several vehicles.

        The relaxation stays the same. But a cut then needs one term per arc, and not one per arc
        and vehicle.
        """
        for (i, j), variables in self.arc_variables.items():
            if len(variables) > 1 and ("flow", i, j) not in self.variables:
                # Ours: flow_ij is the sum of x_ij^k over the vehicles k.
                self.add(f"sum_{i}_{j}", self.binary("flow", i, j) == self.x(i, j))

    def add(self, name: str, constraint: Constraint | pulp.LpConstraint) -> None:
        """Add a constraint. Raises Interrupted soon after the run's time is over."""
        if isinstance(constraint, Constraint):
            if self._constraint_count % ITEMS_PER_CLOCK_CHECK == 0:
                self.graph.clock.check()
            self._constraint_count += 1
            constraint = constraint.to_pulp(self._by_name)
        else:  # Cuts are written in PuLP, and may be added a long time apart.
            self.graph.clock.check()
        self.problem.addConstraint(constraint, name)

    def minimise_cost(self) -> None:
        """Set the objective to the sum of c_ij x_ij. All arc variables must exist already."""
        terms = []
        for arc, variables in self.arc_variables.items():
            c = self.graph.net.cost.item(arc)
            for x in variables:
                terms.append((x, c))
        self.problem.setObjective(pulp.LpAffineExpression(terms, name="cost"))

    def _variable(self, key: Key, low: float, high: float, kind: str) -> Linear:
        if len(self.variables) % ITEMS_PER_CLOCK_CHECK == 0:
            self.graph.clock.check()
        name = "_".join(map(str, key))
        self.variables[key] = self._by_name[name] = self.problem.add_variable(name, low, high, kind)
        self.keys[name] = key
        return Linear({name: 1})


def size_of(problem: pulp.LpProblem) -> ModelSize:
    """Count the variables, integer variables, constraints and coefficients of a problem."""
    variables, constraints = problem.variables(), problem.constraints()
    integers = sum(variable.cat == pulp.LpInteger for variable in variables)
    return ModelSize(len(variables), integers, len(constraints), sum(map(len, constraints)))

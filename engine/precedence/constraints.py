"""The precedence model, (1)-(19) of Dondo et al. (2008), group by group in the paper's order.

docs/precedence-model.md lists the corrections to the paper.
"""

import math

import pulp

from engine.precedence.assignment import add_assignment, add_vehicle_order
from engine.precedence.costs import add_costs, add_tour_bounds
from engine.precedence.data import PrecedenceData
from engine.precedence.loads import add_loads
from engine.precedence.model import PrecedenceModel
from engine.precedence.times import add_times


def build(data: PrecedenceData, upper_bound: float = math.inf) -> PrecedenceModel:
    """Build the model.

    An `upper_bound` on the optimum gives the cost constraints a smaller M. Plans that cost more
    than it may then be missing from the model.
    """
    model = PrecedenceModel(data)  # The binary variables X, Y, S and W
    add_assignment(model)  # Dondo (1), (2), (3'), (23)
    add_vehicle_order(model)  # Ours
    OC = add_costs(model, upper_bound)  # Dondo (4)-(6), (25)
    if data.has_tour_bounds:
        add_tour_bounds(model, OC)  # Ours
    add_times(model)  # Dondo (7)-(12), (26)
    add_loads(model)  # Dondo (13)-(18), (27), (28)
    _set_objective(model)  # Dondo (19), corrected
    return model


def _set_objective(model: PrecedenceModel) -> None:
    """Minimise the fixed costs, which the paper's (19) omits, plus distance, time and penalties."""
    weights, prices = model.instance.weights, model.instance.penalties
    terms: list[tuple[pulp.LpVariable, float]] = []

    def charge(price: float, letter: str, *indices: int) -> None:
        variable = model.variables[letter, *indices]
        terms.append((variable, price * model.units.get(letter, 1)))

    def penalise(price: float | None, letter: str, index: int) -> None:
        # The variable exists only where a limit is soft and can be exceeded.
        if price is not None and (letter, index) in model.variables:
            charge(weights.penalties * price, letter, index)

    for v, p in model.X:
        charge(model.data.vehicles[v].fixed_cost, "X", v, p)
    for v in model.vehicles:
        charge(weights.distance, "OC", v)
    for i in model.data.stops:
        penalise(prices.early_penalty, "E", i)
        penalise(prices.late_penalty, "B", i)
    for v in model.vehicles:
        charge(weights.time, "OT", v)
        charge(-weights.time, "D", v)
        penalise(prices.overtime_penalty, "OD", v)
    model.problem.setObjective(pulp.LpAffineExpression(terms, name="cost"))

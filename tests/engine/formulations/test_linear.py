"""A constraint written with `Linear` is the one that PuLP's own operators would give."""

import numpy as np
import pulp
import pytest

from engine.formulations.linear import Linear, total, weighted_sum

FORMULAS = [
    lambda x, y, z: x >= y + 0.1 - 7.3 * (1 - z),
    lambda x, y, z: x <= 3 * z + 3 * (1 - z),
    lambda x, y, z: x >= y - 0 * (1 - z),
    lambda x, y, z: 0.7 * (0.1 * x + 0.2 * (x + y - z)) <= y,
    lambda x, y, z: -(x - y) + 2 == z * 4,
    lambda x, y, z: x <= np.float64(5) - np.float64(2) * y,
]


@pytest.mark.parametrize("formula", FORMULAS)
def test_the_terms_their_order_and_the_constant_are_those_of_pulp(formula):
    problem = pulp.LpProblem()
    by_name = {name: problem.add_variable(name) for name in "xyz"}
    ours = formula(*(Linear({name: 1}) for name in by_name)).to_pulp(by_name)
    theirs = formula(*by_name.values())
    assert [(x.name, c) for x, c in ours.items()] == [(x.name, c) for x, c in theirs.items()]
    assert (ours.sense, ours.constant) == (theirs.sense, theirs.constant)


def test_sums_leave_their_operands_unchanged():
    x, y = Linear({"x": 1}), Linear({"y": 1})
    summed = total([x + 1, y, x])
    assert (summed.terms, summed.constant) == ({"x": 2, "y": 1}, 1)
    assert weighted_sum([(0, x), (3, y)]).terms == {"x": 0, "y": 3}
    assert (x.terms, y.terms) == ({"x": 1}, {"y": 1})

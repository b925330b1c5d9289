"""Linear expressions, so that a constraint can be written as its paper prints it.

The operators mean what they mean in PuLP, and a finished constraint is handed to PuLP. PuLP's own
operators are several times slower, which matters in a model with 500,000 constraints.
"""

from collections.abc import Iterable, Mapping

import pulp


class Linear:
    """A constant plus a weighted sum of variables. A variable is an expression with one term.

    No operator changes its operands, so expressions may share their terms.
    The operators use plain loops, which are faster than comprehensions for so few terms.
    """

    __slots__ = ("constant", "terms")
    __array_ufunc__ = None  # This makes a NumPy number on the left use the operators below.

    def __init__(self, terms: dict[str, float], constant: float = 0) -> None:
        self.terms = terms
        """The coefficient of each variable, by the variable's name."""
        self.constant = constant

    @property
    def name(self) -> str:
        """The name of the variable, for an expression that is a single variable."""
        (name,) = self.terms
        return name

    def __add__(self, other: "Linear | float") -> "Linear":
        if not isinstance(other, Linear):
            return Linear(self.terms, self.constant + other)
        terms = self.terms.copy()
        for name, coefficient in other.terms.items():
            terms[name] = terms[name] + coefficient if name in terms else coefficient
        return Linear(terms, self.constant + other.constant)

    __radd__ = __add__

    def __sub__(self, other: "Linear | float") -> "Linear":
        if isinstance(other, Linear):
            terms = self.terms.copy()
            for name, coefficient in other.terms.items():
                terms[name] = terms[name] - coefficient if name in terms else -coefficient
            return Linear(terms, self.constant - other.constant)
        if isinstance(other, (int, float)):
            return Linear(self.terms, self.constant - other)
        return NotImplemented

    def __neg__(self) -> "Linear":
        terms = {}
        for name, coefficient in self.terms.items():
            terms[name] = -coefficient
        return Linear(terms, -self.constant)

    def __rsub__(self, other: float) -> "Linear":
        result = -self
        result.constant += other
        return result

    def __rmul__(self, factor: float) -> "Linear":
        terms = {}
        if factor != 0:
            for name, coefficient in self.terms.items():
                terms[name] = factor * coefficient
        return Linear(terms, factor * self.constant)

    __mul__ = __rmul__

    def __le__(self, other: "Linear | float") -> "Constraint":
        return Constraint(self - other, pulp.LpConstraintLE)

    def __ge__(self, other: "Linear | float") -> "Constraint":
        if not isinstance(other, (Linear, int, float)):
            return NotImplemented
        return Constraint(self - other, pulp.LpConstraintGE)

    def __eq__(self, other: "Linear | float") -> "Constraint":  # type: ignore[override]
        return Constraint(self - other, pulp.LpConstraintEQ)


class Constraint:
    """A comparison of an expression with 0. `sense` is PuLP's code for <=, >= or ==."""

    __slots__ = ("expression", "sense")

    def __init__(self, expression: Linear, sense: int) -> None:
        self.expression = expression
        self.sense = sense

    def to_pulp(self, by_name: Mapping[str, pulp.LpVariable]) -> pulp.LpConstraint:
        """Return the same constraint on PuLP's variables."""
        expression = pulp.LpAffineExpression()
        for name, coefficient in self.expression.terms.items():
            expression[by_name[name]] = coefficient
        expression.constant = self.expression.constant
        return pulp.LpConstraint(expression, self.sense)


def total(expressions: Iterable[Linear]) -> Linear:
    """Return the sum of the expressions."""
    terms: dict[str, float] = {}
    constant: float = 0
    for expression in expressions:
        constant += expression.constant
        for name, coefficient in expression.terms.items():
            terms[name] = terms[name] + coefficient if name in terms else coefficient
    return Linear(terms, constant)


def weighted_sum(terms: Iterable[tuple[float, Linear]]) -> Linear:
    """Return the sum of weight times variable, for distinct variables.

    A variable whose weight is 0 stays in the sum, whereas `0 * variable` has no terms.
    """
    return Linear({variable.name: weight for weight, variable in terms})

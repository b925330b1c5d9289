"""The symbol M, for writing a constraint as `left >= right - M * switch`.

The switch is an expression in binary variables, such as 1 - Y_rv. It is 0 where the constraint must
hold, and at least 1 elsewhere. M has no value here: `PrecedenceModel.add_big_m` gives each
constraint the smallest M that the bounds of its variables allow.
"""

from dataclasses import dataclass

from engine.formulations.linear import Linear


@dataclass(slots=True, eq=False)
class BigMConstraint:
    """The constraint `difference >= -M * switch`, where `difference` is `left - right`."""

    difference: Linear
    switch: Linear


@dataclass(slots=True, eq=False)
class _RightSide:
    """The expression `right - M * switch`."""

    right: Linear | float
    switch: Linear

    def __le__(self, left: Linear) -> BigMConstraint:
        return BigMConstraint(left - self.right, self.switch)


@dataclass(slots=True, eq=False)
class _Product:
    """The expression `M * switch`."""

    switch: Linear
    __array_ufunc__ = None  # This makes a NumPy number on the left use `__rsub__`.

    def __rsub__(self, right: Linear | float) -> _RightSide:
        return _RightSide(right, self.switch)


class _Symbol:
    def __mul__(self, switch: Linear) -> _Product:
        return _Product(switch)


M = _Symbol()

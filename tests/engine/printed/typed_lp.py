"""A small LP modeller, for typing in a printed model. It shares no code with the engine."""

import math
from collections import Counter

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array


class Sum:
    """Coefficients by variable. The key None holds the constant."""

    __array_ufunc__ = None

    def __init__(self, terms):
        self.terms = terms

    def __add__(self, other):
        return total([self, other])

    def __mul__(self, factor):
        return Sum({key: factor * weight for key, weight in self.terms.items()})

    def __sub__(self, other):
        return self + -1 * other

    def __rsub__(self, other):
        return -1 * self + other

    __radd__, __rmul__ = __add__, __mul__


def total(parts):
    terms = Counter()
    for part in parts:
        terms.update(part.terms if isinstance(part, Sum) else {None: part})
    return Sum(terms)


class TypedLp:
    """Every variable is free until a formula bounds it."""

    def __init__(self):
        self.bounds, self.constraints, self.separators, self.objective = {}, [], [], total([])

    def variable(self, *key):
        self.bounds.setdefault(key, (-math.inf, math.inf))
        return Sum({key: 1})

    def bound(self, variable, low, high):
        (key,) = variable.terms
        self.bounds[key] = max(low, self.bounds[key][0]), min(high, self.bounds[key][1])

    def at_most(self, left, right):
        self.constraints.append(total([left, -1 * right]).terms)

    def equal(self, left, right):
        self.at_most(left, right)
        self.at_most(right, left)

    def largest(self, expression):
        """The largest value of a sum within the bounds of its variables."""
        terms = total([expression]).terms.items()
        return sum(w * (1 if k is None else self.bounds[k][int(w > 0)]) for k, w in terms if w)

    def value(self, expression):
        return sum(w * self.solution.get(key, 0) for key, w in expression.terms.items())

    def solve(self):
        """The optimal value, or None. Each separator adds the constraints that are violated."""
        while (value := self._solve_once()) is not None:
            known = len(self.constraints)
            for separate in self.separators:
                separate()
            if len(self.constraints) == known:
                break
        return value

    def _solve_once(self):
        column = {key: k for k, key in enumerate(self.bounds)}
        entries = [
            (weight, row, column[key])
            for row, terms in enumerate(self.constraints)
            for key, weight in terms.items()
            if key is not None
        ]
        weights, rows, columns = zip(*entries, strict=True)
        matrix = coo_array((weights, (rows, columns)), (len(self.constraints), len(column)))
        limits = [-terms.get(None, 0) for terms in self.constraints]
        result = milp(
            [self.objective.terms.get(key, 0) for key in column],
            constraints=LinearConstraint(matrix.tocsr(), -np.inf, limits),
            bounds=Bounds(*np.array(list(self.bounds.values())).T),
        )
        assert result.status in (0, 2), result.message
        if result.status == 2:
            return None
        self.solution = {None: 1, **dict(zip(column, result.x, strict=True))}
        return result.fun


def formula(*fragments):
    """Mark a method as the transcription of the printed formula that has all these fragments."""

    def mark(method):
        method.fragments = fragments
        return method

    return mark


class TypedModel(TypedLp):
    def type_in(self, groups):
        """Bounds come first, because a big M may be defined by them. Integrality is relaxed."""
        methods = [getattr(self, name) for name in dir(type(self))]
        methods = [method for method in methods if hasattr(method, "fragments")]
        self.later = []
        for group in groups:
            latex = group.latex.replace(r"\textstyle", "")
            found = [m for m in methods if all(fragment in latex for fragment in m.fragments)]
            assert len(found) == 1, f"{len(found)} transcriptions of {group.name}: {latex}"
            found[0](latex)
        for add in self.later:
            add()
        return self

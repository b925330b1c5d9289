"""The variables of the precedence model, under the paper's letters, and how a row is switched off.

One variable is ours: W says that two requests share a vehicle. It stands for the paper's
Y_rv + Y_r'v - 1, so that a pair of stops needs its rows once, and not once for each vehicle.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pulp

from engine.clock import Clock
from engine.errors import ModelTooLargeError
from engine.formulations.limit import MOST_VARIABLES_AND_ROWS
from engine.formulations.model import Key, total
from engine.precedence.scope import Scope
from engine.solvers.solver import Task, Values

LARGEST = 1e4
"""Solvers work to fixed tolerances, so larger times, costs and loads get larger units."""
LEAST_M = 3e-6
"""A row that cannot be broken by more is left out. Solvers cannot tell it from rounding."""

Terms = list[tuple[pulp.LpVariable, float]]


class Switch(NamedTuple):
    """A sum that is 0 where a row is meant to hold, and at least 1 elsewhere."""

    constant: float
    terms: Terms

    def __or__(self, other: "Switch") -> "Switch":
        return Switch(self.constant + other.constant, self.terms + other.terms)


ALWAYS = Switch(0, [])


def unless(*any_of: pulp.LpVariable) -> Switch:
    return Switch(1, [(variable, -1) for variable in any_of])


class Succession(NamedTuple):
    """Stop j comes after stop i, on a vehicle with this speed and cost per distance."""

    i: int
    j: int
    speed: float
    rate: float
    off: Switch
    name: str


class PrecedenceModel:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.instance = scope, scope.instance
        require_room(scope)
        self.problem = pulp.LpProblem("dondo", pulp.LpMinimize)
        self.variables: dict[Key, pulp.LpVariable] = {}
        self.cost: Terms = []
        self.origin = float(scope.earliest[list(self.instance.depots)].min())
        self.units: dict[str, float] = {}
        """By letter: what 1 stands for."""
        self.vehicles = np.flatnonzero(scope.may_serve.any(axis=0)).tolist()
        self.rates = list(dict.fromkeys((v.speed, v.distance_cost) for v in scope.vehicles))
        self.X = {
            (v, p): self._binary("X", v, p) for v in self.vehicles for p in scope.vehicles[v].depots
        }
        self.Y = {(r, v): self._binary("Y", r, v) for r, v in np.argwhere(scope.may_serve).tolist()}
        self.S: dict[tuple[int, int], pulp.LpVariable] = {}
        self.successions = list(self._successions())

    def continuous(self, letter: str, index: int, low: float, high: float) -> pulp.LpVariable:
        return self._variable((letter, index), float(low), float(high), pulp.LpContinuous)

    def choose_unit(self, largest: float, *letters: str) -> float:
        unit = 10.0 ** math.ceil(math.log10(max(1.0, largest / LARGEST)))
        self.units |= dict.fromkeys(letters, unit)
        return unit

    def used(self, v: int) -> pulp.LpAffineExpression:
        """1 if the vehicle leaves some depot."""
        return total(self.X[v, p] for p in self.scope.vehicles[v].depots)

    def served_by(self, v: int) -> Iterator[tuple[int, int]]:
        """(r, i) for each stop i of each request r that the vehicle may serve."""
        for r in np.flatnonzero(self.scope.may_serve[:, v]).tolist():
            yield from ((r, i) for i in self.scope.requests[r].stops)

    def task(self, clock: Clock, start: Values | None, seed: int) -> Task:
        """An order means nothing until its stops share a vehicle, so assignments come first."""
        first = [variable.name for variable in (*self.Y.values(), *self.X.values())]
        return Task(self.problem, clock, start, seed, branch_first=first, is_delicate=True)

    def add(self, name: str, row: pulp.LpConstraint) -> None:
        self.scope.clock.check()
        self.problem.addConstraint(row, name)

    def at_least(self, name: str, terms: Terms, least: float, off: Switch = ALWAYS) -> None:
        """terms >= least - M * off, with the smallest M that the variables' ranges allow."""
        M = least - sum(w * (x.lowBound if w > 0 else x.upBound) for x, w in terms)
        if M > LEAST_M:
            row = pulp.LpAffineExpression(terms)
            for x, w in off.terms:
                row.addterm(x, M * w)
            self.add(
                name, pulp.LpConstraint(row, pulp.LpConstraintGE, rhs=least - M * off.constant)
            )

    def _successions(self) -> Iterator[Succession]:
        scope, count = self.scope, len(self.scope.requests)
        for r, s in [*((r, r) for r in range(count)), *combinations(range(count), 2)]:
            if not (shared := list(self._sharing(r, s))):
                continue
            own, other = scope.requests[r].stops, scope.requests[s].stops
            for i, j in combinations(own, 2) if r == s else ((i, j) for i in own for j in other):
                for first, then, in_order in self._orders(min(i, j), max(i, j)):
                    for g, together in shared:
                        name = f"{first}_{then}" + f"_{g}" * (len(self.rates) > 1)
                        yield Succession(first, then, *self.rates[g], in_order | together, name)

    def _sharing(self, r: int, s: int) -> Iterator[tuple[int, Switch]]:
        """For each speed and cost per distance: whether such a vehicle serves both requests."""
        scope, every = self.scope, self.scope.sharing(r, s)
        for g, rates in enumerate(self.rates):
            such = [
                v
                for v in every
                if (scope.vehicles[v].speed, scope.vehicles[v].distance_cost) == rates
            ]
            if not such:
                continue
            if r == s:
                yield g, ALWAYS if such == every else unless(*(self.Y[r, v] for v in such))
            elif len(such) == 1:
                free = (q for q in (r, s) if scope.may_serve[q].sum() > 1)
                terms = [(self.Y[q, such[0]], -1.0) for q in free]
                yield g, Switch(len(terms), terms)
            else:
                W = self._binary("W", r, s, g)
                for v in such:
                    self.add(f"together_{r}_{s}_{v}", self.Y[r, v] + self.Y[s, v] - W <= 1)
                yield g, unless(W)

    def _orders(self, i: int, j: int) -> Iterable[tuple[int, int, Switch]]:
        if self.scope.before[i, j] or self.scope.before[j, i]:
            return [(i, j, ALWAYS) if self.scope.before[i, j] else (j, i, ALWAYS)]
        S = self.S[i, j] = self._binary("S", i, j)
        return [(i, j, unless(S)), (j, i, Switch(0, [(S, 1)]))]

    def _binary(self, letter: str, *indices: int) -> pulp.LpVariable:
        return self._variable((letter, *indices), 0, 1, pulp.LpBinary)

    def _variable(self, key: Key, low: float, high: float, kind: str) -> pulp.LpVariable:
        self.variables[key] = self.problem.add_variable("_".join(map(str, key)), low, high, kind)
        return self.variables[key]


def variables_and_rows(scope: Scope) -> int:
    """Roughly. The rules can only lower it."""
    served = scope.may_serve.sum(axis=0).astype(float)
    rates = {(v.speed, v.distance_cost) for v in scope.vehicles}
    return int(3 * len(rates) * len(scope.stops) ** 2 + (served**2).sum() / 2)


def require_room(scope: Scope) -> None:
    if (size := variables_and_rows(scope)) > MOST_VARIABLES_AND_ROWS:
        raise ModelTooLargeError(
            f"The precedence model would have about {size:,} variables and rows; the limit is "
            f"{MOST_VARIABLES_AND_ROWS:,}. Use fewer requests, or the method alns or sectors."
        )

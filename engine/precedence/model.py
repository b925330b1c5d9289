"""The variables of the precedence model, with the letters of Dondo et al. (2008).

One variable is ours: W_rr' = 1 if two requests share a vehicle. It replaces the paper's
Y_rv + Y_r'v - 1, so a pair of stops needs its constraints once, and not once for each vehicle.
"""

import math
from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import pulp

from engine.errors import ModelTooLargeError
from engine.formulations.linear import Constraint, Linear, total
from engine.formulations.model import ITEMS_PER_CLOCK_CHECK, Key
from engine.formulations.size_limit import MAX_MODEL_SIZE
from engine.precedence.big_m import BigMConstraint
from engine.precedence.data import PrecedenceData
from engine.runtime.clock import Clock
from engine.solvers.solver import SolverTask, Values

MAX_UNSCALED = 1e4
"""Solvers work with fixed tolerances, so larger times, costs and loads get larger units."""
MIN_M = 3e-6
"""A constraint that cannot be violated by more than this is left out, because solvers cannot tell
such a violation from a rounding error."""
ALWAYS = Linear({})
"""The switch of a constraint that always holds."""


class OrderedPair(NamedTuple):
    """The case that stop j comes after stop i, on a vehicle with this speed and cost per distance.

    Dondo (5), (8), (14) and (15) each have one constraint for each such case. The paper prints
    the two orders of a pair separately, as (5a) and (5b) for example.
    """

    i: int
    j: int
    speed: float
    distance_cost: float
    switch: Linear
    """(1 - S_ij) + (1 - W_rr'), which is 0 in this case and at least 1 otherwise. A part whose
    value is known is left out, which gives Dondo (8c) and (25)-(28)."""
    name: str


class PrecedenceModel:
    """A PuLP problem with the binary variables. `constraints.build` adds everything else."""

    def __init__(self, data: PrecedenceData) -> None:
        require_within_size_limit(data)
        self.data = data
        self.instance = data.instance
        self.problem = pulp.LpProblem("dondo", pulp.LpMinimize)
        self.variables: dict[Key, pulp.LpVariable] = {}
        self._by_name: dict[str, pulp.LpVariable] = {}
        self._constraint_count = 0
        self.time_origin = float(data.earliest[list(self.instance.depots)].min())
        """The model counts time from here, when the first depot opens."""
        self.units: dict[str, float] = {}
        """For each letter, the amount in the instance that a value of 1 stands for."""
        self.vehicles = np.flatnonzero(data.may_serve.any(axis=0)).tolist()
        """The vehicles that may serve at least one request."""
        self.rates = list(dict.fromkeys((v.speed, v.distance_cost) for v in data.vehicles))
        """The distinct pairs of speed and cost per distance in the fleet."""

        self.X = {
            (v, p): self._binary("X", v, p) for v in self.vehicles for p in data.vehicles[v].depots
        }
        """X_vp = 1 if vehicle v is based at depot p."""
        self.Y = {(r, v): self._binary("Y", r, v) for r, v in np.argwhere(data.may_serve).tolist()}
        """Y_rv = 1 if vehicle v serves request r."""
        self.S: dict[tuple[int, int], Linear] = {}
        """S_ij = 1 if stop i comes before stop j. It exists for i < j, if the order is open."""
        self.ordered_pairs = list(self._add_order_variables())

    def continuous(self, letter: str, index: int, low: float, high: float) -> Linear:
        """Add a continuous variable with these bounds."""
        return self._variable((letter, index), float(low), float(high), pulp.LpContinuous)

    def choose_unit(self, largest: float, *letters: str) -> float:
        """Return a power of ten as the unit of these variables, given their largest value."""
        unit = 10.0 ** math.ceil(math.log10(max(1.0, largest / MAX_UNSCALED)))
        self.units |= dict.fromkeys(letters, unit)
        return unit

    def used(self, v: int) -> Linear:
        """Return the sum of X_vp over the depots p, which is 1 if vehicle v is used."""
        return total(self.X[v, p] for p in self.data.vehicles[v].depots)

    def possible_stops(self, v: int) -> Iterator[tuple[int, int]]:
        """Yield (r, i) for each stop i of each request r that vehicle v may serve."""
        for r in self.data.requests_for(v):
            for i in self.data.requests[r].stops:
                yield r, i

    def task(self, clock: Clock, start: Values | None, seed: int) -> SolverTask:
        """Return the model as a task for a solver.

        The solver branches on the assignments first, because the order of two stops has no effect
        until they share a vehicle.
        """
        first = [variable.name for variable in (*self.Y.values(), *self.X.values())]
        return SolverTask(self.problem, clock, start, seed, branch_first=first, plain_cbc=True)

    def add(self, name: str, constraint: Constraint) -> None:
        """Add a constraint. Raises Interrupted soon after the run's time is over."""
        self._add_to_problem(name, constraint.to_pulp(self._by_name))

    def add_big_m(self, name: str, constraint: BigMConstraint) -> None:
        """Add `left >= right - M * switch`, with the smallest valid M.

        That M is the largest violation of `left >= right` within the bounds of its variables. If
        they allow no violation, the constraint is left out. The paper's M_C is too small.
        """
        terms, switch = constraint.difference.terms, constraint.switch
        bound = -constraint.difference.constant
        left = pulp.LpAffineExpression()
        lowest_terms = []
        for term, weight in terms.items():
            x = self._by_name[term]
            left[x] = weight
            lowest_terms.append(weight * (x.lowBound if weight > 0 else x.upBound))
        M = bound - sum(lowest_terms)
        if M > MIN_M:
            for term, weight in switch.terms.items():
                left[self._by_name[term]] = terms.get(term, 0) + M * weight
            left.constant = M * switch.constant - bound
            self._add_to_problem(name, pulp.LpConstraint(left, pulp.LpConstraintGE))

    def add_unless_implied(self, name: str, inequality: Constraint) -> None:
        """Add an inequality, unless the bounds of its variables already imply it."""
        difference = inequality.expression
        if inequality.sense == pulp.LpConstraintLE:
            difference = -difference
        self.add_big_m(name, BigMConstraint(difference, ALWAYS))

    def _add_order_variables(self) -> Iterator[OrderedPair]:
        """Add S and W, and yield each way in which two stops can follow each other on a tour."""
        requests = self.data.requests
        R = range(len(requests))
        for r, s in [*((r, r) for r in R), *combinations(R, 2)]:
            vehicle_switches = list(self._vehicle_switches(r, s))
            if not vehicle_switches:
                continue
            if r == s:
                stop_pairs = list(combinations(requests[r].stops, 2))
            else:
                stop_pairs = list(product(requests[r].stops, requests[s].stops))
            for pair in stop_pairs:
                for i, j, order_switch in self._order_switches(min(pair), max(pair)):
                    for g, vehicle_switch in vehicle_switches:
                        speed, distance_cost = self.rates[g]
                        name = f"{i}_{j}_{g}" if len(self.rates) > 1 else f"{i}_{j}"
                        switch = order_switch + vehicle_switch
                        yield OrderedPair(i, j, speed, distance_cost, switch, name)

    def _vehicle_switches(self, r: int, s: int) -> Iterator[tuple[int, Linear]]:
        """Yield (g, switch). The switch is 0 if a vehicle with `rates[g]` serves both requests."""
        data, Y = self.data, self.Y
        shared = data.shared_vehicles(r, s)
        for g, rates in enumerate(self.rates):
            V = [
                v
                for v in shared
                if (data.vehicles[v].speed, data.vehicles[v].distance_cost) == rates
            ]
            if not V:
                continue
            if r == s and shared == V:
                yield g, ALWAYS
            elif r == s:
                yield g, 1 - total(Y[r, v] for v in V)
            elif len(V) == 1:
                # This is the paper's 2 - Y_rv - Y_r'v. Y is 1 for a request with no other vehicle.
                undecided = [q for q in (r, s) if data.may_serve[q].sum() > 1]
                yield g, total(1 - Y[q, V[0]] for q in undecided)
            else:
                W = self._binary("W", r, s, g)
                for v in V:
                    self.add(f"together_{r}_{s}_{v}", Y[r, v] + Y[s, v] - W <= 1)  # Ours
                yield g, 1 - W

    def _order_switches(self, i: int, j: int) -> list[tuple[int, int, Linear]]:
        """Return each possible order of two stops i < j, with a switch that is 0 in that order."""
        if self.data.before[i, j]:
            return [(i, j, ALWAYS)]
        if self.data.before[j, i]:
            return [(j, i, ALWAYS)]
        S = self.S[i, j] = self._binary("S", i, j)
        return [(i, j, 1 - S), (j, i, S)]

    def _add_to_problem(self, name: str, constraint: pulp.LpConstraint) -> None:
        if self._constraint_count % ITEMS_PER_CLOCK_CHECK == 0:
            self.data.clock.check()
        self._constraint_count += 1
        self.problem.addConstraint(constraint, name)

    def _binary(self, letter: str, *indices: int) -> Linear:
        return self._variable((letter, *indices), 0, 1, pulp.LpBinary)

    def _variable(self, key: Key, low: float, high: float, kind: str) -> Linear:
        name = "_".join(map(str, key))
        self.variables[key] = self._by_name[name] = self.problem.add_variable(name, low, high, kind)
        return Linear({name: 1})


def estimate_size(data: PrecedenceData) -> int:
    """Estimate the number of variables and constraints. Preprocessing can only lower it."""
    served = data.may_serve.sum(axis=0).astype(float)
    rates = {(v.speed, v.distance_cost) for v in data.vehicles}
    return int(3 * len(rates) * len(data.stops) ** 2 + (served**2).sum() / 2)


def require_within_size_limit(data: PrecedenceData) -> None:
    """Raise ModelTooLargeError if the model would have too many variables and constraints."""
    size = estimate_size(data)
    if size > MAX_MODEL_SIZE:
        raise ModelTooLargeError(
            f"The precedence model would have about {size:,} variables and constraints; the limit "
            f"is {MAX_MODEL_SIZE:,}. Use fewer requests, or the method alns or sectors."
        )

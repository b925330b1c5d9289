"""The cutting-plane loop at the root: solve the LP relaxation, add violated cuts, and repeat."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pulp

from engine.cuts.column_map import ColumnMap
from engine.cuts.cut import Cut, CutFamily
from engine.cuts.point import Point
from engine.cuts.separator import Separator, ViolatedCut
from engine.formulations.model import Model
from engine.problem.network import Floats
from engine.runs.events import CutRecord
from engine.runs.family_statistics import FamilyStatistics
from engine.solvers.relaxation import Relaxation

MAX_CUT_AGE = 3
"""A cut that has been slack for this many rounds in a row leaves the LP. It may be found again."""
TAILING_OFF_ROUNDS = 2
"""The loop ends when this many rounds together raise the bound by less than both shares below."""
TAILING_OFF_SHARE_OF_GAIN = 0.015
"""A share of the gain in the bound from all rounds so far."""
TAILING_OFF_SHARE_OF_DISTANCE = 0.008
"""A share of the bound without the fixed costs of the vehicles."""
MIN_ROUNDS = 6
"""Tailing off is not tested before this round. The first cuts may only move the relaxation to
another optimal solution, without raising the bound."""
MAX_SINGLE_CUTS = 200
"""A loop that adds one cut in each round ends after this many."""


@dataclass(frozen=True)
class Round:
    """The optimal value and solution of the relaxation after one round of cuts."""

    bound: float
    point: Point
    cuts: tuple[CutRecord, ...]
    """The cuts that this round added."""
    number: int | None
    """Round 0 is the model's own relaxation. Earlier rounds, which are still adding the model's
    lazy constraints, have None."""


class RootLoop:
    """The cutting-plane loop of one model, with its LP and its cut pool.

    `families` are the optional cut families. The cuts of the `built_in` families are constraints
    of the model, which are added lazily. With `single`, each round adds one cut and no cut is
    dropped, which is slow but easy to follow.
    """

    def __init__(
        self,
        model: Model,
        families: Sequence[CutFamily],
        built_in: Sequence[CutFamily] = (),
        family_statistics: FamilyStatistics | None = None,
        *,
        single: bool = False,
    ) -> None:
        self._model = model
        self._built_in = built_in
        self._families = [*built_in, *families] if families else []
        self._single = single
        self._may_drop_cuts = not single
        if families or built_in:
            model.name_flows()
        self._column_map = ColumnMap(model)
        self._separator = Separator(
            self._column_map, family_statistics or FamilyStatistics(), at_root=True
        )
        self._lp = Relaxation(model.problem, model.graph.clock)
        self._cut_pool: list[ViolatedCut] = []
        self._cut_ages = np.zeros(0, np.int64)
        self._bound = 0.0
        self._reduced_costs = np.zeros(len(self._column_map.names))
        self._solution = np.zeros(len(self._column_map.names))
        self.infeasible = False
        """Whether the relaxation has turned out to have no solution."""

    def rounds(self) -> Iterator[Round]:
        """Run the loop, and yield each solution of the relaxation. The caller may stop early.

        It ends when no violated cut is found, the bound tails off, or the LP becomes infeasible.
        """
        bounds: list[float] = []  # The bound of each numbered round.
        records: tuple[CutRecord, ...] = ()
        separate = self._separator.separate_one if self._single else self._separator.separate
        while (solution := self._solve()) is not None:
            values, point = solution

            # Before round 0, add the model's lazy constraints until the point satisfies them.
            if not bounds:
                found = self._separator.separate(self._built_in, values, point)
                if found:
                    yield Round(self._bound, point, records, None)
                    records = self._separator.records(found)
                    self._add(found)
                    continue

            yield Round(self._bound, point, records, len(bounds))
            bounds.append(self._bound)
            if self._is_tailing_off(bounds, point):
                return
            found = separate(self._families, values, point)
            if not found:
                return
            records = self._separator.records(found, point)
            self._add(found)

    def impose(self, cut: Cut) -> Round | None:
        """Add a valid cut permanently, and solve again with the model's lazy constraints.

        Return None if the relaxation becomes infeasible. `Model.name_flows` must have been called
        before this loop was made.
        """
        self._may_drop_cuts = False
        self._add([ViolatedCut("", cut, self._column_map.row(cut), 0.0)])
        while (solution := self._solve()) is not None:
            values, point = solution
            found = self._separator.separate(self._built_in, values, point)
            if not found:
                return Round(self._bound, point, (), None)
            self._add(found)
        return None

    @property
    def solution(self) -> Floats:
        """The value of each column in the last solution of the relaxation."""
        return self._solution

    @property
    def cut_pool(self) -> list[ViolatedCut]:
        """The cuts that are now in the LP, in the order of their addition."""
        return list(self._cut_pool)

    @property
    def binding_cuts(self) -> list[ViolatedCut]:
        """The cuts of the pool that are not slack in the last solution of the relaxation."""
        return [cut for cut, age in zip(self._cut_pool, self._cut_ages, strict=True) if age == 0]

    def keep_cuts(self) -> None:
        """Add the binding cuts to the model itself, in the form in which the papers write them."""
        for number, found in enumerate(self.binding_cuts):
            name = f"{found.family.replace('-', '_')}_cut_{number}"
            self._model.add(name, found.cut.row(self._model))

    def fix_by_reduced_cost(self, objective: float) -> None:
        """Apply reduced-cost fixing, given the objective value of the incumbent.

        A binary variable is fixed at 0 if its reduced cost exceeds the gap between the bound and
        the incumbent. Every solution that costs no more than the incumbent stays in the model.
        """
        gap = objective * (1 + 1e-5) + 1e-4 - self._bound
        model = self._model
        for column in np.flatnonzero(self._reduced_costs > gap).tolist():
            variable = model[model.keys[self._column_map.names[column]]]
            if variable.cat == pulp.LpInteger:
                variable.upBound = 0

    def _solve(self) -> tuple[Floats, Point] | None:
        """Solve the LP. Return its solution by column and as a point, or None if it has none."""
        bound = self._lp.solve()
        if bound is None:
            self.infeasible = True
            return None
        values = self._solution = self._lp.solution()
        has_risen = bound > self._bound + 1e-9
        self._bound = bound
        self._reduced_costs = self._lp.reduced_costs()
        # If cuts were dropped while the bound stays the same, the loop could cycle.
        self._age_cuts(may_drop=has_risen and self._may_drop_cuts)
        return values, self._column_map.point(values)

    def _add(self, found: Sequence[ViolatedCut]) -> None:
        self._lp.add_cuts([each.row for each in found])
        self._cut_pool += found
        self._cut_ages = np.concatenate((self._cut_ages, np.zeros(len(found), np.int64)))

    def _is_tailing_off(self, bounds: Sequence[float], point: Point) -> bool:
        """Return whether further rounds are not worth their time."""
        if self._single:
            return len(bounds) > MAX_SINGLE_CUTS
        if len(bounds) <= MIN_ROUNDS or point.is_integer:
            return False
        net = point.graph.net
        fixed_costs = net.cost[net.start, net.end] * point.x[net.start].sum()
        min_gain = min(
            TAILING_OFF_SHARE_OF_GAIN * (bounds[-1] - bounds[0]),
            TAILING_OFF_SHARE_OF_DISTANCE * (bounds[-1] - fixed_costs),
        )
        recent_gain = bounds[-1] - bounds[-1 - TAILING_OFF_ROUNDS]
        return bool(recent_gain <= min_gain + 1e-9)

    def _age_cuts(self, *, may_drop: bool) -> None:
        """Count how many rounds in a row each cut has been slack, and drop old cuts if allowed."""
        self._cut_ages = np.where(self._lp.slack_cuts(), self._cut_ages + 1, 0)
        stays = np.ones(len(self._cut_ages), dtype=bool)
        if may_drop:
            stays = self._cut_ages < MAX_CUT_AGE
        self._lp.keep_cuts(stays)
        self._cut_pool = [cut for cut, kept in zip(self._cut_pool, stays, strict=True) if kept]
        self._cut_ages = self._cut_ages[stays]

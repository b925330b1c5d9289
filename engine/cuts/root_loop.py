"""The cutting-plane loop: solve the relaxation, separate, add the violated cuts, and again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pulp

from engine.cuts.cut import Cut, Family
from engine.cuts.layout import Layout
from engine.cuts.point import Point
from engine.cuts.separator import Found, Separator
from engine.formulations.model import Model
from engine.problem.network import Floats
from engine.runs.events import CutRecord
from engine.runs.tally import Tally
from engine.solvers.relaxation import Relaxation

IDLE_ROUNDS = 3
"""A cut that has been slack for this many rounds leaves the LP. It may be found again."""
TAIL_ROUNDS, TAIL_OF_GAIN, TAIL_OF_DISTANCE = 2, 0.015, 0.008
"""The loop ends once that many rounds together have raised the bound by less than this share of
what all the rounds have, and by less than this share of the distance."""
FEWEST_ROUNDS = 6
"""The first cuts may only move the relaxation to another optimum, so tailing off waits."""
MOST_SINGLE_CUTS = 200


@dataclass(frozen=True)
class Round:
    bound: float
    point: Point
    cuts: tuple[CutRecord, ...]
    """What was added to get here."""
    number: int | None
    """0 for the model's own relaxation. None before that, while its own rows are being found."""


class RootLoop:
    """`own` are the families whose rows belong to the model, and `families` the optional ones.

    With `single`, each round adds one cut, and none is ever dropped: slow, but easy to follow.
    """

    def __init__(
        self,
        model: Model,
        families: Sequence[Family],
        own: Sequence[Family] = (),
        tally: Tally | None = None,
        *,
        single: bool = False,
    ) -> None:
        self._single, self._may_drop = single, not single
        self._model, self._own, self._families = model, own, [*own, *families] if families else []
        if families or own:
            model.name_flows()
        self._separator = Separator(Layout(model), tally or Tally(), at_root=True)
        self._lp = Relaxation(model.problem, model.graph.clock)
        self._pool: list[Found] = []
        self._idle = np.zeros(0, np.int64)
        self._bound, self._reduced_costs = 0.0, np.zeros(len(self._separator.layout.names))
        self.infeasible = False

    def rounds(self) -> Iterator[Round]:
        """The caller may stop early."""
        bounds: list[float] = []
        records: tuple[CutRecord, ...] = ()
        separate = self._separator.separate_one if self._single else self._separator.separate
        while (solved := self._solve()) is not None:
            values, point = solved
            found = [] if bounds else self._separator.separate(self._own, values, point)
            yield Round(self._bound, point, records, None if found else len(bounds))
            if not found:
                bounds.append(self._bound)
                if self._is_tailing_off(bounds, point):
                    return
                if not (found := separate(self._families, values, point)):
                    return
            records = self._separator.records(found, point if bounds else None)
            self._add(found)

    def impose(self, cut: Cut) -> Round | None:
        """Add a valid cut for good, and then the model's own rows. None if no point is left.

        The model must have named its flows before this loop was made.
        """
        self._may_drop = False
        self._add([Found("", cut, self._separator.layout.row(cut), 0.0)])
        while (solved := self._solve()) is not None:
            if not (found := self._separator.separate(self._own, *solved)):
                return Round(self._bound, solved[1], (), None)
            self._add(found)
        return None

    @property
    def binding_cuts(self) -> list[Found]:
        """Those that hold the last relaxation where it is."""
        return [found for found, idle in zip(self._pool, self._idle, strict=True) if idle == 0]

    def keep_cuts(self) -> None:
        """Add the binding cuts to the model itself, as the papers write them."""
        for number, found in enumerate(self.binding_cuts):
            name = f"{found.family.replace('-', '_')}_cut_{number}"
            self._model.add(name, found.cut.row(self._model))

    def fix_dear_variables(self, objective: float) -> None:
        """Fix at 0 the binaries whose reduced cost alone would lift the bound above a known plan.

        Every solution that is no dearer than that plan stays in the model.
        """
        room = objective * (1 + 1e-5) + 1e-4 - self._bound
        model, names = self._model, self._separator.layout.names
        for column in np.flatnonzero(self._reduced_costs > room).tolist():
            if (variable := model[model.keys[names[column]]]).cat == pulp.LpInteger:
                variable.upBound = 0

    def _solve(self) -> tuple[Floats, Point] | None:
        if (bound := self._lp.solve()) is None:
            self.infeasible = True
            return None
        values, has_risen = self._lp.solution(), bound > self._bound + 1e-9
        self._bound, self._reduced_costs = bound, self._lp.reduced_costs()
        self._age_cuts(may_drop=has_risen and self._may_drop)
        return values, self._separator.layout.point(values)

    def _add(self, found: Sequence[Found]) -> None:
        self._lp.add_cuts([each.row for each in found])
        self._pool += found
        self._idle = np.concatenate((self._idle, np.zeros(len(found), np.int64)))

    def _is_tailing_off(self, bounds: Sequence[float], point: Point) -> bool:
        if self._single:
            return len(bounds) > MOST_SINGLE_CUTS
        if len(bounds) <= FEWEST_ROUNDS or point.is_integer:
            return False
        net = point.graph.net
        distance = bounds[-1] - net.cost[net.start, net.end] * point.x[net.start].sum()
        enough = min(TAIL_OF_GAIN * (bounds[-1] - bounds[0]), TAIL_OF_DISTANCE * distance)
        return bool(bounds[-1] - bounds[-1 - TAIL_ROUNDS] <= enough + 1e-9)

    def _age_cuts(self, *, may_drop: bool) -> None:
        """Dropping cuts while the bound stands still could go round in circles."""
        self._idle = np.where(self._lp.slack_cuts(), self._idle + 1, 0)
        stays = (self._idle < IDLE_ROUNDS) | (not may_drop)
        self._lp.keep_cuts(stays)
        self._pool = [found for found, kept in zip(self._pool, stays, strict=True) if kept]
        self._idle = self._idle[stays]

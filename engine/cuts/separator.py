"""One round of separation: call the families' routines, and select the most violated cuts."""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.cuts.column_map import ColumnMap
from engine.cuts.cut import Cut, CutFamily
from engine.cuts.point import MIN_VIOLATION, Point
from engine.problem.network import Floats
from engine.runs.events import CutRecord
from engine.runs.family_statistics import FamilyStatistics
from engine.solvers.solver import SparseRow

MIN_USEFUL_CUTS_AT_ROOT = 4
MIN_USEFUL_CUTS_IN_TREE = 1
"""A family that finds fewer cuts than this in a round is called less often."""
MAX_BACKOFF_ROUNDS_AT_ROOT = 4
MAX_BACKOFF_ROUNDS_IN_TREE = 40
"""Every family is still called at least once in this many rounds."""


class ViolatedCut(NamedTuple):
    """A cut that a point violates, with the name of its family and its row for the solver."""

    family: str
    cut: Cut
    row: SparseRow
    violation: float


class Separator:
    """Runs the separation routines round after round, and records their calls, cuts and time.

    A family that keeps finding few cuts backs off: the interval between its calls about doubles
    each time, up to a limit. In the methods, `values` and `point` are the same solution, by column
    and by arc.
    """

    def __init__(
        self, column_map: ColumnMap, family_statistics: FamilyStatistics, *, at_root: bool
    ) -> None:
        self._column_map = column_map
        self._statistics = family_statistics
        self._at_root = at_root
        if at_root:
            self._min_useful_cuts = MIN_USEFUL_CUTS_AT_ROOT
            self._max_backoff = MAX_BACKOFF_ROUNDS_AT_ROOT
            self._cut_counts = family_statistics.root_cuts
        else:
            self._min_useful_cuts = MIN_USEFUL_CUTS_IN_TREE
            self._max_backoff = MAX_BACKOFF_ROUNDS_IN_TREE
            self._cut_counts = family_statistics.search_cuts
        self._round = 0
        self._backoff: Counter[str] = Counter()
        self._next_round: Counter[str] = Counter()

    def separate(
        self, families: Sequence[CutFamily], values: Floats, point: Point
    ) -> list[ViolatedCut]:
        """Run one round, and return the most violated cuts of each family that is due.

        If two families find the same cut, the earlier one is credited with it. At the root, an
        empty list means that every family was called, including those that had backed off.
        """
        self._round += 1
        seen: set[bytes] = set()
        due = [family for family in families if self._next_round[family.name] <= self._round]
        skipped = [family for family in families if self._next_round[family.name] > self._round]
        found = self._run_families(due, values, point, seen, point.max_cuts)
        if not found and self._at_root:
            found = self._run_families(skipped, values, point, seen, point.max_cuts)
        return found

    def separate_one(
        self, families: Sequence[CutFamily], values: Floats, point: Point
    ) -> list[ViolatedCut]:
        """Return only the most violated cut of the first family that has any."""
        for family in families:
            if found := self._run_families([family], values, point, set(), max_cuts=1):
                return found
        return []

    def _run_families(
        self,
        families: Sequence[CutFamily],
        values: Floats,
        point: Point,
        seen: set[bytes],
        max_cuts: int,
    ) -> list[ViolatedCut]:
        """Return up to `max_cuts` new cuts of each family, and set when each is next due."""
        found: list[ViolatedCut] = []
        for family in families:
            point.graph.clock.check()
            name = family.name
            started = time.perf_counter()
            cuts = ((name, cut) for cut in family.separate(point))
            selected = self.select_violated(cuts, values, seen, max_cuts)
            if len(selected) >= self._min_useful_cuts:
                self._backoff[name] = 0
            else:
                self._backoff[name] = min(2 * self._backoff[name] + 1, self._max_backoff)
            self._next_round[name] = self._round + self._backoff[name]
            self._statistics.calls[name] += 1
            self._statistics.seconds[name] += time.perf_counter() - started
            found += selected
        return found

    def select_violated(
        self, cuts: Iterable[tuple[str, Cut]], values: Floats, seen: set[bytes], max_cuts: int
    ) -> list[ViolatedCut]:
        """Return the most violated cuts whose rows are not in `seen`, and add their rows to it.

        Each cut comes with the name of its family, and counts in that family's statistics.
        """
        violated: dict[bytes, ViolatedCut] = {}
        for family, cut in cuts:
            row = self._column_map.row(cut)
            violation = float(values[row.columns] @ row.values) - row.limit
            if violation >= MIN_VIOLATION:
                key = row.key
                if key not in seen:
                    violated.setdefault(key, ViolatedCut(family, cut, row, violation))
        best = sorted(violated, key=lambda key: -round(violated[key].violation, 9))[:max_cuts]
        seen.update(best)
        self._cut_counts.update(violated[key].family for key in best)
        return [violated[key] for key in best]

    def records(
        self, found: Iterable[ViolatedCut], point: Point | None = None
    ) -> tuple[CutRecord, ...]:
        """Return what a run stores about these cuts. With a point, that includes their terms."""
        graph = self._column_map.model.graph
        return tuple(each.cut.record(each.family, graph, each.violation, point) for each in found)

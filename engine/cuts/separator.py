"""One round of separation: what the families find at a point, sifted, and what it cost them."""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.cuts.cut import Cut, Family
from engine.cuts.layout import Layout
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.problem.network import Floats
from engine.runs.events import CutRecord
from engine.runs.tally import Tally
from engine.solvers.solver import Row

ROOT_REST, TREE_REST = 4, 40
"""A family that keeps finding little is asked ever less often, but once in so many rounds."""
PLENTY = 4
"""At the root, fewer cuts than this are little. In the tree, only none are."""


class Found(NamedTuple):
    family: str
    cut: Cut
    row: Row
    violation: float


class Separator:
    def __init__(self, layout: Layout, tally: Tally, *, at_root: bool) -> None:
        self.layout, self._tally = layout, tally
        self._at_root, self._round = at_root, 0
        self._longest_rest = ROOT_REST if at_root else TREE_REST
        self._plenty = PLENTY if at_root else 1
        self._rest: Counter[str] = Counter()
        self._due: Counter[str] = Counter()
        self._counts = tally.root_cuts if at_root else tally.search_cuts

    def separate(self, families: Sequence[Family], values: Floats, point: Point) -> list[Found]:
        """When two families find the same row, the earlier one is credited with it.

        At the root, an empty answer means that every family was asked, resting or not.
        """
        self._round += 1
        seen: set[bytes] = set()
        resting = [family for family in families if self._due[family.name] > self._round]
        found = self._ask([f for f in families if f not in resting], values, point, seen)
        return found or self._ask(resting if self._at_root else (), values, point, seen)

    def separate_one(self, families: Sequence[Family], values: Floats, point: Point) -> list[Found]:
        """The most violated cut of the first family that has any."""
        answers = (self._ask([family], values, point, set(), quota=1) for family in families)
        return next(filter(None, answers), [])

    def _ask(
        self,
        families: Sequence[Family],
        values: Floats,
        point: Point,
        seen: set[bytes],
        quota: int | None = None,
    ) -> list[Found]:
        found: list[Found] = []
        for family in families:
            point.graph.clock.check()
            began, name = time.perf_counter(), family.name
            cuts = ((name, cut) for cut in family.separate(point))
            new = self.sift(cuts, values, seen, quota or point.quota)
            self._rest[name] = (
                0 if len(new) >= self._plenty else min(2 * self._rest[name] + 1, self._longest_rest)
            )
            self._due[name] = self._round + self._rest[name]
            self._tally.calls[name] += 1
            self._tally.seconds[name] += time.perf_counter() - began
            found += new
        return found

    def sift(
        self, cuts: Iterable[tuple[str, Cut]], values: Floats, seen: set[bytes], quota: int
    ) -> list[Found]:
        """The most violated of those that are not yet `seen`."""
        new: dict[bytes, Found] = {}
        for family, cut in cuts:
            row = self.layout.row(cut)
            violation = float(values[row.columns] @ row.values) - row.limit
            if violation >= LEAST_VIOLATION and (key := row.key) not in seen:
                new.setdefault(key, Found(family, cut, row, violation))
        best = sorted(new, key=lambda key: -round(new[key].violation, 9))[:quota]
        seen.update(best)
        self._counts.update(new[key].family for key in best)
        return [new[key] for key in best]

    def records(self, found: Iterable[Found], point: Point | None = None) -> tuple[CutRecord, ...]:
        graph = self.layout.model.graph
        return tuple(each.cut.record(each.family, graph, each.violation, point) for each in found)

"""What preprocessing did to each arc, time window and pair of requests of an instance, and why.

A mixed fleet is treated as if every vehicle were the largest, so that no dummy stop appears.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.precedence.data import PrecedenceData
from engine.precedence.rules import preprocess
from engine.preprocess.graph import NO_ROAD, Incompatibility, Tightening
from engine.preprocess.preprocessor import preprocess_graph
from engine.problem.instance import Instance, Location
from engine.problem.network import Arc, Ints
from engine.runs.events import RuleEffect
from engine.runtime.clock import Clock
from engine.transform.graphs import plain_graph

KEPT = -1
"""The status of an arc that no rule removed."""
NO_ARC = -2
"""The status of a pair of stops that had no arc to begin with."""
Window = tuple[float, float]


@dataclass(frozen=True, eq=False)
class PreprocessingReport:
    """The changes that the preprocessing rules made to an instance."""

    stops: tuple[int, ...]
    """The depot and then the other stops, in the order of the rows and columns of `arc_status`."""
    arc_status: Ints
    """For each arc, the position in `effects` of the rule that removed it, or KEPT, or NO_ARC."""
    effects: tuple[RuleEffect, ...]
    windows: dict[int, tuple[Window, Window]]
    """The window of each stop before and after the rules. A window without an end is shown as
    ending at a time that no schedule needs to pass."""
    tightenings: tuple[Tightening, ...]
    incompatibilities: tuple[Incompatibility, ...]

    @property
    def arcs_before(self) -> int:
        """The number of arcs before preprocessing."""
        return int((self.arc_status != NO_ARC).sum())

    @property
    def arcs_left(self) -> list[Arc]:
        """The arcs that no rule removed, in stop numbers."""
        return [
            (self.stops[i], self.stops[j]) for i, j in np.argwhere(self.arc_status == KEPT).tolist()
        ]


def preprocessing_report(
    instance: Instance, rules: Sequence[str], clock: Clock
) -> PreprocessingReport:
    """Apply these rules to the graph of the arc formulations, and report what they did."""
    graph = plain_graph(instance, clock)
    status = np.where(graph.allowed, KEPT, NO_ARC)
    effects = preprocess_graph(graph, rules)
    applied_rules = [effect.rule for effect in effects]
    for removal in graph.removals:
        if removal.rule != NO_ROAD:
            status[removal.arcs] = applied_rules.index(removal.rule)
    windows = {}
    for k in graph.stops:
        initial_end = float(graph.original_net.latest[k])
        windows[k] = _before_and_after(instance.locations[k], graph.window(k), initial_end)
    return PreprocessingReport(
        (graph.start, *graph.stops),
        status[np.ix_([graph.start, *graph.stops], [graph.end, *graph.stops])],
        effects,
        windows,
        tuple(graph.tightenings),
        tuple(graph.incompatibilities),
    )


def precedence_preprocessing_report(
    instance: Instance, rules: Sequence[str], clock: Clock
) -> PreprocessingReport:
    """Apply these rules of the precedence model, and report what they did. It has no arcs."""
    data = PrecedenceData(instance, clock)
    initial_ends = data.latest.tolist()
    effects = preprocess(data, rules)
    after = list(zip(data.earliest.tolist(), data.latest.tolist(), strict=True))
    windows = {
        k: _before_and_after(instance.locations[k], after[k], initial_ends[k]) for k in data.stops
    }
    return PreprocessingReport(
        (),
        np.zeros((0, 0), np.int64),
        effects,
        windows,
        tuple(data.tightenings),
        tuple(data.incompatibilities),
    )


def _before_and_after(
    location: Location, after: Window, initial_end: float
) -> tuple[Window, Window]:
    """Return a stop's window as the instance states it, and as the rules left it.

    Before any rule runs, a very wide window is cut off at `initial_end`, which no schedule needs to
    pass. No rule is responsible for that, so it is not shown as a change.
    """
    stated_end = initial_end if location.latest == math.inf else location.latest
    opens = max(after[0], location.earliest)
    closes = stated_end if after[1] == initial_end else after[1]
    return (location.earliest, stated_end), (opens, closes)

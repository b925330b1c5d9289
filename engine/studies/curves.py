"""Solved-over-time curves, and the performance profiles of Dolan and Moré (2002)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.registry.entry import Entry, registry
from engine.runs.result import OPTIMALITY_GAP
from engine.studies.measures import Runs, has_best_plan, is_solved
from engine.studies.tables import StudyTables

MIN_SECONDS = 0.01
"""Shorter times are rounded up to this, since their ratios would be noise."""


@dataclass(frozen=True, kw_only=True)
class ProfileMetric(Entry):
    """A metric by which runs are compared, where less is better."""

    of: Callable[[Runs], pd.Series]
    """Returns the value for each run. It is missing for a run that did not reach the goal."""
    goal: str = ""
    """For a metric that is a time, the axis title that says what a run has achieved by then."""


def _inverse_bound(runs: Runs) -> pd.Series:
    return 1 / runs["root_bound"].where(runs["root_bound"] > 0)


EFFORTS = registry(
    [
        ProfileMetric(
            name="proof",
            title="Time to a proof",
            explanation="the fastest configuration's time to a proof",
            of=lambda runs: runs["seconds"].clip(lower=MIN_SECONDS).where(is_solved(runs)),
            goal="Runs solved",
        ),
        ProfileMetric(
            name="best-plan",
            title="Time to the best plan",
            explanation="the fastest configuration's time to the best known plan",
            of=lambda r: r["plan_seconds"].clip(lower=MIN_SECONDS).where(has_best_plan(r)),
            goal="Runs with the best known plan",
        ),
        ProfileMetric(
            name="nodes",
            title="Nodes to a proof",
            explanation="the fewest nodes to a proof",
            of=lambda runs: runs["nodes"].astype(float).clip(lower=1).where(is_solved(runs)),
        ),
        ProfileMetric(
            name="cost",
            title="Cost of the plan",
            explanation="the cheapest plan",
            of=lambda runs: runs["objective"].clip(lower=1e-9),
        ),
        ProfileMetric(
            name="bound",
            title="Root bound",
            explanation="the highest root bound",
            of=_inverse_bound,
        ),
    ]
)


@dataclass(frozen=True)
class Curves:
    """A rising step curve for each configuration. All begin and end at the same x."""

    caption: str
    x_title: str
    y_title: str
    y_max: float
    steps: dict[str, list[tuple[float, float]]]
    """The (x, y) points of each curve, by the name of its configuration."""

    @property
    def is_empty(self) -> bool:
        """Whether every curve stays at zero."""
        return not any(y for points in self.steps.values() for _, y in points)

    @property
    def log_ticks(self) -> list[float]:
        """Round values for a logarithmic x axis, or none if the range is too short for one."""
        (first, _), *_, (last, _) = next(iter(self.steps.values()))
        powers = range(math.floor(math.log10(first)), math.ceil(math.log10(last)) + 1)
        steps = (1, 2, 5) if len(powers) < 6 else (1,)
        if last > 4 * first:
            return [step * 10.0**power for power in powers for step in steps]
        return []

    @property
    def flat(self) -> pd.DataFrame:
        """The points of all the curves as one table."""
        rows = [(name, x, y) for name, points in self.steps.items() for x, y in points]
        return pd.DataFrame(rows, columns=["Configuration", self.x_title, self.y_title])


def solved_over_time(tables: StudyTables, metric: ProfileMetric) -> Curves:
    """Return how many of each configuration's runs had reached the goal by each time."""
    runs = tables.runs
    times = metric.of(runs)
    first = times.min() / 1.5 if times.notna().any() else MIN_SECONDS
    last = max([2 * first, *runs["seconds"]])
    count = len(runs) // len(tables.design.compared)
    steps = _steps(tables, times, first, last, 1)
    return Curves(f"{tables.design.title}: solved over time", "Seconds", metric.goal, count, steps)


def performance_profile(tables: StudyTables, metric: ProfileMetric) -> Curves:
    """Return the share of each configuration's runs that are within a factor of the best run."""
    runs = tables.runs
    values = metric.of(runs)
    ratios = values / values.groupby([runs["instance"], runs["seed"]]).transform("min")
    ratios = ratios.mask(ratios <= 1 + OPTIMALITY_GAP, 1.0)
    last = max([1.01, *ratios.dropna()]) ** 1.1
    count = max(1, len(runs) // len(tables.design.compared))
    return Curves(
        f"{tables.design.title}: performance profile",
        f"Within this factor of {metric.explanation}",
        "Share of the runs, %",
        100,
        _steps(tables, ratios, 1.0, last, 100 / count),
    )


def _steps(
    tables: StudyTables, values: pd.Series, first: float, last: float, height: float
) -> dict[str, list[tuple[float, float]]]:
    """Return each configuration's curve from `first` to `last`.

    It rises by `height` at each value.
    """
    steps = {}
    for config in tables.design.compared:
        sorted_values = np.sort(
            values[tables.runs["config"] == config.name].dropna().to_numpy(float)
        )
        x = np.unique([first, *sorted_values, last])
        y = height * np.searchsorted(sorted_values, x, side="right")
        steps[config.name] = list(zip(x.tolist(), y.tolist(), strict=True))
    return steps

"""The measures that a study's tables can show. Each one reduces a group of runs to a number.

The runs are rows of the run table, with three more columns. `best_known` is the cost of the
cheapest checked plan that any run found for the same problem. `solved_by_all` and `solved_by_none`
say whether every configuration, or none, solved it. No mean skips a run that lacks its value,
because that would favour the configuration that failed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from engine.methods.registry import METHODS
from engine.registry.entry import Entry, registry
from engine.runs.result import OPTIMALITY_GAP
from engine.runs.settings import Settings

Runs = pd.DataFrame
HEURISTICS = {name for name, method in METHODS.items() if method.is_heuristic}
MAY_GIVE_NO_BOUND = HEURISTICS | {name for name, method in METHODS.items() if method.is_automatic}
"""An automatic method gives no lower bound when it chooses a heuristic."""


@dataclass(frozen=True, kw_only=True)
class Measure(Entry):
    """A column of a study's tables. `of` computes it from a group of runs."""

    of: Callable[[Runs], float]
    decimals: int = 2


def is_solved(runs: Runs) -> pd.Series:
    """Return, for each run, whether it proved optimality or infeasibility."""
    return runs["status"].isin(("optimal", "infeasible"))


def has_best_plan(runs: Runs) -> pd.Series:
    """Return, for each run, whether its plan is as cheap as the best known one."""
    return runs["objective"] <= runs["best_known"] * (1 + OPTIMALITY_GAP)


def _mean(values: pd.Series) -> float:
    """Return the mean, which is NaN if any value is missing."""
    return float(values.astype(float).mean(skipna=False))


def _mean_unless_failed(runs: Runs, values: pd.Series) -> float:
    """Return the mean of the values, which is NaN if any of the runs failed."""
    return _mean(values.astype(float).mask(runs["ending"] == "failed"))


def _seconds(runs: Runs) -> float:
    return _mean_unless_failed(
        runs, runs["seconds"].mask(runs["ending"] == "memory-limit", runs["time_limit"])
    )


def _percent_below(high: pd.Series, low: pd.Series) -> pd.Series:
    """Return by what percentage of `high` the value `low` is smaller, and never less than 0."""
    return (100 * (high - low) / high).mask(high == 0, 0.0).clip(lower=0)


def _with_plans(runs: Runs) -> Runs:
    """Drop the runs on instances for which no run found a plan, since they have no gap."""
    return runs[runs["best_known"].notna()]


def _gap(bound: str) -> Callable[[Runs], float]:
    """Return a measure of the gap between the best known plan and the bound in this column."""

    def of(runs: Runs) -> float:
        runs = _with_plans(runs)
        if runs["method"].isin(MAY_GIVE_NO_BOUND).all() and runs[bound].isna().all():
            return float("nan")
        return _mean(_percent_below(runs["best_known"], runs[bound].fillna(0.0)))

    return of


def _plan_gap(runs: Runs) -> float:
    runs = _with_plans(runs)
    return _mean(_percent_below(runs["objective"], runs["best_known"]).fillna(100.0))


def _own_gap(runs: Runs) -> float:
    return _mean((100 * runs["gap"]).mask(is_solved(runs), 0.0).fillna(100.0))


def _best_of_seeds(runs: Runs) -> pd.Series:
    """Return, for each run, the lowest cost among these runs on the same instance."""
    return runs.groupby("instance")["objective"].transform("min")


def _measure(
    name: str, title: str, text: str, of: Callable[[Runs], float], decimals: int = 2
) -> Measure:
    return Measure(name=name, title=title, explanation=text, of=of, decimals=decimals)


# fmt: off
MEASURES = registry([
    _measure("solved", "Solved", "The runs that proved optimality or infeasibility.",
             lambda runs: is_solved(runs).sum(), 0),
    _measure("plans", "With a plan", "The runs that found any plan.",
             lambda runs: runs["objective"].notna().sum(), 0),
    _measure("best-found", "Best found", "The runs that found a best known plan.",
             lambda runs: has_best_plan(runs).sum(), 0),
    _measure("failed", "Failed", "The runs that failed, or were refused.",
             lambda runs: (runs["ending"] == "failed").sum(), 0),
    _measure("seconds", "Seconds",
             "The mean time. A run that ran out of memory counts as its time limit.", _seconds),
    _measure("seconds-by-all", "Seconds, solved by all",
             "The mean time on the instances that every configuration solved.",
             lambda runs: _seconds(runs[runs["solved_by_all"]])),
    _measure("nodes", "Nodes", "The mean number of tree nodes.",
             lambda runs: _mean_unless_failed(runs, runs["nodes"]), 0),
    _measure("lp-gap", "LP gap, %",
             "The gap from the LP bound to the best known plan. No bound counts as 100.",
             _gap("lp_bound")),
    _measure("root-gap", "Root gap, %",
             "The gap from the root bound to the best known plan. No bound counts as 100.",
             _gap("root_bound")),
    _measure("root-share", "Root bound, %",
             "The lower bound after the cuts, as a share of the cost of the best known plan.",
             lambda runs: 100 - _gap("root_bound")(runs)),
    _measure("gap", "Final gap, %",
             "The gap from the final bound to the best known plan. No bound counts as 100.",
             _gap("lower_bound")),
    _measure("open-gap", "Final gap, solved by none, %",
             "The final gap on the instances that no configuration solved.",
             lambda runs: _gap("lower_bound")(runs[runs["solved_by_none"]])),
    _measure("own-gap", "Own gap, %",
             "How far a run's bound lies below its own plan. Without both it is 100.", _own_gap),
    _measure("plan-gap", "Plan gap, %",
             "How far the best known plan lies below a run's own. No plan counts as 100.",
             _plan_gap),
    _measure("cost", "Mean cost", "The mean cost of the plans.",
             lambda runs: _mean(runs["objective"])),
    _measure("best-cost", "Best cost", "The cost with the best seed, averaged over instances.",
             lambda runs: _mean(_best_of_seeds(runs))),
    _measure("deviation", "Deviation, %", "How far a run's cost lies above that of its best seed.",
             lambda runs: _mean(100 * (runs["objective"] / _best_of_seeds(runs) - 1))),
    _measure("lp-bound", "LP bound", "The mean value of the relaxation.",
             lambda runs: _mean(runs["lp_bound"])),
    _measure("variables", "Variables", "The mean number of variables, before any cut.",
             lambda runs: _mean(runs["variables"]), 0),
    _measure("binaries", "Binaries", "The mean number of binary variables.",
             lambda runs: _mean(runs["binaries"]), 0),
    _measure("rows", "Rows", "The mean number of constraints, before any cut.",
             lambda runs: _mean(runs["rows"]), 0),
])
# fmt: on
AGAINST_BEST_KNOWN = {"lp-gap", "root-gap", "root-share", "gap", "open-gap", "plan-gap"}
"""The measures that leave out the instances without a best known plan."""


def default_measures(configurations: Sequence[Settings]) -> tuple[str, ...]:
    """Return the measures that suit these configurations, for a study that names none."""
    if all(settings.root_only for settings in configurations):
        return "lp-gap", "root-gap", "seconds"
    if all(settings.method in HEURISTICS for settings in configurations):
        return "best-found", "plan-gap", "seconds"
    return "solved", "root-gap", "gap", "plan-gap", "seconds"

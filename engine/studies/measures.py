"""What a table of a study can show. Each measure makes one number of a group of runs.

The runs are rows of the run table, with three more columns: `best_known`, the cheapest checked plan
of any run on the same problem, and `solved_by_all` and `solved_by_none` of the configurations. No
mean passes over a run that lacks its value, which would flatter the configuration that failed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from engine.entry import Entry, registry
from engine.runs.result import OPTIMALITY_GAP
from engine.runs.settings import Settings

Runs = pd.DataFrame
HEURISTICS = ("alns", "sectors")
"""They have no bound to be judged by, and nor has `auto` where it chooses one of them."""


@dataclass(frozen=True, kw_only=True)
class Measure(Entry):
    of: Callable[[Runs], float]
    decimals: int = 2


def is_solved(runs: Runs) -> pd.Series:
    return runs["status"].isin(("optimal", "infeasible"))


def has_best_plan(runs: Runs) -> pd.Series:
    return runs["objective"] <= runs["best_known"] * (1 + OPTIMALITY_GAP)


def _mean(values: pd.Series) -> float:
    return float(values.astype(float).mean(skipna=False))


def _unless_failed(runs: Runs, values: pd.Series) -> float:
    return _mean(values.astype(float).mask(runs["ending"] == "failed"))


def _seconds(runs: Runs) -> float:
    return _unless_failed(
        runs, runs["seconds"].mask(runs["ending"] == "memory-limit", runs["time_limit"])
    )


def _percent_below(high: pd.Series, low: pd.Series) -> pd.Series:
    return (100 * (high - low) / high).mask(high == 0, 0.0).clip(lower=0)


def _with_plans(runs: Runs) -> Runs:
    """A gap needs a plan of some run. The instances without one are left out for all alike."""
    return runs[runs["best_known"].notna()]


def _gap(bound: str) -> Callable[[Runs], float]:
    def of(runs: Runs) -> float:
        runs = _with_plans(runs)
        if runs["method"].isin((*HEURISTICS, "auto")).all() and runs[bound].isna().all():
            return float("nan")
        return _mean(_percent_below(runs["best_known"], runs[bound].fillna(0.0)))

    return of


def _plan_gap(runs: Runs) -> float:
    runs = _with_plans(runs)
    return _mean(_percent_below(runs["objective"], runs["best_known"]).fillna(100.0))


def _own_gap(runs: Runs) -> float:
    return _mean((100 * runs["gap"]).mask(is_solved(runs), 0.0).fillna(100.0))


def _best_of_seeds(runs: Runs) -> pd.Series:
    return runs.groupby("instance")["objective"].transform("min")


def _measure(
    name: str, title: str, text: str, of: Callable[[Runs], float], decimals: int = 2
) -> Measure:
    return Measure(name=name, title=title, explanation=text, of=of, decimals=decimals)


# fmt: off
MEASURES = registry([
    _measure("solved", "Solved", "The runs that ended with a proof.",
             lambda runs: is_solved(runs).sum(), 0),
    _measure("plans", "With a plan", "The runs that found any plan.",
             lambda runs: runs["objective"].notna().sum(), 0),
    _measure("best-found", "Best found", "The runs that found a best known plan.",
             lambda runs: has_best_plan(runs).sum(), 0),
    _measure("failed", "Failed", "The runs that failed, or were refused.",
             lambda runs: (runs["ending"] == "failed").sum(), 0),
    _measure("seconds", "Seconds", "The mean time. A run out of memory counts with its time limit.",
             _seconds),
    _measure("seconds-by-all", "Seconds, solved by all",
             "The mean time where every configuration has a proof.",
             lambda runs: _seconds(runs[runs["solved_by_all"]])),
    _measure("nodes", "Nodes", "The mean number of tree nodes.",
             lambda runs: _unless_failed(runs, runs["nodes"]), 0),
    _measure("lp-gap", "LP gap, %",
             "How far the relaxation lies below the best known plan; 100 without one.",
             _gap("lp_bound")),
    _measure("root-gap", "Root gap, %",
             "How far the bound after the cuts lies below the best known plan; 100 without one.",
             _gap("root_bound")),
    _measure("root-share", "Root bound, %",
             "The bound after the cuts, as a share of the best known plan.",
             lambda runs: 100 - _gap("root_bound")(runs)),
    _measure("gap", "Final gap, %",
             "How far the last bound lies below the best known plan; 100 without one.",
             _gap("lower_bound")),
    _measure("open-gap", "Final gap, solved by none, %",
             "The final gap where no configuration has a proof.",
             lambda runs: _gap("lower_bound")(runs[runs["solved_by_none"]])),
    _measure("own-gap", "Own gap, %",
             "How far a run's bound lies below its own plan. Without both it is 100.", _own_gap),
    _measure("plan-gap", "Plan gap, %",
             "How far the best known plan lies below a run's own. No plan counts as 100.",
             _plan_gap),
    _measure("cost", "Mean cost", "The mean cost of the plans.",
             lambda runs: _mean(runs["objective"])),
    _measure("best-cost", "Best cost", "The mean over the instances of their best seed's cost.",
             lambda runs: _mean(_best_of_seeds(runs))),
    _measure("deviation", "Deviation, %", "How far a run's cost lies above that of its best seed.",
             lambda runs: _mean(100 * (runs["objective"] / _best_of_seeds(runs) - 1))),
    _measure("lp-bound", "LP bound", "The mean value of the relaxation.",
             lambda runs: _mean(runs["lp_bound"])),
    _measure("variables", "Variables", "The mean number of variables, before any cut.",
             lambda runs: _mean(runs["variables"]), 0),
    _measure("binaries", "Binaries", "The mean number of those that are binary.",
             lambda runs: _mean(runs["binaries"]), 0),
    _measure("rows", "Rows", "The mean number of rows, before any cut.",
             lambda runs: _mean(runs["rows"]), 0),
])
# fmt: on
AGAINST_BEST_KNOWN = {"lp-gap", "root-gap", "root-share", "gap", "open-gap", "plan-gap"}


def usual_measures(configurations: Sequence[Settings]) -> tuple[str, ...]:
    if all(settings.root_only for settings in configurations):
        return "lp-gap", "root-gap", "seconds"
    if all(settings.method in HEURISTICS for settings in configurations):
        return "best-found", "plan-gap", "seconds"
    return "solved", "root-gap", "gap", "plan-gap", "seconds"

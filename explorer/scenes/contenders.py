"""The runs of a comparison, and the tables of how they went."""

from collections.abc import Sequence
from statistics import median
from typing import Any, NamedTuple

import pandas as pd

from engine.runs.events import ModelBuilt
from explorer.figures.wording import percent
from explorer.jobs.messages import Order
from explorer.jobs.report import Report
from explorer.scenes.scene import Context
from explorer.state.comparison import configurations_of, letter, names_of
from explorer.state.runs import Runs


class Contender(NamedTuple):
    name: str
    runs: Runs
    """With the first seed."""
    searches: list[Report]


def contenders_of(context: Context) -> list[Contender]:
    """Seed by seed, so that a comparison that is stopped early has treated all alike."""
    instance, view, lab = context.choices.instance, context.view, context.lab
    configurations = configurations_of(view, context.choices)
    roots = [s.replace(root_only=True, warm_start=False) for s in configurations]
    relaxations = lab.reports([Order(instance, settings) for settings in roots])
    # Searches that are to be timed wait for the relaxations, so as not to share a core with them.
    is_racing = view.race and not any(r.active or r.stopped for r in relaxations)
    seeds = range(view.seeds if is_racing else 0)
    orders = [Order(instance, s.replace(seed=s.seed + k)) for k in seeds for s in configurations]
    searches, count = lab.reports(orders), len(configurations)
    return [
        Contender(
            f"{letter(k)}: {name}",
            Runs(relaxations[k], searches[k] if searches else None, context.runs.reference),
            searches[k::count],
        )
        for k, name in enumerate(names_of(configurations))
    ]


def summary_table(contenders: Sequence[Contender]) -> pd.DataFrame:
    """Nodes and seconds are medians over the seeds."""
    rows = []
    for name, runs, searches in contenders:
        model = runs.root.last(ModelBuilt)
        ended = [report for report in searches if report.result is not None]
        costs = [report.objective for report in searches if report.objective is not None]
        rows.append(
            {
                "Configuration": name,
                "Variables": model and model.size.variables,
                "Rows": model and model.size.rows,
                "LP bound": runs.root.lp_bound,
                "Root bound": runs.root.root_bound,
                "Best plan": min(costs, default=None),
                "Nodes": round(median(r.nodes for r in ended)) if ended else None,
                "Seconds": median(r.seconds for r in ended) if ended else None,
                "Outcome": _outcome(searches or [runs.relaxation], bool(searches)),
            }
        )
    kinds: dict[str, Any] = dict.fromkeys(("Variables", "Rows", "Nodes"), "Int64")
    kinds |= dict.fromkeys(("LP bound", "Root bound", "Best plan", "Seconds"), float)
    table = pd.DataFrame(rows).astype(kinds)
    if any(each.searches for each in contenders):
        return table
    return table.drop(
        columns=["Best plan", "Nodes", "Seconds", *["Outcome"] * (not table["Outcome"].any())]
    )


def _outcome(reports: Sequence[Report], are_searches: bool) -> str:
    if len(reports) == 1 or any(report.failed or report.infeasible for report in reports):
        words = _ending(max(reports, key=lambda r: r.failed or r.infeasible), are_searches)
    elif any(report.active for report in reports):
        words = f"{sum(not report.active for report in reports)} of {len(reports)} done"
    else:
        words = f"{sum(report.optimal for report in reports)} of {len(reports)} optimal"
    shared = sum(report.shared_core for report in reports) if are_searches else 0
    return words + (f"; {f'{shared} ' * (len(reports) > 1)}shared a core" if shared else "")


def _ending(report: Report, is_search: bool = True) -> str:
    if report.active:
        return "running" if report.phase in ("running", "stopping") else "waiting"
    if report.failed:
        return report.error or (report.result.message if report.result else "failed")
    if report.infeasible or (report.optimal and is_search):
        return "infeasible" if report.infeasible else "optimal"
    how = "stopped" if report.stopped else ""
    if report.result is not None and report.result.ending.endswith("-limit"):
        how = report.result.ending.replace("-", " ")
    has_gap = is_search and report.gap is not None
    gap = f"gap {percent(report.gap, optimal=False)}" if has_gap else ""
    return ", ".join(filter(None, (how, gap))) or "no proof" * is_search


def run_table(contenders: Sequence[Contender]) -> pd.DataFrame:
    rows = [
        (
            name,
            r.result.settings.seed,
            r.objective,
            r.lower_bound,
            r.nodes,
            r.seconds,
            _ending(r),
            "yes" if r.shared_core else "no",
        )
        for name, _, searches in contenders
        for r in searches
        if r.result is not None
    ]
    columns = ["Configuration", "Seed", "Best plan", "Lower bound", "Nodes", "Seconds"]
    return pd.DataFrame(rows, columns=[*columns, "Outcome", "Shared a core"])

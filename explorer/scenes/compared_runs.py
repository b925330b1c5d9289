"""The runs of a comparison, and the tables of their results."""

from collections.abc import Sequence
from statistics import median
from typing import Any, NamedTuple

import pandas as pd

from engine.methods.registry import METHODS
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup
from engine.runs.events import Configured, ModelBuilt
from explorer.figures.formatting import format_percent
from explorer.figures.lazy_constraints import lazy_clause, lazy_summary
from explorer.figures.markdown import escape_markdown
from explorer.jobs.messages import SolveTask
from explorer.jobs.report import RunReport
from explorer.scenes.scene import Context, Note
from explorer.state.comparison import configurations_of, letter, names_of
from explorer.state.runs import Runs


class ComparedRun(NamedTuple):
    """One configuration of a comparison, with its runs."""

    name: str
    runs: Runs
    """The relaxation, and the search with the first seed."""
    searches: list[RunReport]
    """One search for each seed."""
    groups: tuple[ConstraintGroup, ...] = ()
    """Its model as it is printed. It is empty for a heuristic, and until the run has started."""


def compared_runs(context: Context) -> list[ComparedRun]:
    """Request the runs of each configuration, and return them as they stand.

    The searches are requested seed by seed, so a comparison that is stopped early has treated all
    configurations alike.
    """
    instance = context.choices.instance
    view = context.view
    result_source = context.result_source
    configurations = configurations_of(view, context.choices)
    roots = [s.replace(root_only=True, warm_start=False) for s in configurations]
    relaxations = result_source.reports([SolveTask(instance, settings) for settings in roots])
    # The searches are timed, so they wait for the relaxations and do not share a core with them.
    should_search = view.race and not any(r.active or r.stopped for r in relaxations)
    seeds = range(view.seeds if should_search else 0)
    tasks = [SolveTask(instance, s.replace(seed=s.seed + k)) for k in seeds for s in configurations]
    searches = result_source.reports(tasks)
    count = len(configurations)
    return [
        ComparedRun(
            f"{letter(k)}: {name}",
            Runs(relaxations[k], searches[k] if searches else None, context.runs.reference),
            searches[k::count],
            _printed_model(instance, relaxations[k]),
        )
        for k, name in enumerate(names_of(configurations))
    ]


def _printed_model(instance: Instance, report: RunReport) -> tuple[ConstraintGroup, ...]:
    configured = report.last(Configured)
    if configured is None:
        return ()
    return METHODS[configured.settings.method].algebra(instance, configured.settings)


def lp_bound_note(compared: Sequence[ComparedRun]) -> Note | None:
    """Say which lazy constraints each LP bound includes. Return None if no model has any."""
    letters_by_clause: dict[str, list[str]] = {}
    for position, each in enumerate(compared):
        if clause := lazy_clause(each.groups):
            letters_by_clause.setdefault(clause, []).append(letter(position))
    if not letters_by_clause:
        return None
    sentences = [
        "Lazy constraints are too many to write down, so they are added only when violated, and "
        "the column Constraints does not count them."
    ]
    for clause, letters in letters_by_clause.items():
        *others, last = letters
        which = f"each of {', '.join(others)} and {last}" if others else last
        sentences.append(f"The LP bound of {which} {clause}.")
    if len(letters_by_clause) > 1:
        sentences.append("So a higher LP bound may come from counting more of the model.")
    return Note("small", escape_markdown(" ".join(sentences)))


def summary_table(compared: Sequence[ComparedRun]) -> pd.DataFrame:
    """List the model size, bounds and outcome of each configuration.

    Nodes and seconds are medians over the seeds.
    """
    rows = []
    for name, runs, searches, groups in compared:
        model = runs.root.last(ModelBuilt)
        ended = [report for report in searches if report.result is not None]
        costs = [report.objective for report in searches if report.objective is not None]
        rows.append(
            {
                "Configuration": name,
                "Variables": model.size.variables if model else None,
                "Constraints": model.size.rows if model else None,
                "Lazy constraints": lazy_summary(groups) if groups else None,
                "LP bound": runs.root.lp_bound,
                "Root bound": runs.root.root_bound,
                "Best plan": min(costs, default=None),
                "Nodes": round(median(r.nodes for r in ended)) if ended else None,
                "Seconds": median(r.seconds for r in ended) if ended else None,
                "Outcome": _outcome(searches or [runs.relaxation], bool(searches)),
            }
        )
    dtypes: dict[str, Any] = dict.fromkeys(("Variables", "Constraints", "Nodes"), "Int64")
    dtypes |= dict.fromkeys(("LP bound", "Root bound", "Best plan", "Seconds"), float)
    table = pd.DataFrame(rows).astype(dtypes)
    if any(each.searches for each in compared):
        return table
    omitted = ["Best plan", "Nodes", "Seconds"]
    if not table["Outcome"].any():
        omitted.append("Outcome")
    return table.drop(columns=omitted)


def _outcome(reports: Sequence[RunReport], are_searches: bool) -> str:
    """Summarise the runs of one configuration in a few words."""
    if len(reports) == 1 or any(report.failed or report.infeasible for report in reports):
        text = _ending(max(reports, key=lambda r: r.failed or r.infeasible), are_searches)
    elif any(report.active for report in reports):
        text = f"{sum(not report.active for report in reports)} of {len(reports)} done"
    else:
        text = f"{sum(report.optimal for report in reports)} of {len(reports)} optimal"
    shared = sum(report.shared_core for report in reports) if are_searches else 0
    if not shared:
        return text
    if len(reports) == 1:
        return f"{text}; shared a core"
    return f"{text}; {shared} shared a core"


def _ending(report: RunReport, is_search: bool = True) -> str:
    """Describe how a run ended. The text is empty for a relaxation that ended normally."""
    if report.active:
        return "running" if report.phase in ("running", "stopping") else "waiting"
    if report.failed:
        return report.error or (report.result.message if report.result else "failed")
    if report.infeasible:
        return "infeasible"
    if report.optimal and is_search:
        return "optimal"
    reason = "stopped" if report.stopped else ""
    if report.result is not None and report.result.ending.endswith("-limit"):
        reason = report.result.ending.replace("-", " ")
    if not is_search:
        return reason
    if report.gap is None:
        return reason or "no proof"
    gap = f"gap {format_percent(report.gap, optimal=False)}"
    return f"{reason}, {gap}" if reason else gap


def search_table(compared: Sequence[ComparedRun]) -> pd.DataFrame:
    """List every search that has ended, with its seed and its result."""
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
        for name, _, searches, _ in compared
        for r in searches
        if r.result is not None
    ]
    columns = ["Configuration", "Seed", "Best plan", "Lower bound", "Nodes", "Seconds"]
    return pd.DataFrame(rows, columns=[*columns, "Outcome", "Shared a core"])

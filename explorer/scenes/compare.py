"""Which model is better, and why? Several configurations on one instance."""

from collections.abc import Sequence
from statistics import median
from typing import Any, NamedTuple

import pandas as pd

from engine.inquiry.inequality import flow_of
from engine.problem.instance import Instance
from engine.runs.events import Flow, ModelBuilt
from explorer.figures.compared_curves import compared_gaps, seed_spread
from explorer.figures.compared_maps import compared_maps, differing_arcs, grid_of
from explorer.figures.palette import series_colour
from explorer.figures.wording import percent
from explorer.jobs.messages import Order
from explorer.jobs.report import Report
from explorer.scenes.facts import run_facts
from explorer.scenes.scene import Choice, Context, Picture, Scene, Table, show
from explorer.scenes.solve import MAPS
from explorer.state.comparison import configurations_of, letter, names_of
from explorer.state.runs import Runs
from explorer.state.view import MapView

MOST_ARCS_LISTED = 300


class Contender(NamedTuple):
    name: str
    runs: Runs
    """With the first seed."""
    searches: list[Report]


def compare_scene(context: Context) -> Scene:
    contenders, tab = _contenders(context), context.view.tab_on("compare")
    names, searches = [c.name for c in contenders], [c.searches for c in contenders]
    letters = [letter(k) for k in range(len(contenders))]
    colours = [series_colour(k) for k in range(len(contenders))]
    above = Table("The configurations", _summary(contenders), colours)
    facts = {
        f"{name}_{mark.lower()}": value
        for mark, each in zip(letters, contenders, strict=True)
        for name, value in run_facts(context.choices.instance, each.runs).items()
    }
    if tab == "maps":
        return _maps(context, contenders, above, facts)
    draw, titles = (compared_gaps, names) if tab == "curves" else (seed_spread, letters)
    left, right = (
        Picture(f"{tab}-by-{by}", f"{tab.capitalize()}, by {by}", draw(titles, searches, by))
        for by in ("seconds", "nodes")
    )
    below = [Table("Every run", _every_run(contenders))] if any(searches) else []
    return Scene(left, [right], above=above, below=below, facts=facts)


def _contenders(context: Context) -> list[Contender]:
    """Seed by seed, so that a comparison that is stopped early has treated all alike."""
    instance, view, lab = context.choices.instance, context.view, context.lab
    configurations = configurations_of(view, context.choices.settings)
    roots = [s.replace(root_only=True, warm_start=False) for s in configurations]
    relaxations = lab.reports([Order(instance, settings) for settings in roots])
    # Searches that are to be timed wait for the relaxations, so as not to share a core with them.
    is_racing = view.race and not any(report.active for report in relaxations)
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


def _maps(
    context: Context, contenders: Sequence[Contender], above: Table, facts: dict[str, float | str]
) -> Scene:
    instance = context.choices.instance
    has_cuts = any(len(each.runs.root.rounds) > 1 for each in contenders)
    view = context.view.map or ("cuts" if has_cuts else "lp")
    flows = [_flow(instance, each.runs, view) for each in contenders]
    differing = differing_arcs(flows)
    figure = compared_maps(
        instance, [c.name for c in contenders], flows, "no plan" if view == "routes" else "no point"
    )
    rows = [(*arc, *values) for arc, values in list(differing.items())[:MOST_ARCS_LISTED]]
    table = pd.DataFrame(rows, columns=["From", "To", *map(letter, range(len(flows)))])
    title = f"The {len(differing):,} arcs that differ"
    title += f": the first {MOST_ARCS_LISTED}" * (len(differing) > MOST_ARCS_LISTED)
    height = 1.0 if grid_of(len(flows))[0] == 1 else 2.0
    return Scene(
        Picture("compared-maps", f"Maps: {MAPS[view]}", figure, height=height),
        controls=[Choice("segments", "Map", MAPS, view, lambda view: show(map=view))],
        above=above,
        below=[Table(title, table)] if differing else [],
        facts=facts | {"differing_arcs": len(differing)},
    )


def _flow(instance: Instance, runs: Runs, view: MapView) -> Flow | None:
    if view == "routes":
        return flow_of(instance, runs.search.plan) if runs.search and runs.search.plan else None
    rounds = runs.root.rounds
    return rounds[0 if view == "lp" else -1].flow if rounds else None


def _summary(contenders: Sequence[Contender]) -> pd.DataFrame:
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
    how = (
        "stopped"
        if report.stopped
        else "time limit"
        if report.result and report.result.ending == "time-limit"
        else ""
    )
    gap = (
        f"gap {percent(report.gap, optimal=False)}" if report.gap is not None and is_search else ""
    )
    return ", ".join(filter(None, (how, gap))) or "no proof" * is_search


def _every_run(contenders: Sequence[Contender]) -> pd.DataFrame:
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

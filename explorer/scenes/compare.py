"""The Compare page: several configurations on one instance."""

from collections.abc import Sequence

import pandas as pd

from engine.analysis.inequality import flow_of
from engine.problem.instance import Instance
from engine.runs.events import Flow, Orderings
from explorer.figures.compared_curves import compared_gaps, seed_spread
from explorer.figures.compared_maps import compared_maps, differing_arcs, grid_shape
from explorer.figures.palette import series_colour
from explorer.scenes.compared_runs import (
    ComparedRun,
    compared_runs,
    lp_bound_note,
    search_table,
    summary_table,
)
from explorer.scenes.facts import run_facts
from explorer.scenes.scene import Choice, Context, Picture, Scene, Table, show
from explorer.scenes.shadows import shadows_scene
from explorer.scenes.solve import MAPS
from explorer.state.comparison import letter
from explorer.state.runs import Runs
from explorer.state.view import MapView

MAX_ARCS_LISTED = 300


def compare_scene(context: Context) -> Scene:
    """Show a summary of the configurations, with their maps, shadows, gap curves or seeds."""
    compared = compared_runs(context)
    tab = context.view.tab_on("compare")
    names = [run.name for run in compared]
    searches = [run.searches for run in compared]
    letters = [letter(k) for k in range(len(compared))]
    colours = [series_colour(k) for k in range(len(compared))]
    above = Table("The configurations", summary_table(compared), colours, lp_bound_note(compared))
    facts = {
        f"{name}_{suffix.lower()}": value
        for suffix, each in zip(letters, compared, strict=True)
        for name, value in run_facts(context.choices.instance, each.runs).items()
    }
    if tab == "maps":
        return _maps(context, compared, above, facts)
    if tab == "shadows":
        return shadows_scene(context, compared, above, facts)
    draw, titles = (compared_gaps, names) if tab == "curves" else (seed_spread, letters)
    left, right = (
        Picture(f"{tab}-by-{by}", f"{tab.capitalize()}, by {by}", draw(titles, searches, by))
        for by in ("seconds", "nodes")
    )
    below = [Table("Every run", search_table(compared))] if any(searches) else []
    return Scene(left, [right], above=above, below=below, facts=facts)


def _maps(
    context: Context, compared: Sequence[ComparedRun], above: Table, facts: dict[str, float | str]
) -> Scene:
    instance = context.choices.instance
    has_cuts = any(len(each.runs.root.rounds) > 1 for each in compared)
    view: MapView = "cuts" if has_cuts else "lp"
    if context.view.map in MAPS:
        view = context.view.map
    points = [None if view == "routes" else each.runs.root.last(Orderings) for each in compared]
    flows = [_flow(instance, each.runs, view) for each in compared]
    differing = differing_arcs(flows)
    empty_remark = "no plan" if view == "routes" else "no relaxation"
    figure = compared_maps(instance, [c.name for c in compared], flows, empty_remark, points)
    end_names = {instance.depots[0]: "E"} if len(instance.depots) == 1 else {}
    rows = [
        (str(i), end_names.get(j, str(j)), *values)
        for (i, j), values in list(differing.items())[:MAX_ARCS_LISTED]
    ]
    table = pd.DataFrame(rows, columns=["From", "To", *map(letter, range(len(flows)))])
    title = f"The {len(differing):,} arcs that differ"
    if len(differing) > MAX_ARCS_LISTED:
        title += f": the first {MAX_ARCS_LISTED}"
    height = 1.0 if grid_shape(len(flows))[0] == 1 else 2.0
    return Scene(
        Picture("compared-maps", f"Maps: {MAPS[view]}", figure, height=height),
        controls=[Choice("segments", "Map", MAPS, view, lambda view: show(map=view))],
        above=above,
        below=[Table(title, table)] if differing else [],
        facts=facts | {"differing_arcs": len(differing)},
    )


def _flow(instance: Instance, runs: Runs, view: MapView) -> Flow | None:
    """Return the arc values to draw for one configuration, or None if it has none."""
    if view == "routes":
        return flow_of(instance, runs.search.plan) if runs.search and runs.search.plan else None
    rounds = runs.root.rounds
    if not rounds or runs.root.last(Orderings) is not None:
        return None
    return rounds[0 if view == "lp" else -1].flow

"""Which model is better, and why? Several configurations on one instance."""

from collections.abc import Sequence

import pandas as pd

from engine.inquiry.inequality import flow_of
from engine.problem.instance import Instance
from engine.runs.events import Flow, Orderings
from explorer.figures.compared_curves import compared_gaps, seed_spread
from explorer.figures.compared_maps import compared_maps, differing_arcs, grid_of
from explorer.figures.palette import series_colour
from explorer.scenes.contenders import Contender, contenders_of, run_table, summary_table
from explorer.scenes.facts import run_facts
from explorer.scenes.scene import Choice, Context, Picture, Scene, Table, show
from explorer.scenes.solve import MAPS
from explorer.state.comparison import letter
from explorer.state.runs import Runs
from explorer.state.view import MapView

MOST_ARCS_LISTED = 300


def compare_scene(context: Context) -> Scene:
    contenders, tab = contenders_of(context), context.view.tab_on("compare")
    names, searches = [c.name for c in contenders], [c.searches for c in contenders]
    letters = [letter(k) for k in range(len(contenders))]
    colours = [series_colour(k) for k in range(len(contenders))]
    above = Table("The configurations", summary_table(contenders), colours)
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
    below = [Table("Every run", run_table(contenders))] if any(searches) else []
    return Scene(left, [right], above=above, below=below, facts=facts)


def _maps(
    context: Context, contenders: Sequence[Contender], above: Table, facts: dict[str, float | str]
) -> Scene:
    instance = context.choices.instance
    has_cuts = any(len(each.runs.root.rounds) > 1 for each in contenders)
    view = context.view.map if context.view.map in MAPS else "cuts" if has_cuts else "lp"
    points = [None if view == "routes" else each.runs.root.last(Orderings) for each in contenders]
    flows = [_flow(instance, each.runs, view) for each in contenders]
    differing = differing_arcs(flows)
    why_none = "no plan" if view == "routes" else "no relaxation"
    figure = compared_maps(instance, [c.name for c in contenders], flows, why_none, points)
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
    return (
        rounds[0 if view == "lp" else -1].flow if rounds and not runs.root.last(Orderings) else None
    )

"""The map and the curve of a run."""

from functools import lru_cache

import plotly.graph_objects as go

from engine.methods.dondo import DONDO
from engine.problem.instance import Instance
from engine.runs.events import FractionalRoutes, Orderings
from explorer.figures.frame import empty_chart, with_hint, with_map_hint
from explorer.figures.gap_curve import gap_curve
from explorer.figures.orderings import assignment_matrix, order_matrix
from explorer.figures.relaxation_map import relaxation_map
from explorer.figures.round_curve import X_TITLE, round_curve
from explorer.figures.route_map import route_map
from explorer.figures.tables import fractional_route_table
from explorer.scenes.scene import Choice, Context, Picture, Scene, Table, show
from explorer.scenes.status import NO_RELAXATION, why_no_plan
from explorer.state.choices import Choices
from explorer.state.view import CurveView, MapView

MAPS: dict[MapView, str] = {"lp": "LP relaxation", "cuts": "After cuts", "routes": "Routes"}
ORDERINGS: dict[MapView, str] = {"lp": "Assignments", "orders": "Orders", "routes": "Routes"}
"""In place of the maps, for a relaxation that has no arcs."""
CURVES: dict[CurveView, str] = {"rounds": "Bound by round", "gap": "Gap curve"}

# While a curve grows the map seldom changes, so it is not worked out again at every poll.
_relaxation_map = lru_cache(maxsize=16)(relaxation_map)


@lru_cache(maxsize=16)
def _matrix(view: MapView, instance: Instance, point: Orderings) -> go.Figure:
    return (order_matrix if view == "orders" else assignment_matrix)(instance, point)


def solve_scene(context: Context) -> Scene:
    """The Solve page lays these out in its own way. A lesson shows a curve only if it names one."""
    switch, picture = run_map(context)
    mixture, instance = context.runs.root.last(FractionalRoutes), context.choices.instance
    tables = (
        [Table("The routes of the relaxation", fractional_route_table(instance, mixture))]
        if mixture and switch.value != "routes"
        else []
    )
    curve = [run_curve(context)[1]] if context.view.curve else []
    return Scene(picture, [*(curve or tables)], [switch], below=tables if curve else [])


def run_map(context: Context) -> tuple[Choice, Picture]:
    runs, instance = context.runs, context.choices.instance
    rounds, plan = runs.root.rounds, runs.search.plan if runs.search else None
    relaxed: MapView = "cuts" if context.choices.in_force.cuts else "lp"
    point = runs.root.last(Orderings)
    titles = ORDERINGS if point or context.choices.in_force.method == DONDO.name else MAPS
    view = context.view.map or ("routes" if plan or runs.without_relaxation else relaxed)
    view = view if view in titles else "lp"
    if view == "routes" and plan:
        figure = route_map(instance, plan)
    elif view == "routes":
        figure = with_map_hint(relaxation_map(instance), why_no_plan(runs))
    elif runs.without_relaxation:
        figure = with_map_hint(relaxation_map(instance), NO_RELAXATION)
    elif point and not runs.infeasible:
        figure = _matrix(view, instance, point)
    elif rounds and not runs.infeasible:
        figure = _relaxation_map(instance, rounds[0 if view == "lp" else -1].flow)
    else:
        figure = _relaxation_map(instance)
    switch = Choice("segments", "Map", titles, view, lambda view: show(map=view))
    return switch, Picture("map", f"Map: {titles[view]}", figure)


def run_curve(context: Context) -> tuple[Choice, Picture]:
    runs = context.runs
    search, rounds = runs.search, runs.root.rounds
    view = context.view.curve or ("gap" if search or runs.without_relaxation else "rounds")
    if runs.infeasible:
        x_title = "Seconds" if view == "gap" else X_TITLE
        figure = empty_chart("There is no feasible plan.", x_title, "Cost")
    elif view == "gap":
        figure = gap_curve(search, runs.best_known)
    elif runs.without_relaxation:
        figure = empty_chart(NO_RELAXATION, X_TITLE, "Cost")
    elif not rounds:
        figure = empty_chart("No bound yet." if runs.root.active else "No bound.", X_TITLE, "Cost")
    else:
        figure = round_curve(rounds, runs.best_known)
        if len(rounds) == 1 and runs.root.result and runs.root.result.ending == "finished":
            # Between the bound and the reference line, if there is room; else above both.
            is_apart = (
                runs.best_known is not None and runs.best_known.cost > 1.005 * rounds[0].bound
            )
            with_hint(figure, why_no_cuts(context.choices), y=0.5 if is_apart else 0.85)
    switch = Choice("segments", "Curve", CURVES, view, lambda view: show(curve=view))
    return switch, Picture("curve", CURVES[view], figure)


def why_no_cuts(choices: Choices) -> str:
    if choices.in_force.cuts:
        return "No violated cut was found<br>in the families that are on."
    if not choices.takes_cuts:
        return "This method takes no cuts."
    return "Switch on a cut family<br>to raise the bound."

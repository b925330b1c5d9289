"""The Solve page: the map and the curve of a run."""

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
from explorer.figures.shortage_map import shortage_map
from explorer.figures.tables import fractional_route_table
from explorer.scenes.scene import Choice, Context, Picture, Scene, Table, show
from explorer.scenes.status import NO_RELAXATION, why_no_plan
from explorer.state.choices import Choices
from explorer.state.view import CurveView, MapView

MAPS: dict[MapView, str] = {"lp": "LP relaxation", "cuts": "After cuts", "routes": "Routes"}
ORDERINGS: dict[MapView, str] = {"lp": "Assignments", "orders": "Orders", "routes": "Routes"}
"""The views that replace the maps if the relaxation has no arcs."""
CURVES: dict[CurveView, str] = {"rounds": "Bound by round", "gap": "Gap curve"}

# The map seldom changes while a curve grows, so it is cached and not rebuilt at every poll.
_relaxation_map = lru_cache(maxsize=16)(relaxation_map)


@lru_cache(maxsize=16)
def _matrix(view: MapView, instance: Instance, point: Orderings) -> go.Figure:
    if view == "orders":
        return order_matrix(instance, point)
    return assignment_matrix(instance, point)


def solve_scene(context: Context) -> Scene:
    """Show the map of a run, with a curve beside it only if the view names one.

    Lessons and handouts use this scene. The Solve page arranges `run_map` and `run_curve` itself.
    """
    selector, picture = run_map(context)
    relaxation = context.runs.root.last(FractionalRoutes)
    tables = []
    if relaxation and selector.value != "routes":
        rows = fractional_route_table(context.choices.instance, relaxation)
        tables.append(Table("The routes of the relaxation", rows))
    if context.view.curve:
        _, curve = run_curve(context)
        return Scene(picture, [curve], [selector], below=tables)
    return Scene(picture, tables, [selector])


def run_map(context: Context) -> tuple[Choice, Picture]:
    """Return the control that selects a map, and the selected map."""
    runs = context.runs
    instance = context.choices.instance
    rounds = runs.root.rounds
    plan = runs.search.plan if runs.search else None
    relaxed: MapView = "cuts" if context.choices.resolved_settings.cuts else "lp"
    point = runs.root.last(Orderings)
    titles = ORDERINGS if point or context.choices.resolved_settings.method == DONDO.name else MAPS
    has_routes = plan or runs.without_relaxation or any(runs.shortage)
    view = context.view.map or ("routes" if has_routes else relaxed)
    view = view if view in titles else "lp"
    if view == "routes" and plan:
        figure = route_map(instance, plan)
    elif view == "routes":
        figure = map_without_plan(context)
    elif runs.without_relaxation:
        figure = with_map_hint(relaxation_map(instance), NO_RELAXATION)
    elif point and not runs.infeasible:
        figure = _matrix(view, instance, point)
    elif rounds and not runs.infeasible:
        figure = _relaxation_map(instance, rounds[0 if view == "lp" else -1].flow)
    else:
        figure = _relaxation_map(instance)
    selector = Choice("segments", "Map", titles, view, lambda view: show(map=view))
    return selector, Picture("map", f"Map: {titles[view]}", figure)


def map_without_plan(context: Context) -> go.Figure:
    """Return the map that stands in for the routes, and says why there are none."""
    instance, runs = context.choices.instance, context.runs
    if any(runs.shortage):
        return shortage_map(instance, *runs.shortage)
    return with_map_hint(relaxation_map(instance), why_no_plan(runs))


def map_key(context: Context, selector: Choice) -> str:
    """Return a key in Markdown to the map that `run_map` has selected, for a small instance."""
    shapes = "**The map:** ■ depot, ▲ pickup, ● delivery."
    if selector.value == "routes" and context.runs.shortage[1]:
        return f"{shapes} Each colour is the route of one vehicle of a larger fleet."
    if selector.value == "routes" and context.runs.search and context.runs.search.plan:
        return f"{shapes} Each colour is the route of one vehicle."
    if selector.value != "routes" and selector.titles is ORDERINGS:
        return "**The matrix:** each cell is the value of one variable in the LP relaxation."
    stops = f"{shapes} Stops of one colour are one request."
    if selector.value == "routes" or context.runs.without_relaxation:
        return stops
    return f"{stops} A :orange[**dashed orange**] arc is only partly used."


def run_curve(context: Context) -> tuple[Choice, Picture]:
    """Return the control that selects a curve, and the selected curve."""
    runs = context.runs
    search = runs.search
    rounds = runs.root.rounds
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
            # The hint goes between the bound and the reference line if it fits, or else above both.
            is_apart = (
                runs.best_known is not None and runs.best_known.cost > 1.005 * rounds[0].bound
            )
            with_hint(figure, why_no_cuts(context.choices), y=0.5 if is_apart else 0.85)
    selector = Choice("segments", "Curve", CURVES, view, lambda view: show(curve=view))
    return selector, Picture("curve", CURVES[view], figure)


def why_no_cuts(choices: Choices) -> str:
    """Return the hint for a curve of rounds in which no cut was added."""
    if choices.resolved_settings.cuts:
        return "No violated cut was found<br>in the selected families."
    if not choices.takes_cuts:
        return "This method does not use cuts."
    return "Switch on a cut family<br>to raise the bound."

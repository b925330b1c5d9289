"""The Big M tab: how a larger M in the time (MTZ) constraints weakens the relaxation."""

import pandas as pd

from engine.analysis.big_m_bounds import big_m_bounds
from engine.formulations.registry import FORMULATIONS
from engine.methods.dondo import DONDO
from explorer.figures.big_m_curve import big_m_curve, big_m_title
from explorer.figures.formatting import MIN_SHOWN, format_cost
from explorer.figures.relaxation_map import relaxation_map
from explorer.scenes.placeholders import needs_arcs, stops_map
from explorer.scenes.scene import (
    Choice,
    Context,
    Note,
    Picture,
    Scene,
    Table,
    show,
    waiting_or_error,
)

KEY = "big-m-map"
TIME_CONSTRAINT = r"B_j \ge B_i + s_i + t_{ij} - M_{ij} (1 - x_{ij})"
ONE_M_FORMULA = r"M_{ij} = M \text{ for every arc}"
BIG_M_FORMULA = r"M_{ij} = \max\{M,\ \min\{b_E,\ b_i + s_i + t_{ij} - a_j\}\}"
SMALLEST_M_FORMULA = r"M_{ij} = \max\{0,\ \min\{b_E,\ b_i + s_i + t_{ij} - a_j\}\}"
SYMBOLS = (
    "Service at stop $i$ begins at $B_i$, within the window $[a_i, b_i]$, and takes $s_i$. "
    "The travel time is $t_{ij}$, and the depot closes at $b_E$."
)


def big_m_scene(context: Context) -> Scene:
    """Show the LP bound for several values of M, and the relaxation for the selected one."""
    choices = context.choices
    method = FORMULATIONS.get(choices.resolved_settings.method)
    if choices.resolved_settings.method == DONDO.name:
        return needs_arcs(context, KEY, "This tab varies the big M of an arc formulation.")
    if method is None or not (method.has_times and choices.takes_cuts):
        return needs_arcs(context, KEY, "This method has no time constraints, so it has no big M.")
    settings = choices.relaxation_settings.replace(cuts=(), single_cuts=False)
    is_small = len(choices.instance.stops) <= 30
    reply = context.result_source.follow(
        big_m_bounds,
        choices.instance,
        settings,
        seconds=settings.time_limit,
        kind="quick" if is_small else "survey",
    )
    waiting = waiting_or_error(reply, "Solving the relaxation for each M")
    if not (points := reply.value):
        return Scene(stops_map(context, KEY), waiting)
    position = min(context.view.big_m, len(points) - 1)
    point = points[position]
    loss = points[0].bound - point.bound
    if position:
        title = f"M = {big_m_title(point.M)}: LP bound {format_cost(point.bound)}"
        if loss >= MIN_SHOWN:
            text = f"That is {format_cost(loss)} below the bound with the smallest M for each arc."
        else:
            text = "The smallest M for each arc gives the same bound."
        # No arc needs more than the time at which the depot closes.
        closes = choices.instance.locations[choices.instance.depots[0]].latest
        formula = ONE_M_FORMULA if closes <= point.M else BIG_M_FORMULA
    else:
        formula = SMALLEST_M_FORMULA
        title = f"Smallest M for each arc: LP bound {format_cost(point.bound)}"
        text = "Each arc has its own M, which is computed from its two time windows."
    best = context.runs.best_known
    if best and best.proven:
        text += f" The optimum is {format_cost(best.cost)}."
    curve = big_m_curve(points, position)
    titles = {
        k: f"M = {big_m_title(each.M)}" if k else f"M {big_m_title(each.M)}"
        for k, each in enumerate(points)
    }
    slider = Choice("slider", "M", titles, position, lambda k: show(big_m=k))
    choices_of_m = [
        f"At least {big_m_title(each.M)}" if k else "The smallest for each arc"
        for k, each in enumerate(points)
    ]
    rows = pd.DataFrame({"M": choices_of_m, "LP bound": [each.bound for each in points]})
    return Scene(
        Picture(KEY, "The relaxation with this M", relaxation_map(choices.instance, point.flow)),
        [
            Note("title", title),
            Note("text", text),
            Note("formula", TIME_CONSTRAINT),
            Note("formula", formula),
            Note("small", SYMBOLS),
            Picture("big-m-curve", "LP bound by M", curve, lambda _, k: show(big_m=k), 0.45),
            Note(
                "small", "All these models have the same feasible plans. None has cuts or liftings."
            ),
            *waiting,
        ],
        [slider] if len(points) > 1 else [],
        below=[Table("The bound for each M", rows)],
        facts={"M": point.M, "bound": point.bound, "loss": loss, "least_m_bound": points[0].bound},
    )

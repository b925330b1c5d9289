"""What a larger M costs the relaxation."""

import pandas as pd

from engine.formulations.registry import FORMULATIONS
from engine.inquiry.big_m_bounds import big_m_bounds
from engine.methods.dondo import DONDO
from explorer.figures.big_m_curve import big_m_curve, big_m_title
from explorer.figures.relaxation_map import relaxation_map
from explorer.figures.wording import LEAST_SHOWN, amount
from explorer.scenes.obstacles import bare_map, needs_arcs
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
ROW = r"S_j \ge S_i + s_i + t_{ij} - M_{ij} (1 - x_{ij})"
SIZE = r"M_{ij} = \max\{M,\ b_i + s_i + t_{ij} - a_j\}"


def big_m_scene(context: Context) -> Scene:
    choices = context.choices
    method = FORMULATIONS.get(choices.in_force.method)
    if choices.in_force.method == DONDO.name:
        return needs_arcs(context, KEY, "This tab varies the big M of an arc formulation.")
    if method is None or not (method.has_times and choices.takes_cuts):
        return needs_arcs(context, KEY, "This method has no time rows, and so no big M.")
    settings = choices.relaxation_settings.replace(cuts=(), single_cuts=False)
    is_small = len(choices.instance.stops) <= 30
    reply = context.lab.follow(
        big_m_bounds,
        choices.instance,
        settings,
        seconds=settings.time_limit,
        kind="quick" if is_small else "survey",
    )
    waiting = waiting_or_error(reply, "Solving the relaxation for each M")
    if not (points := reply.value):
        return Scene(bare_map(context, KEY), waiting)
    position = min(context.view.big_m, len(points) - 1)
    point, loss = points[position], points[0].bound - points[position].bound
    if position:
        title = f"M = {big_m_title(point.M)}: LP bound {amount(point.bound)}"
        text = f"That is {amount(loss)} below the bound with the least M for each arc."
        text = text if loss >= LEAST_SHOWN else "The least M for each arc gives the same bound."
    else:
        title = f"The least M for each arc: LP bound {amount(point.bound)}"
        text = "With these windows, a smaller M could forbid a feasible schedule."
    if (best := context.runs.best_known) and best.proven:
        text += f" The optimum is {amount(best.cost)}."
    curve = big_m_curve(points, position)
    titles = {k: f"M {'= ' * bool(k)}{big_m_title(each.M)}" for k, each in enumerate(points)}
    rows = pd.DataFrame([(each.M, each.bound) for each in points], columns=["M", "LP bound"])
    return Scene(
        Picture(KEY, "The relaxation with this M", relaxation_map(choices.instance, point.flow)),
        [
            Note("title", title),
            Note("text", text),
            Note("formula", ROW),
            Note("formula", SIZE),
            Picture("big-m-curve", "LP bound by M", curve, lambda _, k: show(big_m=k), 0.45),
            Note(
                "small", "Every one of these models has the same plans. None has cuts or liftings."
            ),
            *waiting,
        ],
        [Choice("slider", "M", titles, position, lambda k: show(big_m=k))] * (len(points) > 1),
        below=[Table("The bound for each M", rows)],
        facts={"M": point.M, "bound": point.bound, "loss": loss, "least_m_bound": points[0].bound},
    )

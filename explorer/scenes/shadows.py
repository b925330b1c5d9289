"""The tab of the Compare page that draws the shadows of the relaxations around the same plans."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations

from engine.analysis.inequality import Inequality
from engine.analysis.notation import parse_expression
from engine.errors import InputError
from engine.polytope.formulation_shadows import relaxation_shadow
from engine.polytope.loop_shadows import vehicles_used
from engine.polytope.shadow import Polygon, lowest_point, point_outside
from engine.problem.features import ARC_FEATURES
from explorer.figures.formatting import format_cost
from explorer.figures.frame import empty_chart
from explorer.figures.markdown import escape_markdown
from explorer.figures.palette import series_colour
from explorer.figures.shadow_plot import NamedShadow, compared_shadows, plan_dots
from explorer.scenes.compared_runs import ComparedRun
from explorer.scenes.geometry import SHADOW_SECONDS, click_on_dot, optimality_notes
from explorer.scenes.scene import (
    Choice,
    Context,
    Control,
    Facts,
    Item,
    Note,
    Picture,
    Scene,
    Table,
    TextBox,
    show,
    waiting_or_error,
)
from explorer.scenes.strength import Described, picked_dot, picked_plan, request_plans
from explorer.state.comparison import configurations_of, letter
from explorer.state.link_values import short

KEY = "shadows"
DESCRIPTION = "The shadows of the relaxations, around the plans"
VEHICLES = "Vehicles used"
CAUTION = (
    "**A shadow can disprove that one relaxation lies inside another, but it cannot prove it.** "
    "They may differ in a direction that these two axes do not show."
)

_parse = lru_cache(maxsize=32)(parse_expression)


def shadows_scene(
    context: Context, compared: Sequence[ComparedRun], above: Table, facts: Facts
) -> Scene:
    """Show each configuration's relaxation, projected onto an arc expression and the cost."""
    instance, view = context.choices.instance, context.view
    blank = Picture(KEY, DESCRIPTION, empty_chart("There is no shadow to show.", "", "Cost"))
    if not instance.features <= ARC_FEATURES:
        why = Note("open", "The arc formulations cannot model this instance, so it has no shadows.")
        return Scene(blank, [why], above=above, facts=facts)
    has_cuts = any(len(each.runs.root.rounds) > 1 for each in compared)
    with_cuts = has_cuts and view.map != "lp"
    controls = _controls(context, has_cuts, with_cuts)
    try:
        expression = _parse(view.axis, instance) if view.axis.strip() else vehicles_used(instance)
    except InputError as error:
        return Scene(
            blank, [Note("bad", escape_markdown(str(error)))], controls, above, facts=facts
        )

    polytope, plan_notes = request_plans(context)
    polygons, notes = _request_shadows(context, compared, expression, with_cuts)
    dots = plan_dots(polytope, expression) if polytope and polytope.size else None
    picture = blank
    if polygons or dots:
        shadows = [NamedShadow(letter(k), series_colour(k), each) for k, each in polygons.items()]
        title = short(view.axis.strip()).replace("<", "&lt;") if view.axis.strip() else VEHICLES
        figure = compared_shadows(dots, shadows, title, picked_dot(context, polytope))
        picture = Picture(KEY, DESCRIPTION, figure, click_on_dot)

    plan = picked_plan(context, polytope, expression)
    containment = _containment(polygons)
    key = "Each outline is the shadow of a relaxation. Its lowest point, the diamond, is its bound."
    if with_cuts:
        key += " It has the cuts that its loop ended with, and not the whole of each family."
    items: list[Item] = [*containment.items, *notes, *plan.items, Note("small", key), *plan_notes]
    if with_cuts:
        items += optimality_notes([step for each in compared for step in each.runs.root.rounds])
    if dots and not plan.items:
        items.append(Note("usage", "Each dot is a feasible plan. Click one to see its routes."))
    own_facts = {f"lowest_{letter(k).lower()}": lowest_point(p)[1] for k, p in polygons.items()}
    if polytope:
        own_facts["plans"] = polytope.size
    all_facts = {**facts, **own_facts, **containment.facts, **plan.facts}
    return Scene(picture, items, controls, above, facts=all_facts)


def _request_shadows(
    context: Context, compared: Sequence[ComparedRun], expression: Inequality, with_cuts: bool
) -> tuple[dict[int, Polygon], list[Note]]:
    """Return the shadows that are ready, by position, and notes on the others."""
    polygons: dict[int, Polygon] = {}
    notes = []
    for k, settings in enumerate(configurations_of(context.view, context.choices)):
        arguments = context.choices.instance, settings, expression, with_cuts
        reply = context.result_source.ask(relaxation_shadow, *arguments, seconds=SHADOW_SECONDS)
        if reply.value is None:
            for note in waiting_or_error(reply, "Computing the shadow"):
                notes.append(Note("small", f"**{letter(k)}:** {note.text}"))
            continue
        polygons[k] = reply.value
        root = compared[k].runs.root
        bound = root.root_bound if with_cuts else root.lp_bound
        lowest = lowest_point(reply.value)[1]
        if bound is not None and not root.active and lowest > bound + max(0.005, 1e-7 * bound):
            text = (
                f"**{letter(k)}:** The lowest point, {format_cost(lowest)}, is above the bound in "
                "the table. That run may have been stopped, or have reached its time limit."
            )
            notes.append(Note("small", text))
    return polygons, notes


def _containment(polygons: dict[int, Polygon]) -> Described:
    """Say which shadows stick out of which, and what follows from that."""
    outside: dict[str, list[str]] = {}
    facts = {}
    for a, b in permutations(polygons, 2):
        sticks_out = point_outside(polygons[a], polygons[b]) is not None
        facts[f"{letter(a)}_outside_{letter(b)}".lower()] = "yes" if sticks_out else "no"
        if sticks_out:
            outside.setdefault(letter(a), []).append(letter(b))
    if len(polygons) < 2:
        return Described([Note("text", CAUTION)], facts)
    lines = [
        f"- **{name}** sticks out, so it is not contained in {_listed(others)}."
        for name, others in outside.items()
    ]
    found = "\n".join(lines) or "On these axes, no shadow visibly sticks out of another."
    return Described([Note("text", f"{CAUTION}\n\n{found}")], facts)


def _listed(names: Sequence[str]) -> str:
    *others, last = (f"**{name}**" for name in names)
    return f"{', in '.join(others)} or in {last}" if others else last


def _controls(context: Context, has_cuts: bool, with_cuts: bool) -> list[Control]:
    hint = "Another axis, such as x({1,2,3})"
    box = TextBox("Horizontal axis", context.view.axis, lambda text: show(axis=text), hint)
    if not has_cuts:
        return [box]
    titles = {"lp": "LP relaxation", "cuts": "After cuts"}
    value = "cuts" if with_cuts else "lp"
    return [Choice("segments", "Relaxation", titles, value, lambda map: show(map=map)), box]

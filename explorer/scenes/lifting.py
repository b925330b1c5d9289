"""The tab for lifting by hand: a student picks arcs, and each gets its best valid coefficient."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import pandas as pd

from engine.analysis.inequality import Inequality
from engine.analysis.notation import write_inequality
from engine.errors import InputError
from engine.polytope.lifting import LiftingStep, example_to_lift, lift, liftable_arcs
from engine.polytope.plans import Polytope
from engine.polytope.strength import Strength
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.problem.network import Arc
from explorer.figures.algebra import variable
from explorer.figures.formatting import format_count
from explorer.figures.lifting_map import MAX_OFFERED_ARCS, arc_name, lifting_map
from explorer.figures.markdown import escape_markdown
from explorer.scenes.placeholders import needs_arcs, stops_map
from explorer.scenes.proposal import NOTATION, parse_cached
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Context,
    Control,
    Item,
    Note,
    Picture,
    ProgressBar,
    Scene,
    Table,
    TextBox,
    show,
)
from explorer.scenes.strength import (
    plan_picture,
    plan_text,
    request_plans,
    strength_cached,
    strength_facts,
    strength_note,
)
from explorer.state.linked_view import MAX_LIFTED
from explorer.state.view import TYPED, View

KEY = "lifting-map"
MAX_TERMS_WRITTEN = 12
TITLE = Note("title", "Lifting by hand")

_lift = lru_cache(maxsize=32)(lift)
_example = lru_cache(maxsize=8)(example_to_lift)


def lifting_scene(context: Context) -> Scene:
    """Show an inequality after the arcs of the view have been lifted in their order."""
    instance, view = context.choices.instance, context.view
    if not instance.features <= ARC_FEATURES:
        return needs_arcs(context, KEY)
    polytope, notes = request_plans(context)
    if polytope is None:
        need = Note("text", "Lifting needs a list of all feasible plans, and so a small instance.")
        return Scene(stops_map(context, KEY), [TITLE, need, *notes])

    text = view.inequality
    if not text.strip() and (pair := _example(polytope, instance.depots[0])):
        text = f"x({{{pair[0]},{pair[1]}}}) <= 1"
    box = TextBox(
        "Inequality",
        text,
        lambda typed: show(family=TYPED, inequality=typed, check=0, lifted=(), tail=None),
        "x({1,2}) <= 1",
    )
    if not text.strip():
        prompt = Note("text", f"Type a valid inequality. {NOTATION}")
        return Scene(stops_map(context, KEY), [TITLE, prompt], [box])
    try:
        start = parse_cached(text, instance)
        steps = _lift(polytope, start, view.lifted)
        reverse = _lift(polytope, start, view.lifted[::-1])
    except InputError as error:
        notes = [TITLE, Note("bad", escape_markdown(str(error))), Note("text", NOTATION)]
        return Scene(stops_map(context, KEY), notes, [box])
    return _scene(context, polytope, start, steps, reverse, box)


def _scene(
    context: Context,
    polytope: Polytope,
    start: Inequality,
    steps: Sequence[LiftingStep],
    reverse: Sequence[LiftingStep],
    box: TextBox,
) -> Scene:
    """Return the scene after `steps`. `reverse` are the steps in the opposite order."""
    instance, view = context.choices.instance, context.view
    first = strength_cached(polytope, start)
    now, strength = (steps[-1].inequality, steps[-1].strength) if steps else (start, first)
    liftable = liftable_arcs(polytope, now)
    changed = _changed_arcs(steps)
    blocked = [a for a in liftable_arcs(polytope, start) if a not in (*liftable, *changed)]
    order_matters = bool(steps) and reverse[-1].inequality != now

    items: list[Item] = [
        _face_progress(strength),
        TITLE,
        Note("formula", _latex(instance, now, changed)),
    ]
    facts = strength_facts(strength) | {
        "first_face_dimension": -1 if first.face_dimension is None else first.face_dimension,
        "liftable": len(liftable),
        "order_matters": "yes" if order_matters else "no",
    }
    if steps:
        last = steps[-1]
        face_before = (steps[-2].strength if len(steps) > 1 else first).face_dimension
        items.append(Note("text", _describe_step(instance, last, face_before)))
        if order_matters:
            other = _latex(instance, reverse[-1].inequality, _changed_arcs(reverse))
            opposite = "**The order matters.** In the opposite order, the same arcs give:"
            items += [Note("text", opposite), Note("formula", other)]
        if last.blocking_plan is not None and last.coefficient is not None:
            plan = polytope.plan(last.blocking_plan)
            items.append(plan_picture(instance, plan, now))
            facts["coefficient"] = float(last.coefficient)
            facts["blocking_cost"] = float(polytope.costs[last.blocking_plan])
            facts["blocking_plan"] = plan_text(plan)
    else:
        items.append(strength_note(strength, now))
    items += _what_next(len(liftable), len(blocked), strength)

    weights = dict(now.weights)
    if len(weights) > MAX_TERMS_WRITTEN:  # Arcs that no plan uses would only clutter the map.
        weights = {arc: weight for arc, weight in weights.items() if arc in polytope.arcs}
    figure = lifting_map(instance, weights, changed, liftable, blocked, view.tail)
    return Scene(
        Picture(KEY, "The arcs of the inequality, and those that can be lifted", figure, _click),
        items,
        [box, *_controls(context, now, liftable, blocked)],
        below=[_steps_table(instance, first, steps)] if steps else [],
        facts=facts,
    )


def _changed_arcs(steps: Sequence[LiftingStep]) -> list[Arc]:
    return [step.arc for step in steps if step.coefficient not in (None, step.before)]


def _face_progress(strength: Strength) -> Item:
    face, facet = strength.face_dimension, strength.dimension - 1
    if face is None or facet < 0 or face > facet:
        return Note("text", escape_markdown(strength.summary))
    if strength.is_facet:
        return ProgressBar(1.0, f"The face has dimension **{face}**. It is **a facet**.")
    size = f"has dimension **{face}**" if face >= 0 else "is **empty**"
    return ProgressBar((face + 1) / (facet + 1), f"The face {size}. A facet has dimension {facet}.")


def _latex(instance: Instance, inequality: Inequality, last: Sequence[Arc]) -> str:
    """Write an inequality in LaTeX, with the `last` arcs at the end of its left side."""

    def fraction(number: Fraction) -> str:
        if number.denominator == 1:
            return str(number)
        return rf"\tfrac{{{number.numerator}}}{{{number.denominator}}}"

    def term(arc: Arc) -> str:
        weight = weights[arc]
        factor = "" if abs(weight) == 1 else fraction(abs(weight))
        return f"{'-' if weight < 0 else '+'} {factor}{variable('x', arc, instance.depots[0])}"

    weights = dict(inequality.weights)
    terms = [term(arc) for arc in weights if arc not in last]
    if len(terms) > MAX_TERMS_WRITTEN:
        kept = MAX_TERMS_WRITTEN // 2
        terms[kept:] = [rf"+ (\text{{{len(terms) - kept} more terms}})"]
    terms += [term(arc) for arc in last if arc in weights]
    left_side = " ".join(terms).removeprefix("+ ") or "0"
    sign = r"\ge" if inequality.at_least else r"\le"
    return f"{left_side} {sign} {fraction(inequality.limit)}"


def _describe_step(instance: Instance, step: LiftingStep, face_before: int | None) -> str:
    arc = f"**{arc_name(instance, step.arc)}**"
    if step.coefficient is None:
        return (
            f"No feasible plan uses the arc {arc}. So any coefficient is valid for it, and none "
            "changes the face."
        )
    further = "lower" if step.inequality.at_least else "higher"
    if step.coefficient == step.before:
        return (
            f"The arc {arc} keeps the coefficient **{step.before}**. The plan on the small map "
            f"uses it and is tight already, so a {further} coefficient would cut the plan off."
        )
    return (
        f"The arc {arc} gets the coefficient **{step.coefficient}**, and the face's dimension "
        f"rises from {face_before} to {step.strength.face_dimension}. The plan on the small "
        f"map is now tight, so a {further} coefficient would cut it off."
    )


def _what_next(liftable: int, blocked: int, strength: Strength) -> list[Note]:
    if strength.tight_plans == strength.plans > 0:
        text = (
            "Every plan is tight, so this is one of the equations that hold on all of *P*, like "
            "the degree constraints. Lifting a facet any further always leads to such an equation."
        )
        return [Note("small", text)]
    if not liftable:
        text = "No arc can be lifted: each is in a tight plan, or in none."
        if not strength.is_facet:
            text += " Lifting does not always end at a facet."
        return [Note("small", text)]
    text = f"{format_count(liftable, 'arc')} can be lifted."
    if strength.is_facet:
        text += " But this is a facet already, so that would make every plan tight."
    if liftable + blocked > MAX_OFFERED_ARCS:
        text += " The map has room for only some arcs, and the list has them all."
    usage = "Click the marker on a dashed arc. For any other arc, click its two stops in order."
    return [Note("small", text), Note("usage", usage)]


def _steps_table(instance: Instance, first: Strength, steps: Sequence[LiftingStep]) -> Table:
    rows = [("At the start", "", first.face_dimension)]
    for step in steps:
        coefficient = "any" if step.coefficient is None else str(step.coefficient)
        rows.append((arc_name(instance, step.arc), coefficient, step.strength.face_dimension))
    columns = ["Arc", "Coefficient", "Dimension of the face"]
    return Table("The order of lifting", pd.DataFrame(rows, columns=columns))


def _click(view: View, what: Any) -> Change:
    """Lift the clicked arc. A click on a stop picks the tail of an arc, and the next its head."""
    if not isinstance(what, int):
        return _lift_next(view.lifted, (what[0], what[1]))
    if view.tail is None or view.tail == what:
        return show(tail=what if view.tail is None else None)
    return _lift_next(view.lifted, (view.tail, what))


def _lift_next(lifted: tuple[Arc, ...], arc: Arc | tuple[()]) -> Change:
    if not arc or arc in lifted or len(lifted) >= MAX_LIFTED:
        return show(tail=None)
    return show(lifted=(*lifted, arc), tail=None)


def _controls(
    context: Context, now: Inequality, liftable: Sequence[Arc], blocked: Sequence[Arc]
) -> list[Control]:
    instance, lifted = context.choices.instance, context.view.lifted
    titles: dict[Arc | tuple[()], str] = {(): "Lift an arc"}
    titles |= {arc: arc_name(instance, arc) for arc in liftable}
    titles |= {arc: f"{arc_name(instance, arc)}, blocked" for arc in blocked if arc not in lifted}
    text = write_inequality(now, instance.depots[0])
    as_cut = show(tab="own", family=TYPED, inequality=text, check=1, lifted=())
    return [
        Choice("list", "Arc", titles, (), partial(_lift_next, lifted), 170),
        Button("Undo", show(lifted=lifted[:-1]) if lifted else None, "Undoes the last arc."),
        Button(
            "Reverse",
            show(lifted=lifted[::-1]) if len(lifted) > 1 else None,
            "Lifts the same arcs in the opposite order.",
        ),
        Button("Use as a cut", as_cut if now.weights else None, "Opens it in Your own cut."),
    ]

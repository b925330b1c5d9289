"""The strength and the shadow of a step of the cutting-plane loop."""

from collections.abc import Sequence
from math import isclose

from engine.polytope.loop_shadows import (
    LoopCut,
    LoopGeometry,
    loop_cuts,
    loop_geometry,
    vehicles_used,
)
from engine.polytope.plans import Polytope
from engine.runs.events import CutRecord, CutRound, ModelBuilt
from explorer.scenes.geometry import (
    DESCRIPTION,
    KEY,
    NOT_ON_ARCS,
    SHADOW_SECONDS,
    Geometry,
    click_on_dot,
    describe_strength,
    lift_button,
    picture_switch,
    shadow_figure,
    with_picture,
    without_shadow,
)
from explorer.scenes.loop_steps import LoopStep
from explorer.scenes.scene import (
    Context,
    Note,
    Picture,
    waiting_or_error,
)
from explorer.scenes.strength import (
    Described,
    Plans,
    picked_dot,
    request_plans,
)
from explorer.state.result_source import Reply

VARIABLES_PER_JOB = 4000
"""One job computes the shadows of several steps. The larger the model, the fewer steps it takes."""
NOT_REPEATED = Note(
    "small", "The loop took another course when it was run again, so its geometry is not shown."
)


def step_geometry(
    context: Context, steps: Sequence[LoopStep], position: int, next_label: str
) -> Geometry:
    """Return the geometry of a step of the loop. `next_label` is the button for the next step."""
    plans = request_plans(context)
    if context.view.geometry:
        return _step_picture(context, plans, steps, position, next_label)
    number, index = steps[position]
    if index is None:
        if plans.polytope and len(steps) > 1:  # So that the next step need not wait for them.
            _request_loop_cuts(context)
        return Geometry(controls=[picture_switch(context)])
    strength = Described([*plans.notes], {})
    if plans.polytope:
        strength = _strength_in_loop(context, plans.polytope, number, index)
    return Geometry(None, strength.items, [picture_switch(context)], strength.facts)


def _request_loop_cuts(context: Context) -> Reply[list[list[LoopCut]]]:
    choices = context.choices
    return context.result_source.ask(loop_cuts, choices.instance, choices.relaxation_settings)


def _strength_in_loop(context: Context, polytope: Polytope, number: int, index: int) -> Described:
    """Return the strength of a cut of the loop, folded away."""
    reply = _request_loop_cuts(context)
    if reply.value is None:
        return Described([*waiting_or_error(reply, "Finding out how strong the cut is")], {})
    cuts = reply.value[number] if number < len(reply.value) else []
    record = context.runs.root.rounds[number].cuts[index]
    if index >= len(cuts) or not _is_same(cuts[index], record):
        return Described([NOT_REPEATED], {})
    return describe_strength(polytope, cuts[index].inequality, is_folded=True)


def _step_picture(
    context: Context, plans: Plans, steps: Sequence[LoopStep], position: int, next_label: str
) -> Geometry:
    choices, rounds = context.choices, context.runs.root.rounds
    model = context.runs.root.last(ModelBuilt)
    count = max(2, VARIABLES_PER_JOB // max(50, model.size.variables if model else 0))
    block = range(first := position - position % count, first + count)
    arguments = choices.instance, choices.relaxation_settings, block
    reply = context.result_source.ask(loop_geometry, *arguments, seconds=SHADOW_SECONDS)
    controls = [picture_switch(context)]
    if reply.value is None:
        return without_shadow(waiting_or_error(reply, "Computing the shadows"), controls)

    # This step, and the next one if it has been computed too.
    computed = reply.value[position - first :][:2]
    figures = []
    for step, found in zip(steps[position:], computed, strict=False):
        if not _belongs_to(found, step, rounds):
            break
        cut = found.cut.inequality if found.cut else None
        expression = cut or vehicles_used(choices.instance)
        before = rounds[step.round - 1]
        shown = [before] if step.cut is not None else [rounds[step.round], before]
        points = tuple((expression.value(each.flow), each.bound) for each in shown)
        points = points if found.shadows.before else points[:1]
        dot = picked_dot(context, plans.polytope)
        figures.append(
            shadow_figure(choices.instance, plans.polytope, found.shadows, cut, points, dot)
        )
    if not figures:
        return without_shadow([NOT_REPEATED], controls)

    found = computed[0]
    cut = found.cut.inequality if found.cut else None
    strength = Described([*plans.notes], {})
    if found.cut and cut is None:
        strength = Described([NOT_ON_ARCS], {})
    elif found.cut and cut and plans.polytope and steps[position].cut is not None:
        strength = describe_strength(plans.polytope, cut, is_folded=False)
        controls += lift_button(plans.polytope, cut, found.cut.text)
    upcoming = (next_label, figures[1]) if len(figures) > 1 else None
    picture = Picture(KEY, DESCRIPTION, figures[0], click_on_dot, upcoming=upcoming)
    return with_picture(context, picture, plans, found.shadows, cut, strength, controls)


def _belongs_to(found: LoopGeometry, step: LoopStep, rounds: Sequence[CutRound]) -> bool:
    """Return whether the loop that was run again had the same cut and bound at this step."""
    shown = rounds[step.round if step.cut is None else step.round - 1]
    if not isclose(found.bound, shown.bound, rel_tol=1e-6, abs_tol=1e-5):
        return False
    if step.round == 0:
        return True
    record = rounds[step.round].cuts[-1 if step.cut is None else step.cut]
    return found.cut is not None and _is_same(found.cut, record)


def _is_same(cut: LoopCut, record: CutRecord) -> bool:
    return (cut.record.family, cut.record.witness) == (record.family, record.witness)

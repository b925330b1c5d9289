"""The strength and the shadow of a student's own inequality."""

from collections.abc import Sequence

from engine.analysis.inequality import Inequality
from engine.analysis.own_cuts import RelaxedSolution
from engine.analysis.validity import ValidityResult
from engine.polytope.loop_shadows import (
    Shadows,
    own_shadows,
)
from explorer.scenes.geometry import (
    DESCRIPTION,
    KEY,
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
from explorer.scenes.scene import (
    Context,
    Picture,
    waiting_or_error,
)
from explorer.scenes.strength import (
    Described,
    picked_dot,
    request_plans,
)


def own_geometry(
    context: Context,
    added: Sequence[ValidityResult],
    solutions: Sequence[RelaxedSolution],
    inequality: Inequality | None,
    text: str,
) -> Geometry:
    """Return the geometry of a student's inequality or, without one, of the last that was added.

    `solutions` has the relaxation before the first added inequality, and after each.
    """
    view, choices = context.view, context.choices
    is_current = inequality is not None
    if not (is_current or view.clicks) and added:
        inequality = added[-1].inequality
    if inequality is None:
        return Geometry()
    is_checked = bool(view.check) or not is_current
    controls = [picture_switch(context)]
    if not (view.geometry or (is_current and is_checked)):
        return Geometry(controls=controls)

    plans = request_plans(context)
    strength = Described([*plans.notes], {})
    if plans.polytope and is_checked:
        strength = describe_strength(plans.polytope, inequality, is_folded=not view.geometry)
        if is_current:
            controls += lift_button(plans.polytope, inequality, text)
    if not view.geometry:
        return Geometry(None, strength.items, controls, strength.facts)

    arguments = choices.instance, choices.relaxation_settings, tuple(added), inequality
    reply = context.result_source.ask(own_shadows, *arguments, seconds=SHADOW_SECONDS)
    if reply.value is None:
        return without_shadow(waiting_or_error(reply, "Computing the shadow"), controls)
    shadows = Shadows(reply.value.now) if is_current else reply.value
    shown = reversed(solutions[-2 if shadows.before else -1 :])
    points = tuple((inequality.value(each.flow), each.bound) for each in shown)
    dot = picked_dot(context, plans.polytope)
    figure = shadow_figure(choices.instance, plans.polytope, shadows, inequality, points, dot)
    picture = Picture(KEY, DESCRIPTION, figure, click_on_dot)
    return with_picture(context, picture, plans, shadows, inequality, strength, controls)

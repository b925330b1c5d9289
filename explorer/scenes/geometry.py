"""The parts with which a scene shows a cut among the plans, for the stepper and for own cuts."""

from collections.abc import Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

import plotly.graph_objects as go

from engine.analysis.inequality import Inequality
from engine.cuts.registry import FAMILIES
from engine.polytope.lifting import liftable_arcs
from engine.polytope.loop_shadows import (
    Shadows,
    vehicles_used,
)
from engine.polytope.plans import Polytope
from engine.polytope.shadow import lowest_point
from engine.problem.instance import Instance
from engine.runs.events import CutRound
from explorer.figures.frame import empty_chart
from explorer.figures.shadow_plot import Point, cut_plot, plan_dots
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Context,
    Control,
    Details,
    Facts,
    Item,
    Note,
    Picture,
    show,
)
from explorer.scenes.strength import (
    Described,
    Plans,
    picked_plan,
    strength_cached,
    strength_facts,
    strength_note,
    strength_title,
)
from explorer.state.view import TYPED, View

KEY = "shadow"
DESCRIPTION = "The plans and the relaxation, by the cut's left side and the cost"
SHADOW_SECONDS = 120.0
NOT_ON_ARCS = Note(
    "small",
    "This cut needs other variables than the arcs, or stops that a transformation added. So its "
    "strength is not computed, and it is not a line in the picture.",
)


class Geometry(NamedTuple):
    """What the geometry of a cut adds to a scene."""

    picture: Picture | None = None
    """It replaces the map. It is None while the map is to be shown."""
    items: Sequence[Item] = ()
    controls: Sequence[Control] = ()
    facts: Facts = MappingProxyType({})
    footnotes: Sequence[Item] = ()

    def around(self, reason: Sequence[Item]) -> list[Item]:
        """Return the items with those of the cut's reason. What the picture shows comes first."""
        if self.picture is None:
            return [*reason, *self.items]
        return [*self.items, *reason, *self.footnotes]


def click_on_dot(view: View, dot: int) -> Change:
    """Pick the plan of a dot, or let go of it if it is picked already."""
    return show(dot=None if dot == view.dot else dot)


def optimality_notes(rounds: Sequence[CutRound]) -> list[Note]:
    """Return a note on why plans may lie outside a shadow, if the loop has an optimality cut."""
    names = {cut.family for each in rounds for cut in each.cuts}
    if all(FAMILIES[name].keeps_every_plan for name in names if name in FAMILIES):
        return []
    text = (
        "This loop adds optimality cuts. They remove some feasible plans, but never all the "
        "optimal ones. So after such a cut, a dot can lie outside the shadow."
    )
    return [Note("small", text)]


def picture_switch(context: Context) -> Control:
    """Return the control that switches between the map and the geometry."""
    titles = {False: "Map", True: "Geometry"}
    value = context.view.geometry
    return Choice("segments", "Picture", titles, value, _show_geometry, is_beside_tabs=True)


def _show_geometry(is_on: bool) -> Change:
    return show(geometry=is_on)


def describe_strength(
    polytope: Polytope, inequality: Inequality | None, *, is_folded: bool
) -> Described:
    """Say how strong a cut is. It has no `inequality` if it cannot be written on the arcs."""
    if inequality is None:
        return Described([NOT_ON_ARCS], {})
    strength = strength_cached(polytope, inequality)
    note = strength_note(strength, inequality)
    item = Details(f"How strong? {strength_title(strength)}", [note]) if is_folded else note
    return Described([item], strength_facts(strength))


@lru_cache(maxsize=32)  # Each figure is needed twice: as the upcoming one, then as the current.
def shadow_figure(
    instance: Instance,
    polytope: Polytope | None,
    shadows: Shadows,
    cut: Inequality | None,
    points: tuple[Point, ...],
    dot: int | None,
) -> go.Figure:
    """Return the figure of `cut_plot`, with the plans if they have been listed."""
    dots = plan_dots(polytope, cut or vehicles_used(instance)) if polytope else None
    return cut_plot(dots, shadows, cut, points, dot)


def with_picture(
    context: Context,
    picture: Picture,
    plans: Plans,
    shadows: Shadows,
    cut: Inequality | None,
    strength: Described,
    controls: Sequence[Control],
) -> Geometry:
    """Return a geometry with a picture, its key, and the plan that was picked in it."""
    plan = picked_plan(context, plans.polytope, cut or vehicles_used(context.choices.instance))
    key = (
        "The outer polygon is the shadow of the relaxation: all its points, projected onto these "
        "two axes. Its lowest point is the bound."
    )
    if shadows.before:
        key += " The dashed outline is the shadow before the cut."
    footnotes = [Note("small", key), *optimality_notes(context.runs.root.rounds)]
    if plans.polytope and plans.polytope.size and not plan.items:
        footnotes.append(Note("usage", "Each dot is a feasible plan. Click one to see its routes."))
    facts = {"lowest": lowest_point(shadows.now)[1], **strength.facts, **plan.facts}
    if plans.polytope:
        facts |= {"plans": plans.polytope.size, "dimension": plans.polytope.dimension}
    return Geometry(picture, [*plan.items, *strength.items], controls, facts, footnotes)


def without_shadow(notes: Sequence[Note], controls: Sequence[Control]) -> Geometry:
    """Return a geometry with an empty picture, and with notes that say why it is empty."""
    blank = empty_chart("There is no shadow yet.", "Left side of the inequality", "Cost")
    return Geometry(Picture(KEY, DESCRIPTION, blank), notes, controls)


def lift_button(polytope: Polytope, inequality: Inequality, text: str) -> list[Control]:
    """Return a button that opens the Lifting tab, if the inequality can be made stronger there."""
    strength = strength_cached(polytope, inequality)
    if inequality.is_equation or strength.is_facet or not strength.is_valid:
        return []
    if not inequality.weights or not liftable_arcs(polytope, inequality):
        return []
    change = show(tab="lift", family=TYPED, inequality=text, lifted=(), tail=None)
    return [Button("Lift it", change, "Makes the inequality stronger, one arc at a time.")]

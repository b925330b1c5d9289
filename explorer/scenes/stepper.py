"""The tab that steps through the cutting-plane loop.

It shows each cut at the point that the cut removes, and then the next point.
"""

from collections.abc import Sequence
from functools import lru_cache

import pandas as pd
import plotly.graph_objects as go

from engine.analysis.reasons.reason import ShownCut
from engine.cuts.registry import FAMILIES
from engine.cuts.root_loop import MAX_SINGLE_CUTS
from engine.methods.arcs import ROOT_LOOP_ENDED_EARLY
from engine.problem.instance import Instance
from engine.runs.events import CutRecord, CutRound, Flow, Notice, Stage
from engine.runs.result import OPTIMALITY_GAP
from explorer.figures.algebra import comparison, evaluation
from explorer.figures.cut_maps import arc_changes, changes_map, witness_map
from explorer.figures.formatting import MIN_SHOWN, format_cost, format_count, format_flow
from explorer.figures.markdown import escape_markdown
from explorer.figures.relaxation_map import is_fractional, relaxation_map
from explorer.scenes.bound_progress import bound_progress
from explorer.scenes.cut_notes import describe_witness, family_title, general_form
from explorer.scenes.cut_reason import ShownReason, shown_reason
from explorer.scenes.geometry import Geometry
from explorer.scenes.loop_steps import LoopStep, loop_steps
from explorer.scenes.placeholders import needs_arcs, no_relaxation
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Context,
    Control,
    Facts,
    Item,
    Note,
    Picture,
    Scene,
    Table,
    show,
)
from explorer.scenes.step_geometry import step_geometry

KEY = "step-map"
NEXT = "Next"
FIRST_FAMILIES = ("subtour", "pairing")
MAX_CHANGES_LISTED = 6


def stepper_scene(context: Context, *, with_geometry: bool = True) -> Scene:
    """Show the selected step of the loop, with controls to move to another.

    The geometry of a cut needs new computations. Without it, the run's events are enough.
    """
    rounds = context.runs.root.rounds
    if not context.choices.takes_cuts:
        return needs_arcs(context, KEY)
    if not rounds:
        return no_relaxation(context, KEY)
    steps = loop_steps(rounds)
    position = min(context.view.step, len(steps) - 1)
    number, cut = steps[position]
    geometry = step_geometry(context, steps, position, NEXT) if with_geometry else Geometry()
    cases: list[Control] = []
    if cut is None:
        notes, facts = _point_notes(context, number, geometry)
    else:
        notes, cases, facts = _cut_notes(context, number, cut, geometry)
    return Scene(
        geometry.picture or _map(context, steps[position : position + 2]),
        notes,
        [*_controls(context, steps, position), *geometry.controls, *cases],
        below=_round_table(context, number),
        facts={**geometry.facts, **facts},
    )


def _map(context: Context, steps: Sequence[LoopStep]) -> Picture:
    """Return the map of the first of these steps, with that of the second as the upcoming one."""
    number, cut = steps[0]
    description = f"The point after round {number}"
    if cut is not None:
        description = f"Cut {cut + 1} of round {number}"
    now, *ahead = (_figure(context, step) for step in steps)
    return Picture(KEY, description, now, upcoming=(NEXT, ahead[0]) if ahead else None)


def _figure(context: Context, step: LoopStep) -> go.Figure:
    instance = context.choices.instance
    rounds = context.runs.root.rounds
    current, before = rounds[step.round], rounds[step.round - 1]
    if step.cut is not None:
        return _cut_map(instance, before.flow, current.cuts[step.cut])
    if step.round == 0:
        return relaxation_map(instance, current.flow)
    return _changes_map(instance, before.flow, current.flow)


# These are cached because each figure is needed twice: as the upcoming one, then as the current.
_changes_map = lru_cache(maxsize=32)(changes_map)


@lru_cache(maxsize=32)
def _cut_map(instance: Instance, flow: Flow, cut: CutRecord) -> go.Figure:
    on_arcs = (term.indices for term in cut.terms if term.letter == "x" and len(term.indices) > 1)
    return witness_map(instance, flow, cut.witness, {(i, j) for i, j, *_ in on_arcs} or None)


def _cut_notes(context: Context, number: int, position: int, geometry: Geometry) -> ShownReason:
    """Return the notes, the controls and the facts for the cut at this position in a round."""
    instance = context.choices.instance
    rounds = context.runs.root.rounds
    cuts = rounds[number].cuts
    before = rounds[number - 1]
    cut = cuts[position]
    family = FAMILIES.get(cut.family)
    is_transformed = bool(context.choices.resolved_settings.as_pdptw) or len(instance.fleet) > 1
    shown = ShownCut.of_record(instance, cut, before.flow, is_transformed=is_transformed)
    reason = shown_reason(shown, context.view.prong, is_separated=True)
    if cut.terms:
        values = Note(
            "formula", evaluation(cut.terms, cut.limit, instance.depots[0], violated=True)
        )
    else:
        values = Note("large", comparison(cut.value, cut.limit))
    which = f"Round {number}"
    if len(cuts) > 1:
        which += f", cut {position + 1} of {len(cuts)}"
    footnote = f"{which}. Values are rounded, and zero terms are omitted."
    notes: list[Item] = [
        bound_progress(rounds[0].bound, before.bound, context.runs.best_known),
        family_title(family) if family else Note("title", escape_markdown(cut.family)),
        values,
        *geometry.around(reason.items),
        *(general_form(family) if family else ()),
        Note("small", footnote),
    ]
    witness = describe_witness(cut.witness, instance.depots[0])
    numbers = {"value": cut.value, "limit": cut.limit, "bound": before.bound}
    facts = {"family": cut.family, "witness": witness, **numbers, **reason.facts}
    return ShownReason(notes, reason.controls, facts)


def _point_notes(context: Context, number: int, geometry: Geometry) -> tuple[list[Item], Facts]:
    """Return the notes and the facts for the point after round `number`."""
    rounds = context.runs.root.rounds
    current = rounds[number]
    before = rounds[max(0, number - 1)]
    notes: list[Item] = [bound_progress(rounds[0].bound, current.bound, context.runs.best_known)]
    if number == 0:
        count = sum(is_fractional(value) for *_, value in current.flow)
        fractional = format_count(count, "fractional arc")
        notes += [
            Note("title", "The relaxation, before any cut"),
            Note("text", f"Its bound is **{format_cost(current.bound)}**, with {fractional}."),
        ]
    else:
        notes += [
            Note("title", f"The new point, after round {number}"),
            Note("text", _describe_rise(before, current)),
        ]
        if geometry.picture is None:
            depot = context.choices.instance.depots[0]
            notes.append(Note("text", _describe_changes(before, current, depot)))
    if number == len(rounds) - 1:
        notes.append(Note("open", _why_loop_ends(context)))
    notes += geometry.around([])
    return notes, {"bound": current.bound, "rise": current.bound - before.bound}


def _describe_rise(before: CutRound, current: CutRound) -> str:
    cuts = "the cut" if len(current.cuts) == 1 else f"the {len(current.cuts)} cuts"
    rise = current.bound - before.bound
    bound = format_cost(current.bound)
    if rise < MIN_SHOWN:
        return f"With {cuts}, the bound stays at **{bound}**: the new point costs the same."
    return f"With {cuts}, the bound rises by {format_cost(rise)} to **{bound}**."


def _describe_changes(before: CutRound, current: CutRound, depot: int) -> str:
    """Return a Markdown table of the arcs whose value changed most in a round."""
    changes = arc_changes(before.flow, current.flow)
    if not changes:
        return "No arc value changed enough to be shown."
    rows = "".join(
        f"| {i} → {'E' if j == depot else j} | {_value(old)} | {_value(new)} |\n"
        for (i, j), (old, new) in list(changes.items())[:MAX_CHANGES_LISTED]
    )
    more = ". The largest changes" if len(changes) > MAX_CHANGES_LISTED else ""
    head = "| Arc | Before | Now |\n|---|--:|--:|\n"
    return f"{format_count(len(changes), 'arc value')} changed{more}:\n\n{head}{rows}"


def _value(value: float) -> str:
    return format_flow(value) if is_fractional(value) else f"{value:.0f}"


def _why_loop_ends(context: Context) -> str:
    root = context.runs.root
    settings = context.choices.resolved_settings
    best = context.runs.best_known
    last = root.rounds[-1]
    is_branching = any(stage.name == "search" for stage in root.every(Stage))
    if root.infeasible and not is_branching:
        return "The next cuts make the relaxation infeasible, so the instance has no feasible plan."
    if root.active and not is_branching:
        return "The loop is still running."
    if best and last.bound >= best.cost * (1 - OPTIMALITY_GAP):
        return "The bound has reached the cost of a plan, so that plan is optimal."
    if not settings.cuts:
        return "No cut family is on. Switch some on in the sidebar."
    if any(notice.message == ROOT_LOOP_ENDED_EARLY for notice in root.every(Notice)):
        return ROOT_LOOP_ENDED_EARLY
    if not is_branching and (root.result is None or root.result.ending != "finished"):
        return "The loop was interrupted here."
    if settings.single_cuts and last.number >= MAX_SINGLE_CUTS:
        return f"The loop ends after {MAX_SINGLE_CUTS} single cuts."
    why = "" if settings.single_cuts else ", or the bound has almost stopped rising"
    return f"The loop ends: the selected families find no violated cut{why}."


def _round_table(context: Context, number: int) -> list[Table]:
    """Return a table of the cuts of a round, or no table if it has fewer than two."""

    def row(cut: CutRecord) -> tuple[str, str, float, float]:
        title = FAMILIES[cut.family].title if cut.family in FAMILIES else cut.family
        witness = describe_witness(cut.witness, context.choices.instance.depots[0])
        return title, witness, float(cut.value), float(cut.limit)

    cuts = context.runs.root.rounds[number].cuts
    if len(cuts) < 2:
        return []
    columns = ["Family", "Witness", "Left side", "Limit"]
    return [Table(f"The cuts of round {number}", pd.DataFrame(map(row, cuts), columns=columns))]


def _controls(context: Context, steps: Sequence[LoopStep], position: int) -> list[Control]:
    if not context.choices.resolved_settings.cuts and len(steps) == 1:
        first = Change(settings={"cuts": FIRST_FAMILIES, "single_cuts": True})
        return [Button("Switch on subtour and pairing cuts", first, is_primary=True)]

    def go_to(step: int) -> Change:
        return show(step=step, prong=0)

    def go_to_first(positions: Sequence[int]) -> Change | None:
        return go_to(positions[0]) if positions else None

    points = [k for k, step in enumerate(steps) if step.cut is None]
    earlier = range(position)[::-1]
    later = range(position + 1, len(steps))
    single = context.choices.settings.single_cuts
    controls: list[Control] = [
        Button("Back", go_to_first(earlier), shortcut="Left"),
        Button(NEXT, go_to_first(later), is_primary=True, shortcut="Right"),
    ]
    if not single:
        skip = go_to_first([k for k in points if k > position])
        controls.append(Button("Next point", skip, "Skips the remaining cuts of this round."))
    if len(steps) > 1:
        titles = {k: f"{k + 1} of {len(steps)}" for k in range(len(steps))}
        controls.append(Choice("slider", "Step", titles, position, go_to))
    paces = {False: "Whole rounds", True: "Single cuts"}
    controls.append(
        Choice("segments", "Pace", paces, single, lambda on: Change(settings={"single_cuts": on}))
    )
    return controls

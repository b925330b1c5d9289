"""The cutting-plane loop, step by step: each cut at the point it removes, then the next point."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from engine.cuts.registry import FAMILIES
from engine.cuts.root_loop import MOST_SINGLE_CUTS
from engine.methods.arcs import CUT_SHORT
from engine.problem.instance import Instance
from engine.runs.events import CutRecord, CutRound, Flow, Notice, Stage
from engine.runs.result import OPTIMALITY_GAP
from explorer.figures.algebra import comparison, left_side
from explorer.figures.cut_maps import moves_between, moves_map, witness_map
from explorer.figures.markdown import plain
from explorer.figures.relaxation_map import is_fractional, relaxation_map
from explorer.figures.wording import LEAST_SHOWN, amount, counted, flow_value
from explorer.scenes.cut_words import family_notes, notation_note, witness_words
from explorer.scenes.obstacles import needs_arcs, no_relaxation
from explorer.scenes.progress import bound_progress
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Context,
    Control,
    Facts,
    Note,
    Picture,
    Progress,
    Scene,
    Table,
    show,
)

KEY, NEXT = "step-map", "Next"
FIRST_FAMILIES = ("subtour", "pairing")
MOST_MOVES = 6


class Step(NamedTuple):
    round: int
    cut: int | None
    """None for the point that the round ends at."""


def steps_of(rounds: Sequence[CutRound]) -> list[Step]:
    return [
        Step(number, cut)
        for number, each in enumerate(rounds)
        for cut in (*range(len(each.cuts) if number else 0), None)
    ]


def stepper_scene(context: Context) -> Scene:
    rounds = context.runs.root.rounds
    if not context.choices.takes_cuts:
        return needs_arcs(context, KEY)
    if not rounds:
        return no_relaxation(context, KEY)
    steps = steps_of(rounds)
    position = min(context.view.step, len(steps) - 1)
    number, cut = steps[position]
    controls = _controls(context, steps, position)
    now, *ahead = (_figure(context, step) for step in steps[position : position + 2])
    what = f"The point after round {number}" if cut is None else f"Cut {cut + 1} of round {number}"
    picture = Picture(KEY, what, now, upcoming=(NEXT, ahead[0]) if ahead else None)
    notes, facts = _point(context, number) if cut is None else _cut(context, number, cut)
    return Scene(picture, notes, controls, below=_round_table(context, number), facts=facts)


def _figure(context: Context, step: Step) -> go.Figure:
    instance, rounds = context.choices.instance, context.runs.root.rounds
    here, before = rounds[step.round], rounds[step.round - 1]
    if step.cut is not None:
        return _cut_map(instance, before.flow, here.cuts[step.cut])
    if step.round == 0:
        return relaxation_map(instance, here.flow)
    return _moves_map(instance, before.flow, here.flow)


# Each step's figure is asked for twice: first as the upcoming one.
_moves_map = lru_cache(maxsize=32)(moves_map)


@lru_cache(maxsize=32)
def _cut_map(instance: Instance, flow: Flow, cut: CutRecord) -> go.Figure:
    on_arcs = (term.indices for term in cut.terms if term.letter == "x" and len(term.indices) > 1)
    return witness_map(instance, flow, cut.witness, {(i, j) for i, j, *_ in on_arcs} or None)


def _cut(context: Context, number: int, position: int) -> tuple[list[Note | Progress], Facts]:
    rounds = context.runs.root.rounds
    cuts, before = rounds[number].cuts, rounds[number - 1]
    cut = cuts[position]
    family, depot = FAMILIES.get(cut.family), context.choices.instance.depots[0]
    witness = witness_words(cut.witness, depot)
    which = f"Round {number}" + f", cut {position + 1} of {len(cuts)}" * (len(cuts) > 1)
    small_print = [f"{which}. Values are rounded, and zeros left out."]
    small_print += [notation_note(family).text, plain(family.citation)] if family else []
    notes = [
        bound_progress(rounds[0].bound, before.bound, context.runs.best_known),
        *(family_notes(family, cut.equation) if family else [Note("title", plain(cut.family))]),
        Note("text", f"**Here:** {plain(witness)}"),
        *([Note("formula", left_side(cut.terms))] if cut.terms else []),
        Note("large", comparison(cut.value, cut.limit, violated=True)),
        Note("small", "  \n".join(filter(None, small_print))),
    ]
    numbers = {"value": cut.value, "limit": cut.limit, "bound": before.bound}
    return notes, {"family": cut.family, "witness": witness, **numbers}


def _point(context: Context, number: int) -> tuple[list[Note | Progress], Facts]:
    rounds = context.runs.root.rounds
    here, before = rounds[number], rounds[max(0, number - 1)]
    notes = [bound_progress(rounds[0].bound, here.bound, context.runs.best_known)]
    if number == 0:
        fractional = counted(sum(is_fractional(value) for *_, value in here.flow), "fractional arc")
        notes.append(Note("title", "The relaxation, before any cut"))
        notes.append(Note("text", f"Its bound is **{amount(here.bound)}**, with {fractional}."))
    else:
        notes.append(Note("title", f"The new point, after round {number}"))
        notes += [Note("text", _rise(before, here)), Note("text", _moves(before, here))]
    if number == len(rounds) - 1:
        notes.append(Note("open", _why_it_ends(context)))
    return notes, {"bound": here.bound, "rise": here.bound - before.bound}


def _rise(before: CutRound, here: CutRound) -> str:
    cuts = "the cut" if len(here.cuts) == 1 else f"the {len(here.cuts)} cuts"
    if (rise := here.bound - before.bound) < LEAST_SHOWN:
        return f"With {cuts}, the bound stays at **{amount(here.bound)}**: this point is as cheap."
    return f"With {cuts}, the bound rises by {amount(rise)} to **{amount(here.bound)}**."


def _moves(before: CutRound, here: CutRound) -> str:
    moves = moves_between(before.flow, here.flow)
    if not moves:
        return "No arc has moved by enough to show."
    rows = "".join(
        f"| {i} → {j} | {_value(old)} | {_value(new)} |\n"
        for (i, j), (old, new) in list(moves.items())[:MOST_MOVES]
    )
    more = ", most of all these" * (len(moves) > MOST_MOVES)
    head = "| Arc | Before | Now |\n|---|--:|--:|\n"
    return f"{counted(len(moves), 'arc')} moved{more}:\n\n{head}{rows}"


def _value(value: float) -> str:
    return flow_value(value) if is_fractional(value) else f"{value:.0f}"


def _why_it_ends(context: Context) -> str:
    root, settings = context.runs.root, context.choices.in_force
    best, last = context.runs.best_known, root.rounds[-1]
    is_branching = any(stage.name == "search" for stage in root.every(Stage))
    if root.infeasible and not is_branching:
        return "The next cuts leave no point at all, so the instance has no feasible plan."
    if root.active and not is_branching:
        return "The loop is still running."
    if best and last.bound >= best.cost * (1 - OPTIMALITY_GAP):
        return "The bound has reached the cost of a plan, so that plan is optimal."
    if not settings.cuts:
        return "No cut family is on. Switch some on in the sidebar."
    if any(notice.message == CUT_SHORT for notice in root.every(Notice)):
        return CUT_SHORT
    if not is_branching and (root.result is None or root.result.ending != "finished"):
        return "The loop was cut short here."
    if settings.single_cuts and last.number >= MOST_SINGLE_CUTS:
        return f"The loop ends after {MOST_SINGLE_CUTS} single cuts."
    why = "" if settings.single_cuts else ", or the bound has all but stopped rising"
    return f"The loop ends: the families that are on find no violated cut{why}."


def _round_table(context: Context, number: int) -> list[Table]:
    """None for a round of one cut."""

    def row(cut: CutRecord) -> tuple[str, str, float, float]:
        title = FAMILIES[cut.family].title if cut.family in FAMILIES else cut.family
        words = witness_words(cut.witness, context.choices.instance.depots[0])
        return title, words, float(cut.value), float(cut.limit)

    if len(cuts := context.runs.root.rounds[number].cuts) < 2:
        return []
    columns = ["Family", "Witness", "Left side", "Limit"]
    return [Table(f"The cuts of round {number}", pd.DataFrame(map(row, cuts), columns=columns))]


def _controls(context: Context, steps: Sequence[Step], position: int) -> list[Control]:
    if not context.choices.in_force.cuts and len(steps) == 1:
        first = Change(settings={"cuts": FIRST_FAMILIES, "single_cuts": True})
        return [Button("Switch on subtour and pairing cuts", first, is_primary=True)]

    def to(places: Sequence[int]) -> Change | None:
        return show(step=places[0]) if places else None

    points = [k for k, step in enumerate(steps) if step.cut is None]
    earlier, later = range(position)[::-1], range(position + 1, len(steps))
    single = context.choices.settings.single_cuts
    controls: list[Control] = [
        Button("Back", to(earlier), shortcut="Left"),
        Button(NEXT, to(later), is_primary=True, shortcut="Right"),
    ]
    if not single:
        skip = to([k for k in points if k > position])
        controls.append(Button("Next point", skip, "Pass over the rest of this round's cuts."))
    if len(steps) > 1:
        titles = {k: f"{k + 1} of {len(steps)}" for k in range(len(steps))}
        controls.append(Choice("slider", "Step", titles, position, lambda k: show(step=k)))
    paces = {False: "Whole rounds", True: "Single cuts"}
    controls.append(
        Choice("segments", "Pace", paces, single, lambda on: Change(settings={"single_cuts": on}))
    )
    return controls

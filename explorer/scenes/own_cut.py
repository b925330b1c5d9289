"""A student's own inequality: made by clicks or typed, judged, and added if it is valid."""

from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from engine.cuts.registry import FAMILIES
from engine.errors import InputError
from engine.inquiry.inequality import Inequality, flow_of
from engine.inquiry.judge import Ruling, judge
from engine.inquiry.notation import parse_inequality
from engine.inquiry.own_cuts import Relaxed, relax_with
from engine.inquiry.sketches import families_to_sketch, hint, sketch
from engine.runs.events import Flow, Witness
from explorer.figures.algebra import comparison, left_side
from explorer.figures.cut_maps import removed_plan_map, witness_map
from explorer.figures.markdown import plain
from explorer.figures.wording import amount, counted, listed
from explorer.scenes.obstacles import bare_map, needs_arcs
from explorer.scenes.progress import bound_progress
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Context,
    Control,
    Note,
    Picture,
    Scene,
    Table,
    TextBox,
    show,
    waiting_or_error,
)
from explorer.scenes.solve import takes_cuts
from explorer.scenes.stepper import family_notes, notation_note
from explorer.state.lab import Reply
from explorer.state.linked_view import MOST_ADDED
from explorer.state.spelling import short
from explorer.state.view import TYPED, View

KEY = "own-map"
SECONDS = {1: 10.0, 2: 120.0}
"""For a verdict, by how hard it has been asked for."""
NOTATION = (
    "`x(1,2)` is an arc, `x({1,2,3})` the arcs inside a set, and `x({1,2}:{3,E})` those from one "
    "set to another. Routes start at 0 and end at E. Use `+`, `-`, numbers, and `<=` or `>=`."
)
_BLANK = {"clicks": (), "inequality": "", "check": 0, "hint": 0}
_parse = lru_cache(maxsize=256)(parse_inequality)


class Proposal(NamedTuple):
    notes: list[Note]
    witness: Witness = Witness()
    text: str = ""
    inequality: Inequality | None = None


def own_cut_scene(context: Context) -> Scene:
    choices, view = context.choices, context.view
    if not takes_cuts(choices):
        return needs_arcs(context, KEY, "This method takes no cuts.")
    added, doubts = _proven(context)
    asked = choices.instance, choices.relaxation_settings, tuple(added.values())
    reply = context.lab.ask(relax_with, *asked, seconds=choices.settings.time_limit)
    if reply.value is None:
        notes = waiting_or_error(reply, "Solving the relaxation")
        return Scene(bare_map(context, KEY), notes, _controls(context, None, None, False))

    flow = reply.value[-1].flow
    proposal = _typed(context) if view.family == TYPED else _clicked(context, flow)
    inequality, facts = proposal.inequality, {"bound": reply.value[-1].bound}
    progress = bound_progress(reply.value[0].bound, reply.value[-1].bound, context.runs.best_known)
    notes = list(doubts)
    ruling = _judge(context, inequality, view.check) if inequality and view.check else None
    if inequality is None:
        figure = witness_map(choices.instance, flow, proposal.witness, None)
        notes += proposal.notes
    elif ruling and ruling.value and (plan := ruling.value.plan):
        at_plan = flow_of(choices.instance, plan)
        figure = removed_plan_map(
            choices.instance, plan, proposal.witness, _arcs(inequality, at_plan)
        )
        notes += [*_verdict(context, ruling, flow), *_numbers(proposal, at_plan, "In this plan")]
    else:
        # While stops are being clicked, the rest of the point is needed to choose the next.
        is_final = ruling is not None or view.family == TYPED
        counted_arcs = _arcs(inequality, flow) if is_final else None
        figure = witness_map(choices.instance, flow, proposal.witness, counted_arcs)
        notes += _verdict(context, ruling, flow) if ruling else proposal.notes
        notes += _numbers(proposal, flow, "At this point")
    is_violated = inequality is not None and inequality.is_violated_by(flow)
    return Scene(
        Picture(KEY, "Map for your own cut", figure, _click),
        [progress, *_hint(context, flow), *notes],
        _controls(context, proposal, ruling, is_violated),
        below=[_added_table(list(added), reply.value)] if added else [],
        facts=facts | _facts(inequality, ruling, flow),
    )


def _judge(context: Context, inequality: Inequality, effort: int) -> Reply[Ruling]:
    reply = context.lab.ask(judge, context.choices.instance, inequality, seconds=SECONDS[1])
    if effort > 1 and reply.value and reply.value.verdict == "undecided":
        return context.lab.ask(judge, context.choices.instance, inequality, seconds=SECONDS[2])
    return reply


def _proven(context: Context) -> tuple[dict[str, Ruling], list[Note]]:
    """A link may carry any inequality as added, so each is judged before it counts."""
    proven, doubts = {}, []
    for text in context.view.added:
        try:
            reply = _judge(context, _parse(text, context.choices.instance), 2)
        except InputError as error:
            doubts.append(Note("bad", plain(f"{short(text)} is left out. {error}")))
            continue
        if reply.value and reply.value.verdict == "valid":
            proven[text] = reply.value
        else:
            why = "is being checked" if reply.report.active else "is not proven valid"
            doubts.append(Note("open", plain(f"{short(text)} {why}, and is left out.")))
    return proven, doubts


def _typed(context: Context) -> Proposal:
    text, notes = (
        context.view.inequality,
        [Note("title", "Your inequality"), Note("text", NOTATION)],
    )
    if not text.strip():
        return Proposal(notes)
    try:
        return Proposal(notes[:1], text=text, inequality=_parse(text, context.choices.instance))
    except InputError as error:
        return Proposal([Note("bad", plain(str(error))), notes[1]])


def _clicked(context: Context, flow: Flow) -> Proposal:
    instance, clicks = context.choices.instance, context.view.clicks
    family = FAMILIES[context.view.family]
    assert family.sketch is not None
    so_far = f" So far: {listed(clicks, instance.depots[0])}." * bool(clicks)
    notes = [*family_notes(family), Note("text", f"**{plain(family.sketch.prompt)}**{so_far}")]
    only_clicks = Witness((("clicked", clicks),))
    if len(clicks) < family.sketch.fewest:
        return Proposal([*notes, notation_note(family)], only_clicks)
    reply = context.lab.ask(sketch, instance, flow, family.name, clicks)
    if reply.value is None:
        return Proposal([*notes, *waiting_or_error(reply, "Writing it down")], only_clicks)
    text, witness = reply.value
    try:
        return Proposal(notes, witness, text, _parse(text, instance))
    except InputError:
        return Proposal([*notes, Note("small", "These stops give no arc to sum over.")], witness)


def _arcs(inequality: Inequality, flow: Flow) -> set[tuple[int, int]]:
    return {(term.indices[0], term.indices[1]) for term in inequality.terms(flow)}


def _numbers(proposal: Proposal, flow: Flow, where: str) -> list[Note]:
    inequality, text = proposal.inequality, proposal.text
    assert inequality is not None
    sides = inequality.value(flow), float(inequality.limit)
    outcome = comparison(
        *sides, at_least=inequality.at_least, violated=inequality.is_violated_by(flow)
    )
    return [
        Note("code", text if len(text) <= 120 else f"{text[:90]} … {text[-16:]}"),
        Note("formula", rf"\text{{{where}: }} {left_side(inequality.terms(flow))}"),
        Note("large", outcome),
    ]


def _verdict(context: Context, reply: Reply[Ruling], flow: Flow) -> list[Note]:
    if (ruling := reply.value) is None:
        return waiting_or_error(reply, "Looking for a feasible plan that breaks it")
    if ruling.verdict == "invalid":
        best = context.runs.best_known
        is_optimal = best and best.proven and (ruling.cost or 0) <= best.cost * (1 + 1e-6)
        plan = f"the {'optimal' if is_optimal else 'feasible'} plan on the map"
        return [Note("bad", f"**Invalid.** It removes {plan}, which costs {amount(ruling.cost)}.")]
    if ruling.verdict == "undecided":
        why = (
            plain(ruling.obstacle) or "The search ended with no plan that breaks it, and no proof."
        )
        return [Note("open", f"**Undecided.** {why}")]
    proof = "No feasible plan of this instance breaks it"
    if ruling.inequality.is_violated_by(flow):
        return [Note("good", f"**Valid and violated.** {proof}, but this point does.")]
    return [Note("open", f"**Valid but not violated.** {proof}, and neither does this point.")]


def _facts(
    inequality: Inequality | None, reply: Reply[Ruling] | None, flow: Flow
) -> dict[str, float | str]:
    if inequality is None:
        return {}
    facts: dict[str, float | str] = {
        "value": inequality.value(flow),
        "limit": float(inequality.limit),
    }
    facts["violated"] = "yes" if inequality.is_violated_by(flow) else "no"
    if reply and reply.value:
        facts["verdict"] = reply.value.verdict
        facts |= {} if reply.value.cost is None else {"removed_cost": reply.value.cost}
    return facts


def _hint(context: Context, flow: Flow) -> list[Note]:
    view, instance = context.view, context.choices.instance
    if not view.hint:
        return []
    reply = context.lab.ask(hint, instance, flow, view.family)
    if not reply.is_whole:
        return waiting_or_error(reply, "Looking for a violated cut")
    if (found := reply.value) is None:
        return [Note("open", "**Hint.** No family finds a cut here that clicks can make.")]
    depot, title = instance.depots[0], plain(FAMILIES[found.family].title)
    lead = "" if found.family == view.family else f"Turn to the family “{title}”. "
    if view.hint > 1:
        return [Note("open", f"**Hint.** {lead}Click {listed(found.stops, depot, 60)}.")]
    size, first = counted(len(found.stops), "click"), listed(found.stops[:1], depot)
    return [Note("open", f"**Hint.** {lead}A violated cut takes {size}, beginning with {first}.")]


def _added_table(texts: list[str], points: tuple[Relaxed, ...]) -> Table:
    rises = zip(texts, points, points[1:], strict=False)
    rows = [(text, after.bound, after.bound - before.bound) for text, before, after in rises]
    return Table("Your cuts", pd.DataFrame(rows, columns=["Inequality", "Bound", "Rise"]))


def _click(view: View, stop: int) -> Change:
    """A second click takes a stop out again."""
    if stop < 0 or view.family == TYPED:
        return show()
    others = tuple(other for other in view.clicks if other != stop)
    return show(clicks=others if stop in view.clicks else (*others, stop), check=0)


def _controls(
    context: Context, proposal: Proposal | None, reply: Reply[Ruling] | None, is_violated: bool
) -> list[Control]:
    view, verdict = context.view, reply.value.verdict if reply and reply.value else None
    text = proposal.text if proposal and proposal.inequality else ""

    def choose(family: str) -> Change:
        """What was clicked carries over into the box, to be changed there."""
        return show(family=family, check=0, hint=0, inequality=text if family == TYPED else "")

    titles = {f.name: f.title for f in families_to_sketch(context.choices.instance)}
    titles = {TYPED: "Type an inequality", **titles}
    controls: list[Control] = [Choice("list", "Family", titles, view.family, choose, 225)]
    if view.family == TYPED:
        example = "x({1,2,3}) + x(4,1) <= 2"
        controls.append(
            TextBox("Inequality", view.inequality, lambda t: show(inequality=t, check=0), example)
        )

    if verdict == "valid" and is_violated and len(view.added) < MOST_ADDED:
        step = Button("Add and solve", show(added=(*view.added, text), **_BLANK), is_primary=True)
    elif verdict == "undecided" and view.check == 1:
        step = Button("Check longer", show(check=2), f"For {SECONDS[2]:g} seconds.", True)
    else:
        may_check = view.family == TYPED or (bool(text) and not view.check)
        step = Button("Check", show(check=1) if may_check else None, is_primary=True)
    if view.clicks and view.family != TYPED:
        undo = Button("Undo", show(clicks=view.clicks[:-1], check=0), "Take back the last click.")
    else:
        earlier = show(added=view.added[:-1], check=0, hint=0) if view.added else None
        undo = Button("Undo", earlier, "Take back the last cut that you added.")
    return [
        *controls,
        step,
        Button("Hint", show(hint=view.hint + 1) if view.hint < 2 else None),
        undo,
        Button("Clear", show(**_BLANK) if view.clicks or view.inequality else None),
    ]

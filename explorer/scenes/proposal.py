"""The inequality that a student has clicked together or typed, and the hints towards one."""

from functools import lru_cache
from typing import NamedTuple

from engine.cuts.registry import FAMILIES
from engine.errors import InputError
from engine.inquiry.inequality import Inequality
from engine.inquiry.notation import parse_inequality
from engine.inquiry.sketches import hint, sketch
from engine.runs.events import Flow, Witness
from explorer.figures.algebra import comparison, left_side
from explorer.figures.markdown import plain
from explorer.figures.wording import counted, listed
from explorer.scenes.cut_words import family_notes, notation_note
from explorer.scenes.scene import (
    Context,
    Note,
    waiting_or_error,
)

NOTATION = (
    "`x(1,2)` is an arc, `x({1,2,3})` the arcs inside a set, and `x({1,2}:{3,E})` those from one "
    "set to another. Routes start at 0 and end at E. Use `+`, `-`, numbers, and `<=` or `>=`."
)

parsed = lru_cache(maxsize=256)(parse_inequality)


class Proposal(NamedTuple):
    notes: list[Note]
    witness: Witness = Witness()
    text: str = ""
    inequality: Inequality | None = None


def typed_proposal(context: Context) -> Proposal:
    text, notes = (
        context.view.inequality,
        [Note("title", "Your inequality"), Note("text", NOTATION)],
    )
    if not text.strip():
        return Proposal(notes)
    try:
        return Proposal(notes[:1], text=text, inequality=parsed(text, context.choices.instance))
    except InputError as error:
        return Proposal([Note("bad", plain(str(error))), notes[1]])


def clicked_proposal(context: Context, flow: Flow) -> Proposal:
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
        return Proposal(notes, witness, text, parsed(text, instance))
    except InputError:
        return Proposal([*notes, Note("small", "These stops give no arc to sum over.")], witness)


def number_notes(proposal: Proposal, flow: Flow, where: str) -> list[Note]:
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


def hint_notes(context: Context, flow: Flow) -> list[Note]:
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

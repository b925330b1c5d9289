"""The inequality that a student proposes by clicking or typing, and the hints for finding one."""

from functools import lru_cache
from typing import NamedTuple

from engine.analysis.clicked_cuts import cut_from_clicks, hint
from engine.analysis.inequality import Inequality
from engine.analysis.notation import parse_inequality
from engine.analysis.reasons.recognition import as_shown_cut, recognise
from engine.cuts.registry import FAMILIES
from engine.errors import InputError
from engine.runs.events import Flow, Witness
from explorer.figures.algebra import evaluation
from explorer.figures.formatting import format_count, format_list
from explorer.figures.markdown import escape_markdown
from explorer.scenes.cut_notes import family_title, general_form
from explorer.scenes.cut_reason import ShownReason, shown_reason, witness_picture
from explorer.scenes.scene import (
    Context,
    Item,
    Note,
    waiting_or_error,
)
from explorer.state.view import TYPED

NOTATION = (
    "`x(1,2)` is an arc, `x({1,2,3})` the arcs inside a set, and `x({1,2}:{3,E})` the arcs from "
    "one set to another. `x(delta+({1,2}))` are the arcs that leave a set, and `|S|` is the size "
    "of the set that you wrote. Routes start at 0 and end at E. Use `+`, `-`, numbers, and `<=`, "
    "`>=` or `=`."
)

parse_cached = lru_cache(maxsize=256)(parse_inequality)


class Proposal(NamedTuple):
    """A student's inequality, with its notes. `inequality` is None while it is incomplete."""

    notes: list[Note]
    witness: Witness = Witness()
    text: str = ""
    inequality: Inequality | None = None


def typed_proposal(context: Context) -> Proposal:
    """Parse the inequality in the text box. If that fails, the notes give the error."""
    text = context.view.inequality
    title = Note("title", "Your inequality")
    notation = Note("text", NOTATION)
    if not text.strip():
        return Proposal([title, notation])
    try:
        return Proposal([title], text=text, inequality=parse_cached(text, context.choices.instance))
    except InputError as error:
        return Proposal([Note("bad", escape_markdown(str(error))), notation])


def clicked_proposal(context: Context, flow: Flow) -> Proposal:
    """Build the selected family's inequality from the stops that have been clicked."""
    instance = context.choices.instance
    clicks = context.view.clicks
    family = FAMILIES[context.view.family]
    assert family.template is not None
    so_far = f" So far: {format_list(clicks, instance.depots[0])}." if clicks else ""
    notes = [
        family_title(family),
        Note("text", f"**{escape_markdown(family.template.prompt)}**{so_far}"),
    ]
    only_clicks = Witness((("clicked", clicks),))
    if len(clicks) < family.template.min_clicks:
        return Proposal(notes, only_clicks)
    reply = context.result_source.ask(cut_from_clicks, instance, flow, family.name, clicks)
    if reply.value is None:
        return Proposal([*notes, *waiting_or_error(reply, "Building the inequality")], only_clicks)
    text, witness = reply.value
    try:
        return Proposal(notes, witness, text, parse_cached(text, instance))
    except InputError:
        return Proposal(
            [*notes, Note("small", "With these stops, the left side has no arcs.")], witness
        )


def evaluation_notes(context: Context, proposal: Proposal, flow: Flow, where: str) -> list[Note]:
    """Return notes that evaluate the inequality at `flow`. `where` introduces the values."""
    inequality = proposal.inequality
    text = proposal.text
    assert inequality is not None
    place = {stop: k for k, stop in enumerate(dict.fromkeys(proposal.witness.path))}
    # The terms of a path are easier to find on the map if they are in its order.
    terms = sorted(inequality.terms(flow), key=lambda t: place.get(t.indices[0], len(place)))
    values = evaluation(
        terms,
        float(inequality.limit),
        context.choices.instance.depots[0],
        sense=inequality.relation,
        violated=inequality.is_violated_by(flow),
    )
    notes = [
        Note("code", text if len(text) <= 120 else f"{text[:90]} … {text[-16:]}"),
        Note("formula", rf"\text{{{where}: }} {values}"),
    ]
    if len(terms) < len(inequality.weights):
        notes.append(Note("small", "Arcs with the value 0 are left out of this sum."))
    return notes


def proposal_reason(
    context: Context, proposal: Proposal, flow: Flow, verdict: str | None
) -> tuple[ShownReason, list[Item]]:
    """Return why the inequality holds as a cut of its family, and the family's general form.

    The reason would give the verdict away. So until the check has a `verdict`, a clicked cut gets
    only its sketch. A typed inequality gets nothing until then, or if its family is not recognised.
    """
    instance, view = context.choices.instance, context.view
    inequality = proposal.inequality
    is_typed = view.family == TYPED
    if inequality is None:
        cut = None
    elif is_typed:
        cut = recognise(instance, inequality, flow) if verdict in ("valid", "undecided") else None
    else:
        cut = as_shown_cut(instance, view.family, proposal.witness, inequality, flow)
    if cut is None and is_typed:
        return ShownReason([], [], {}), []

    family = FAMILIES[cut.family if cut else view.family]
    general = general_form(family)
    if cut is None:
        return ShownReason([], [], {}), general
    items, controls, facts = shown_reason(cut, view.prong, is_separated=False)
    if verdict is None:
        return ShownReason([witness_picture(cut)], [], facts), general
    return ShownReason(items, controls, facts), [family_title(family), *general]


def hint_notes(context: Context, flow: Flow) -> list[Note]:
    """Return the hint that the student asked for.

    The first hint gives the number of stops to click and the first stop. The second gives all the
    stops.
    """
    view = context.view
    instance = context.choices.instance
    if not view.hint:
        return []
    reply = context.result_source.ask(hint, instance, flow, view.family)
    if not reply.is_complete:
        return waiting_or_error(reply, "Looking for a violated cut")
    found = reply.value
    if found is None:
        return [Note("open", "**Hint.** No violated cut was found that you can make by clicking.")]
    depot = instance.depots[0]
    title = escape_markdown(FAMILIES[found.family].title)
    lead = "" if found.family == view.family else f"Select the family “{title}”. "
    if view.hint > 1:
        return [Note("open", f"**Hint.** {lead}Click {format_list(found.stops, depot, 60)}.")]
    size = format_count(len(found.stops), "click")
    first = format_list(found.stops[:1], depot)
    return [Note("open", f"**Hint.** {lead}A violated cut takes {size}, beginning with {first}.")]

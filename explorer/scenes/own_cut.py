"""A student's own inequality: made by clicks or typed, judged, and added if it is valid."""

import pandas as pd

from engine.inquiry.inequality import Inequality, flow_of
from engine.inquiry.judge import Ruling
from engine.inquiry.own_cuts import Relaxed, relax_with
from engine.inquiry.sketches import families_to_sketch
from engine.runs.events import Flow
from explorer.figures.cut_maps import removed_plan_map, witness_map
from explorer.scenes.obstacles import bare_map, needs_arcs
from explorer.scenes.progress import bound_progress
from explorer.scenes.proposal import (
    Proposal,
    clicked_proposal,
    hint_notes,
    number_notes,
    typed_proposal,
)
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Context,
    Control,
    Picture,
    Scene,
    Table,
    TextBox,
    show,
    waiting_or_error,
)
from explorer.scenes.verdict import SECONDS, proven_cuts, ruling_on, verdict_notes
from explorer.state.lab import Reply
from explorer.state.linked_view import MOST_ADDED
from explorer.state.view import TYPED, View

KEY = "own-map"
_BLANK = {"clicks": (), "inequality": "", "check": 0, "hint": 0}


def own_cut_scene(context: Context) -> Scene:
    choices, view = context.choices, context.view
    if not choices.takes_cuts:
        return needs_arcs(context, KEY)
    added, doubts = proven_cuts(context)
    asked = choices.instance, choices.relaxation_settings, tuple(added.values())
    reply = context.lab.ask(relax_with, *asked, seconds=choices.settings.time_limit)
    if reply.value is None:
        notes = waiting_or_error(reply, "Solving the relaxation")
        return Scene(bare_map(context, KEY), notes, _controls(context, None, None, False))

    flow = reply.value[-1].flow
    proposal = typed_proposal(context) if view.family == TYPED else clicked_proposal(context, flow)
    inequality, facts = proposal.inequality, {"bound": reply.value[-1].bound}
    progress = bound_progress(reply.value[0].bound, reply.value[-1].bound, context.runs.best_known)
    notes = list(doubts)
    ruling = ruling_on(context, inequality, view.check) if inequality and view.check else None
    if inequality is None:
        figure = witness_map(choices.instance, flow, proposal.witness, None)
        notes += proposal.notes
    elif ruling and ruling.value and (plan := ruling.value.plan):
        at_plan = flow_of(choices.instance, plan)
        figure = removed_plan_map(
            choices.instance, plan, proposal.witness, _arcs(inequality, at_plan)
        )
        notes += [
            *verdict_notes(context, ruling, flow),
            *number_notes(proposal, at_plan, "In this plan"),
        ]
    else:
        # While stops are being clicked, the rest of the point is needed to choose the next.
        is_final = ruling is not None or view.family == TYPED
        counted_arcs = _arcs(inequality, flow) if is_final else None
        figure = witness_map(choices.instance, flow, proposal.witness, counted_arcs)
        notes += verdict_notes(context, ruling, flow) if ruling else proposal.notes
        notes += number_notes(proposal, flow, "At this point")
    is_violated = inequality is not None and inequality.is_violated_by(flow)
    return Scene(
        Picture(KEY, "Map for your own cut", figure, _click),
        [progress, *hint_notes(context, flow), *notes],
        _controls(context, proposal, ruling, is_violated),
        below=[_added_table(list(added), reply.value)] if added else [],
        facts=facts | _facts(inequality, ruling, flow),
    )


def _arcs(inequality: Inequality, flow: Flow) -> set[tuple[int, int]]:
    return {(term.indices[0], term.indices[1]) for term in inequality.terms(flow)}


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

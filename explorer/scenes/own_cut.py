"""The tab for a student's own inequality, which is clicked or typed, checked, and then added."""

import pandas as pd

from engine.analysis.clicked_cuts import families_with_template
from engine.analysis.inequality import Inequality, flow_of
from engine.analysis.own_cuts import RelaxedSolution, relax_with
from engine.analysis.validity import ValidityResult
from engine.runs.events import Flow
from explorer.figures.cut_maps import removed_plan_map, witness_map
from explorer.scenes.bound_progress import bound_progress
from explorer.scenes.own_geometry import own_geometry
from explorer.scenes.placeholders import needs_arcs, stops_map
from explorer.scenes.proposal import (
    Proposal,
    clicked_proposal,
    evaluation_notes,
    hint_notes,
    proposal_reason,
    typed_proposal,
)
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Context,
    Control,
    Item,
    Picture,
    Scene,
    Table,
    TextBox,
    show,
    waiting_or_error,
)
from explorer.scenes.strength import plan_picture
from explorer.scenes.validity import CHECK_SECONDS, proven_cuts, request_validity, validity_notes
from explorer.state.linked_view import MAX_ADDED
from explorer.state.result_source import Reply
from explorer.state.view import TYPED, View

KEY = "own-map"
_CLEARED = {"clicks": (), "inequality": "", "check": 0, "hint": 0, "prong": 0}
"""The changes to the view that clear the current inequality."""


def own_cut_scene(context: Context) -> Scene:
    """Show the student's inequality at the current point, and whether it is valid.

    If it is invalid, the map shows a feasible plan that it cuts off.
    """
    choices = context.choices
    view = context.view
    if not choices.takes_cuts:
        return needs_arcs(context, KEY)
    added, warnings = proven_cuts(context)
    arguments = choices.instance, choices.relaxation_settings, tuple(added.values())
    reply = context.result_source.ask(relax_with, *arguments, seconds=choices.settings.time_limit)
    if reply.value is None:
        notes = waiting_or_error(reply, "Solving the relaxation")
        return Scene(stops_map(context, KEY), notes, _controls(context, None, None, False))

    flow = reply.value[-1].flow
    proposal = typed_proposal(context) if view.family == TYPED else clicked_proposal(context, flow)
    inequality = proposal.inequality
    facts = {"bound": reply.value[-1].bound}
    progress = bound_progress(reply.value[0].bound, reply.value[-1].bound, context.runs.best_known)
    notes = list(warnings)
    validity = (
        request_validity(context, inequality, view.check) if inequality and view.check else None
    )
    plan = validity.value.plan if validity and validity.value else None
    plan_flow = flow_of(choices.instance, plan) if plan else ()
    if inequality is None:
        figure = witness_map(choices.instance, flow, proposal.witness, None)
        notes += proposal.notes
    elif validity and plan:
        figure = removed_plan_map(
            choices.instance, plan, proposal.witness, _arcs(inequality, plan_flow)
        )
        notes += [
            *validity_notes(context, validity, flow),
            *evaluation_notes(context, proposal, plan_flow, "In this plan"),
        ]
    else:
        # While stops are being clicked, the rest of the point is needed to choose the next.
        is_final = validity is not None or view.family == TYPED
        counted_arcs = _arcs(inequality, flow)
        figure = witness_map(choices.instance, flow, proposal.witness, counted_arcs, fade=is_final)
        notes += validity_notes(context, validity, flow) if validity else proposal.notes
        notes += evaluation_notes(context, proposal, flow, "At this point")
    is_violated = inequality is not None and inequality.is_violated_by(flow)
    verdict = validity.value.verdict if validity and validity.value else None
    reason, general = proposal_reason(context, proposal, plan_flow if plan else flow, verdict)
    geometry = own_geometry(context, tuple(added.values()), reply.value, inequality, proposal.text)
    items: list[Item] = [*hint_notes(context, flow), *notes]
    if geometry.picture and inequality and plan:
        items.append(plan_picture(choices.instance, plan, inequality, "removed-plan-map"))
    items += [*geometry.around(reason.items), *general]
    # Once there is a verdict, its reason matters more than the bound, and needs the room.
    items.insert(len(items) if verdict and reason.items else 0, progress)
    return Scene(
        geometry.picture or Picture(KEY, "Map for your own cut", figure, _click),
        items,
        [
            *_controls(context, proposal, validity, is_violated),
            *geometry.controls,
            *reason.controls,
        ],
        below=[_added_table(list(added), reply.value)] if added else [],
        facts={**geometry.facts, **facts, **_facts(inequality, validity, flow), **reason.facts},
    )


def _arcs(inequality: Inequality, flow: Flow) -> set[tuple[int, int]]:
    return {(term.indices[0], term.indices[1]) for term in inequality.terms(flow)}


def _facts(
    inequality: Inequality | None, reply: Reply[ValidityResult] | None, flow: Flow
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
        if reply.value.cost is not None:
            facts["removed_cost"] = reply.value.cost
    return facts


def _added_table(texts: list[str], points: tuple[RelaxedSolution, ...]) -> Table:
    rises = zip(texts, points, points[1:], strict=False)
    rows = [(text, after.bound, after.bound - before.bound) for text, before, after in rises]
    return Table("Your cuts", pd.DataFrame(rows, columns=["Inequality", "Bound", "Rise"]))


def _click(view: View, stop: int) -> Change:
    """Select the clicked stop, or deselect it if it was already selected."""
    if stop < 0 or view.family == TYPED:
        return show()
    others = tuple(other for other in view.clicks if other != stop)
    return show(clicks=others if stop in view.clicks else (*others, stop), check=0)


def _controls(
    context: Context,
    proposal: Proposal | None,
    reply: Reply[ValidityResult] | None,
    is_violated: bool,
) -> list[Control]:
    view = context.view
    verdict = reply.value.verdict if reply and reply.value else None
    text = proposal.text if proposal and proposal.inequality else ""

    def choose(family: str) -> Change:
        """Change the family. A clicked inequality is copied to the text box for editing."""
        return show(family=family, check=0, hint=0, inequality=text if family == TYPED else "")

    titles = {f.name: f.title for f in families_with_template(context.choices.instance)}
    titles = {TYPED: "Type an inequality", **titles}
    controls: list[Control] = [Choice("list", "Family", titles, view.family, choose, 225)]
    if view.family == TYPED:
        example = "x({1,2,3}) + x(4,1) <= 2"
        controls.append(
            TextBox("Inequality", view.inequality, lambda t: show(inequality=t, check=0), example)
        )

    if verdict == "valid" and is_violated and len(view.added) < MAX_ADDED:
        main_button = Button(
            "Add and solve", show(added=(*view.added, text), **_CLEARED), is_primary=True
        )
    elif verdict == "undecided" and view.check == 1:
        main_button = Button(
            "Check longer",
            show(check=2),
            f"Checks for up to {CHECK_SECONDS[2]:g} seconds.",
            is_primary=True,
        )
    else:
        may_check = view.family == TYPED or (bool(text) and not view.check)
        main_button = Button(
            "Check", show(check=1, prong=0) if may_check else None, is_primary=True
        )
    if view.clicks and view.family != TYPED:
        undo = Button("Undo", show(clicks=view.clicks[:-1], check=0), "Undoes the last click.")
    else:
        earlier = show(added=view.added[:-1], check=0, hint=0) if view.added else None
        undo = Button("Undo", earlier, "Removes the last cut that you added.")
    return [
        *controls,
        main_button,
        Button("Hint", show(hint=view.hint + 1) if view.hint < 2 else None),
        undo,
        Button("Clear", show(**_CLEARED) if view.clicks or view.inequality else None),
    ]

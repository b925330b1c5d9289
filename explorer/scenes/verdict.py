"""Asking whether an inequality is valid, and saying the answer."""

from engine.errors import InputError
from engine.inquiry.inequality import Inequality
from engine.inquiry.judge import Ruling, judge
from engine.runs.events import Flow
from engine.runs.result import OPTIMALITY_GAP
from explorer.figures.markdown import plain
from explorer.figures.wording import amount
from explorer.scenes.proposal import parsed
from explorer.scenes.scene import (
    Context,
    Note,
    waiting_or_error,
)
from explorer.state.lab import Reply
from explorer.state.spelling import short

SECONDS = {1: 10.0, 2: 120.0}
"""For a verdict, by how hard it has been asked for."""


def ruling_on(context: Context, inequality: Inequality, effort: int) -> Reply[Ruling]:
    reply = context.lab.ask(judge, context.choices.instance, inequality, seconds=SECONDS[1])
    if effort > 1 and reply.value and reply.value.verdict == "undecided":
        return context.lab.ask(
            judge, context.choices.instance, inequality, seconds=SECONDS[2], kind="survey"
        )
    return reply


def proven_cuts(context: Context) -> tuple[dict[str, Ruling], list[Note]]:
    """A link may carry any inequality as added, so each is judged before it counts."""
    proven: dict[str, Ruling] = {}
    doubts: list[Note] = []
    for text in context.view.added:
        try:
            reply = ruling_on(context, parsed(text, context.choices.instance), 2)
        except InputError as error:
            doubts.append(Note("bad", plain(f"{short(text)} is left out. {error}")))
            continue
        if reply.report.active:
            return proven, [*doubts, Note("small", "Checking the cuts that were added…")]
        if reply.value and reply.value.verdict == "valid":
            proven[text] = reply.value
        else:
            doubts.append(
                Note("open", plain(f"{short(text)} is not proven valid, so it is left out."))
            )
    return proven, doubts


def verdict_notes(context: Context, reply: Reply[Ruling], flow: Flow) -> list[Note]:
    if (ruling := reply.value) is None:
        return waiting_or_error(reply, "Looking for a feasible plan that breaks it")
    if ruling.verdict == "invalid":
        best = context.runs.best_known
        is_optimal = best and best.proven and (ruling.cost or 0) <= best.cost * (1 + OPTIMALITY_GAP)
        plan = f"the {'optimal' if is_optimal else 'feasible'} plan on the map"
        return [Note("bad", f"**Invalid.** It removes {plan}, which costs {amount(ruling.cost)}.")]
    if ruling.verdict == "undecided":
        why = (
            plain(ruling.obstacle) or "The search ended with no plan that breaks it, and no proof."
        )
        return [Note("open", f"**Undecided.** {why}")]
    if any(
        run is not None and run.infeasible for run in (context.runs.main, context.runs.reference)
    ):
        return [Note("open", "**Valid,** like any inequality: this instance has no feasible plan.")]
    proof = "No feasible plan of this instance breaks it"
    if ruling.inequality.is_violated_by(flow):
        return [Note("good", f"**Valid and violated.** {proof}, but this point does.")]
    return [Note("open", f"**Valid but not violated.** {proof}, and neither does this point.")]

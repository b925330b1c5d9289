"""Checks whether a student's inequality is valid, and describes the result."""

from engine.analysis.inequality import Inequality
from engine.analysis.validity import ValidityResult, check_validity
from engine.errors import InputError
from engine.runs.events import Flow
from engine.runs.result import OPTIMALITY_GAP
from explorer.figures.formatting import format_cost
from explorer.figures.markdown import escape_markdown
from explorer.scenes.proposal import parse_cached
from explorer.scenes.scene import (
    Context,
    Note,
    waiting_or_error,
)
from explorer.state.link_values import short
from explorer.state.result_source import Reply

CHECK_SECONDS = {1: 10.0, 2: 120.0}
"""The time limit of a check, by effort: 1 for "Check", and 2 for "Check longer"."""


def request_validity(
    context: Context, inequality: Inequality, effort: int
) -> Reply[ValidityResult]:
    """Request the validity check. With effort 2, an undecided check is repeated for longer."""
    reply = context.result_source.ask(
        check_validity, context.choices.instance, inequality, seconds=CHECK_SECONDS[1]
    )
    if effort > 1 and reply.value and reply.value.verdict == "undecided":
        return context.result_source.ask(
            check_validity,
            context.choices.instance,
            inequality,
            seconds=CHECK_SECONDS[2],
            kind="survey",
        )
    return reply


def proven_cuts(context: Context) -> tuple[dict[str, ValidityResult], list[Note]]:
    """Return the added inequalities that are proven valid, and notes on the others.

    A link can claim that any inequality was added, so each is checked before it is used.
    """
    proven: dict[str, ValidityResult] = {}
    warnings: list[Note] = []
    for text in context.view.added:
        try:
            reply = request_validity(context, parse_cached(text, context.choices.instance), 2)
        except InputError as error:
            warnings.append(Note("bad", escape_markdown(f"{short(text)} is left out. {error}")))
            continue
        if reply.report.active:
            return proven, [*warnings, Note("small", "Checking the cuts that were added…")]
        if reply.value and reply.value.verdict == "valid":
            proven[text] = reply.value
        else:
            warnings.append(
                Note(
                    "open",
                    escape_markdown(f"{short(text)} is not proven valid, so it is left out."),
                )
            )
    return proven, warnings


def validity_notes(context: Context, reply: Reply[ValidityResult], flow: Flow) -> list[Note]:
    """Say whether the inequality is valid and, if so, whether `flow` violates it."""
    validity = reply.value
    if validity is None:
        return waiting_or_error(reply, "Looking for a feasible plan that violates it")
    if validity.verdict == "invalid":
        best = context.runs.best_known
        is_optimal = (
            best and best.proven and (validity.cost or 0) <= best.cost * (1 + OPTIMALITY_GAP)
        )
        where = "on the small map" if context.view.geometry else "on the map"
        plan = f"the {'optimal' if is_optimal else 'feasible'} plan {where}"
        return [
            Note(
                "bad", f"**Invalid.** It removes {plan}, which costs {format_cost(validity.cost)}."
            )
        ]
    if validity.verdict == "undecided":
        why = (
            escape_markdown(validity.why_undecided)
            or "The search found neither a plan that violates it nor a proof of validity."
        )
        return [Note("open", f"**Undecided.** {why}")]
    if any(
        run is not None and run.infeasible for run in (context.runs.main, context.runs.reference)
    ):
        return [Note("open", "**Valid,** like any inequality: this instance has no feasible plan.")]
    proof = "No feasible plan of this instance violates it"
    if validity.inequality.is_violated_by(flow):
        return [Note("good", f"**Valid and violated.** {proof}, but this point does.")]
    return [Note("open", f"**Valid but not violated.** {proof}, and neither does this point.")]

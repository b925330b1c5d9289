"""The tab that shows which pairs of requests cannot share a vehicle, and why."""

from engine.analysis.explanations import explain_pair
from engine.analysis.preprocessing_report import PreprocessingReport
from engine.precedence import elimination
from engine.preprocess import incompatible_pairs
from engine.problem.instance import Instance
from explorer.figures.formatting import format_count, format_list
from explorer.figures.markdown import escape_markdown
from explorer.figures.preprocessing_figures import (
    pair_matrix,
)
from explorer.scenes.preprocessing import attempt_note, is_precedence, with_preprocessing_report
from explorer.scenes.scene import (
    Change,
    Choice,
    Context,
    Note,
    Picture,
    Scene,
    show,
    waiting_or_error,
)


@with_preprocessing_report
def pairs_scene(context: Context, report: PreprocessingReport) -> Scene:
    """Show the matrix of incompatible requests, and explain the selected pair."""
    instance = context.choices.instance
    has_arcs = not is_precedence(context)
    rule = incompatible_pairs.RULE if has_arcs else elimination.INCOMPATIBLE
    reasons = {each.requests: each.reason for each in report.incompatibilities}
    count = len(instance.requests)
    pair = context.view.pair or next(iter(reasons), (0, 1))

    def pick(r: int, s: int) -> Change:
        return show(pair=pair[::-1] if r == s else (r, s))

    figure = pair_matrix(instance, report, pair if count > 1 else None)
    picture = Picture("pairs", "Incompatible requests", figure, lambda _, cell: pick(*cell))
    if count == 1:
        return Scene(picture, [Note("open", "There is only one request.")])
    total = format_count(count * (count - 1) // 2, "pair")
    is_on = rule.name in (context.choices.resolved_settings.preprocess or ())
    summary = f"{len(reasons):,} of {total} cannot share a vehicle."
    first, second = (escape_markdown(instance.requests[r].name) for r in pair)
    notes = [
        Note("small", summary) if is_on else Note("open", f"The rule “{rule.title}” is off."),
        Note("title", f"Requests {first} and {second}"),
        Note("text", "  \n".join(_describe_request(instance, r) for r in pair)),
    ]
    if reason := reasons.get((min(pair), max(pair))):
        notes.append(Note("text", f"**Incompatible.** {escape_markdown(reason)}"))
    if has_arcs:
        reply = context.result_source.ask(explain_pair, instance, pair)
        notes += (
            [attempt_note(instance, reply.value)]
            if reply.value
            else waiting_or_error(reply, "Trying routes")
        )
    elif is_on and not reason:
        notes.append(Note("text", "Each pair of their stops has at least one feasible order."))
    notes += [Note("formula", rule.latex), Note("usage", "Click a cell to select another pair.")]
    titles = {r: f"Request {request.name}" for r, request in enumerate(instance.requests)}
    controls = [
        Choice("list", "Request", titles, pair[0], lambda r: pick(r, pair[1]), 170),
        Choice("list", "Other request", titles, pair[1], lambda s: pick(pair[0], s), 170),
    ]
    facts: dict[str, float | str] = {
        "incompatible_pairs": len(reasons),
        "incompatible": "yes" if reason else "no",
    }
    return Scene(picture, notes, controls, facts=facts)


def _describe_request(instance: Instance, position: int) -> str:
    request = instance.requests[position]
    depot = instance.depots[0]
    stops = " → ".join(
        format_list(side or [depot], depot) for side in (request.pickups, request.deliveries)
    )
    return f"Request {escape_markdown(request.name)} has the stops {stops}."

"""Why can these two requests not share a vehicle?"""

from engine.inquiry.reduction import Reduction
from engine.inquiry.stories import pair_story
from engine.precedence import elimination
from engine.preprocess import incompatible_pairs
from engine.problem.instance import Instance
from explorer.figures.markdown import plain
from explorer.figures.reduction_figures import (
    pair_matrix,
)
from explorer.figures.wording import counted, listed
from explorer.scenes.preprocessing import attempt_note, is_precedence, with_reduction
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


@with_reduction
def pairs_scene(context: Context, done: Reduction) -> Scene:
    instance, has_arcs = context.choices.instance, not is_precedence(context)
    rule = incompatible_pairs.RULE if has_arcs else elimination.INCOMPATIBLE
    reasons = {each.requests: each.reason for each in done.incompatibilities}
    count = len(instance.requests)
    pair = context.view.pair or next(iter(reasons), (0, 1))

    def pick(r: int, s: int) -> Change:
        return show(pair=pair[::-1] if r == s else (r, s))

    figure = pair_matrix(instance, done, pair if count > 1 else None)
    picture = Picture("pairs", "Incompatible requests", figure, lambda _, cell: pick(*cell))
    if count == 1:
        return Scene(picture, [Note("open", "There is only one request.")])
    total = counted(count * (count - 1) // 2, "pair")
    is_on = rule.name in (context.choices.in_force.preprocess or ())
    found = f"{len(reasons):,} of {total} cannot share a vehicle."
    first, second = (plain(instance.requests[r].name) for r in pair)
    notes = [
        Note("small", found) if is_on else Note("open", f"The rule “{rule.title}” is off."),
        Note("title", f"Requests {first} and {second}"),
        Note("text", "  \n".join(_request_words(instance, r) for r in pair)),
    ]
    if reason := reasons.get((min(pair), max(pair))):
        notes.append(Note("text", f"**Incompatible.** {plain(reason)}"))
    if has_arcs:
        reply = context.lab.ask(pair_story, instance, pair)
        notes += (
            [attempt_note(reply.value)] if reply.value else waiting_or_error(reply, "Trying routes")
        )
    elif is_on and not reason:
        notes.append(Note("text", "Any two of their stops can come in some order."))
    notes += [Note("formula", rule.latex), Note("usage", "Click a cell to ask about another pair.")]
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


def _request_words(instance: Instance, position: int) -> str:
    request, depot = instance.requests[position], instance.depots[0]
    stops = " → ".join(
        listed(side or [depot], depot) for side in (request.pickups, request.deliveries)
    )
    return f"Request {plain(request.name)} has the stops {stops}."

"""What the scenes of arcs, windows and pairs of requests share."""

import re
from collections.abc import Callable
from dataclasses import replace

from engine.inquiry.attempts import Attempt
from engine.inquiry.reduction import Reduction, narrowing, reduction
from engine.methods.dondo import DONDO
from explorer.figures.frame import empty_chart
from explorer.figures.markdown import plain
from explorer.scenes.obstacles import needs_arcs
from explorer.scenes.scene import (
    Context,
    Note,
    Picture,
    Scene,
    waiting_or_error,
)


def is_precedence(context: Context) -> bool:
    """And not refused: only then are the settings in force resolved."""
    in_force = context.choices.in_force
    return in_force.method == DONDO.name and in_force.threads is not None


def with_reduction(draw: Callable[[Context, Reduction], Scene]) -> Callable[[Context], Scene]:
    def scene(context: Context) -> Scene:
        choices, key = context.choices, "reduction"
        has_arcs, rules = not is_precedence(context), choices.in_force.preprocess
        if has_arcs and not choices.takes_cuts:
            return needs_arcs(context, key, "This method has no preprocessing to choose.")
        reply = context.lab.ask(reduction if has_arcs else narrowing, choices.instance, rules or ())
        if reply.value is None:
            picture = Picture(key, "Nothing yet", empty_chart("", "", ""))
            return Scene(picture, waiting_or_error(reply, "Preprocessing"))
        drawn = draw(context, reply.value)
        if not has_arcs or (len(choices.instance.fleet) == 1 and not choices.in_force.as_pdptw):
            return drawn
        caveat = "This is the instance before stand-in stops are added, with its largest vehicle."
        return replace(drawn, beside=[*drawn.beside, Note("small", caveat)])

    return scene


def attempt_note(attempt: Attempt) -> Note:
    route = " → ".join(["depot", *map(str, attempt.route.stops), "depot"])
    if not attempt.violations:
        return Note("text", f"This route is feasible: {route}.")
    fault = attempt.violations[0].message.replace("Route 1 ", "It ").replace("On route 1, t", "T")
    return Note("text", f"Try {route}. {plain(fault)}")


def reason_words(reason: str) -> str:
    """As Markdown, with times to two decimals like those beside it."""
    rounded = re.sub(r"(?<![\w.])[1-9]\d*\.\d{3,}(?![\de])", lambda m: f"{float(m[0]):.2f}", reason)
    return plain(rounded.replace(" - ", " \N{MINUS SIGN} "))

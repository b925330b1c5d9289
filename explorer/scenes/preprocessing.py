"""The parts that the scenes of arcs, time windows and pairs of requests have in common."""

import re
from collections.abc import Callable
from dataclasses import replace

from engine.analysis.attempts import Attempt
from engine.analysis.preprocessing_report import (
    PreprocessingReport,
    precedence_preprocessing_report,
    preprocessing_report,
)
from engine.methods.dondo import DONDO
from engine.problem.instance import Instance
from engine.problem.plan import nodes_of
from explorer.figures.frame import empty_chart
from explorer.figures.markdown import escape_markdown
from explorer.scenes.placeholders import needs_arcs
from explorer.scenes.scene import (
    Context,
    Note,
    Picture,
    Scene,
    waiting_or_error,
)

_LONG_TIME = re.compile(r"(?<![\w.])[1-9]\d*\.\d{3,}(?![\de])")
_DELAY = re.compile(r", (?P<delay>\S+(?: min)?) after (?P<closing>.* closes at .*)\.$")
"""The checker writes a delay directly after a time, and a student may read the two as one."""


def is_precedence(context: Context) -> bool:
    """Return whether the method is the precedence model, and it accepts these settings."""
    settings = context.choices.accepted_settings
    return settings is not None and settings.method == DONDO.name


def with_preprocessing_report(
    draw: Callable[[Context, PreprocessingReport], Scene],
) -> Callable[[Context], Scene]:
    """Decorate a scene function so that it also receives the preprocessing report.

    Until the report is ready, or if the method has none, a placeholder is shown instead.
    """

    def scene(context: Context) -> Scene:
        choices = context.choices
        key = "reduction"
        has_arcs = not is_precedence(context)
        settings = choices.resolved_settings
        if has_arcs and not choices.takes_cuts:
            return needs_arcs(context, key, "This method has no preprocessing rules to select.")
        reply = context.result_source.ask(
            preprocessing_report if has_arcs else precedence_preprocessing_report,
            choices.instance,
            settings.preprocess or (),
        )
        if reply.value is None:
            picture = Picture(key, "Nothing yet", empty_chart("", "", ""))
            return Scene(picture, waiting_or_error(reply, "Preprocessing"))
        drawn = draw(context, reply.value)
        is_transformed = len(choices.instance.fleet) > 1 or settings.as_pdptw
        if not has_arcs or not is_transformed:
            return drawn
        caveat = "This shows the instance with its largest vehicle, before dummy stops are added."
        return replace(drawn, beside=[*drawn.beside, Note("small", caveat)])

    return scene


def attempt_note(instance: Instance, attempt: Attempt) -> Note:
    """Return a note that says whether a trial route is feasible, and if not, why."""
    nodes = nodes_of(instance, attempt.route)
    route = " → ".join(str(i) if i in instance.request_of else instance.role(i) for i in nodes)
    if not attempt.violations:
        return Note("text", f"This route is feasible: {route}.")
    violation = (
        attempt.violations[0].message.replace("Route 1 ", "It ").replace("On route 1, t", "T")
    )
    violation = _DELAY.sub(r", but \g<closing>. That is \g<delay> too late.", violation)
    return Note("text", f"Try {route}. {escape_markdown(violation)}")


def format_reason(reason: str, *, rounds: bool = True) -> str:
    """Return a rule's reason as Markdown, with times rounded to two decimals as elsewhere.

    A reason with a sum is not rounded, because it has the decimals that its sum needs.
    """
    if rounds:
        reason = _LONG_TIME.sub(lambda match: f"{float(match[0]):.2f}", reason)
    return escape_markdown(reason.replace(" - ", " \N{MINUS SIGN} "))

"""The Arcs tab: which arcs preprocessing removes, and why."""

from typing import Any

import numpy as np

from engine.analysis.explanations import explain_arc
from engine.analysis.preprocessing_report import PreprocessingReport
from engine.preprocess.graph import NO_ROAD
from engine.preprocess.registry import RULES
from engine.problem.network import Arc
from explorer.figures.formatting import format_list
from explorer.figures.markdown import escape_markdown
from explorer.figures.preprocessing_figures import (
    arc_matrix,
    arcs_left_bars,
    arcs_left_map,
)
from explorer.figures.tables import rule_table
from explorer.scenes.preprocessing import attempt_note, format_reason, with_preprocessing_report
from explorer.scenes.scene import (
    Change,
    Choice,
    Context,
    Control,
    Note,
    Picture,
    Scene,
    Table,
    show,
    waiting_or_error,
)
from explorer.state.view import View


@with_preprocessing_report
def arcs_scene(context: Context, report: PreprocessingReport) -> Scene:
    """Show all arcs as a matrix or on a map, and explain what happens to the selected arc."""
    instance = context.choices.instance
    view = context.view
    arc = view.arc or _default_arc(report)
    if view.on_map:
        figure = arcs_left_map(instance, report, arc if view.tail is None else (view.tail,))
        picture = Picture("arc-map", "Map of the remaining arcs", figure, _click_on_map)
    else:

        def click(_: View, cell: Any) -> Change:
            return _pick_arc(report.stops[cell[0]], report.stops[cell[1]])

        picture = Picture(
            "arc-matrix", "Matrix of kept and removed arcs", arc_matrix(report, arc), click
        )

    def stops(word: str) -> dict[int, str]:
        return {stop: f"{word} {format_list([stop], report.stops[0])}" for stop in report.stops}

    looks = {False: "Matrix", True: "Map"}
    controls: list[Control] = [
        Choice("segments", "Look", looks, view.on_map, lambda on: show(on_map=on, tail=None)),
        Choice("list", "From", stops("From"), arc[0], lambda i: _pick_arc(i, arc[1], arc), 150),
        Choice("list", "To", stops("To"), arc[1], lambda j: _pick_arc(arc[0], j, arc), 150),
    ]
    bars = arcs_left_bars(report)
    chart = Picture(
        "arcs-left", "Arcs left after each rule", bars, height=0.05 * len(bars.data[0].y) + 0.02
    )
    notes, rule = _arc_notes(context, arc)
    tables = [Table("The effect of each rule, applied in this order", rule_table(report.effects))]
    target = "two stops" if view.on_map else "a cell"
    notes.append(Note("usage", f"Click {target} to select another arc."))
    return Scene(
        picture,
        [chart, *notes],
        controls,
        below=tables if report.effects else [],
        facts={"rule": rule},
    )


def _default_arc(report: PreprocessingReport) -> Arc:
    """Return the arc to show first: one between two stops, removed by the last effective rule."""
    i, j = np.unravel_index(report.arc_status[1:, 1:].argmax(), report.arc_status[1:, 1:].shape)
    return report.stops[i + 1], report.stops[j + 1]


def _pick_arc(i: int, j: int, before: Arc | None = None) -> Change:
    """Select the arc (i, j). If both ends are the same stop, reverse the arc `before`."""
    if i == j:
        return show(arc=before[::-1], tail=None) if before else show()
    return show(arc=(i, j), tail=None)


def _click_on_map(view: View, stop: Any) -> Change:
    if view.tail is None:
        return show(tail=stop)
    return show(tail=None) if stop == view.tail else _pick_arc(view.tail, stop)


def _arc_notes(context: Context, arc: Arc) -> tuple[list[Note], str]:
    """Return the notes on an arc, and the name of the rule that removes it, or "none".

    The name is empty until the explanation has been computed.
    """
    instance = context.choices.instance
    rules = context.choices.resolved_settings.preprocess or ()
    name = " → ".join(format_list([stop], instance.depots[0]) for stop in arc)
    reply = context.result_source.ask(explain_arc, instance, rules, arc)
    explanation = reply.value
    if explanation is None:
        return [Note("title", f"Arc {name}"), *waiting_or_error(reply, "Checking the arc")], ""
    if explanation.rule is None:
        notes = [
            Note("title", f"Arc {name} is kept"),
            Note("text", "None of the selected rules removes it."),
        ]
    elif explanation.rule == NO_ROAD:
        notes = [Note("title", f"Arc {name} does not exist"), Note("text", explanation.reason)]
    else:
        rule = RULES[explanation.rule]
        title = Note("title", f"Arc {name} is removed")
        notes = [
            title,
            Note("text", f"**{escape_markdown(rule.title)}.** {format_reason(explanation.reason)}"),
            Note("formula", rule.latex),
        ]
    if explanation.attempt is not None:
        notes.append(attempt_note(instance, explanation.attempt))
    return notes, explanation.rule or "none"

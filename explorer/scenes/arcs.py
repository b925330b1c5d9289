"""Why is this arc gone?"""

from typing import Any

import numpy as np

from engine.inquiry.reduction import Reduction
from engine.inquiry.stories import arc_story
from engine.preprocess.registry import RULES
from engine.problem.network import Arc
from explorer.figures.markdown import plain
from explorer.figures.reduction_figures import (
    arc_matrix,
    arcs_left_bars,
    arcs_left_map,
)
from explorer.figures.tables import rule_table
from explorer.figures.wording import listed
from explorer.scenes.preprocessing import attempt_note, reason_words, with_reduction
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


@with_reduction
def arcs_scene(context: Context, done: Reduction) -> Scene:
    instance, view = context.choices.instance, context.view
    arc = view.arc or _telling_arc(done)
    if view.on_map:
        figure = arcs_left_map(instance, done, arc if view.tail is None else (view.tail,))
        picture = Picture("arc-map", "Map of the arcs that are left", figure, _click_on_map)
    else:

        def click(_: View, cell: Any) -> Change:
            return _pick_arc(done.stops[cell[0]], done.stops[cell[1]])

        picture = Picture("arc-matrix", "Every arc, by its fate", arc_matrix(done, arc), click)

    def stops(word: str) -> dict[int, str]:
        return {stop: f"{word} {listed([stop], done.stops[0])}" for stop in done.stops}

    looks = {False: "Matrix", True: "Map"}
    controls: list[Control] = [
        Choice("segments", "Look", looks, view.on_map, lambda on: show(on_map=on, tail=None)),
        Choice("list", "From", stops("From"), arc[0], lambda i: _pick_arc(i, arc[1], arc), 150),
        Choice("list", "To", stops("To"), arc[1], lambda j: _pick_arc(arc[0], j, arc), 150),
    ]
    bars = arcs_left_bars(done)
    chart = Picture(
        "arcs-left", "Arcs left after each rule", bars, height=0.05 * len(bars.data[0].y) + 0.02
    )
    notes, rule = _arc_notes(context, arc)
    tables = [Table("What each rule did, after those before it", rule_table(done.effects))]
    how = "two stops" if view.on_map else "a cell"
    notes.append(Note("usage", f"Click {how} to ask about another arc."))
    return Scene(
        picture,
        [chart, *notes],
        controls,
        below=tables if done.effects else [],
        facts={"rule": rule},
    )


def _telling_arc(done: Reduction) -> Arc:
    """To begin with: one between two stops, removed by the last rule that removed any."""
    i, j = np.unravel_index(done.fate[1:, 1:].argmax(), done.fate[1:, 1:].shape)
    return done.stops[i + 1], done.stops[j + 1]


def _pick_arc(i: int, j: int, before: Arc | None = None) -> Change:
    """Choosing the other end for this one turns the arc round."""
    if i == j:
        return show(arc=before[::-1], tail=None) if before else show()
    return show(arc=(i, j), tail=None)


def _click_on_map(view: View, stop: Any) -> Change:
    if view.tail is None:
        return show(tail=stop)
    return show(tail=None) if stop == view.tail else _pick_arc(view.tail, stop)


def _arc_notes(context: Context, arc: Arc) -> tuple[list[Note], str]:
    instance, rules = context.choices.instance, context.choices.in_force.preprocess or ()
    name = " → ".join(listed([stop], instance.depots[0]) for stop in arc)
    reply = context.lab.ask(arc_story, instance, rules, arc)
    if (story := reply.value) is None:
        return [Note("title", f"Arc {name}"), *waiting_or_error(reply, "Looking it up")], ""
    if story.rule is None:
        notes = [
            Note("title", f"Arc {name} is left"),
            Note("text", "No rule that is on removes it."),
        ]
    else:
        rule = RULES[story.rule]
        title = Note("title", f"Arc {name} is removed")
        notes = [
            title,
            Note("text", f"**{plain(rule.title)}.** {reason_words(story.reason)}"),
            Note("formula", rule.latex),
        ]
    if story.attempt is not None:
        notes.append(attempt_note(story.attempt))
    return notes, story.rule or "none"

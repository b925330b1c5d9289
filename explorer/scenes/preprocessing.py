"""Why is this arc gone, this window shorter, or this pair of requests apart?"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine.inquiry.attempts import Attempt
from engine.inquiry.reduction import Reduction, arc_story, pair_story, reduction, window_story
from engine.preprocess import incompatible_pairs, request_windows
from engine.preprocess.graph import Tightening
from engine.preprocess.registry import RULES
from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.runs.events import Preprocessed
from explorer.figures.frame import empty_chart
from explorer.figures.markdown import plain
from explorer.figures.reduction_figures import (
    arc_matrix,
    arcs_left_bars,
    arcs_left_map,
    pair_matrix,
    window_bars,
)
from explorer.figures.tables import rule_table
from explorer.figures.wording import Share, amount, counted, listed, role, window
from explorer.scenes.obstacles import needs_arcs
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
from explorer.scenes.solve import takes_cuts
from explorer.state.view import View

MOST_TIGHTENINGS = 3


def _with_reduction(draw: Callable[[Context, Reduction], Scene]) -> Callable[[Context], Scene]:
    def scene(context: Context) -> Scene:
        choices, key = context.choices, "reduction"
        if not takes_cuts(choices):
            return needs_arcs(context, key, "This method has no preprocessing to choose.")
        reply = context.lab.ask(reduction, choices.instance, choices.in_force.preprocess or ())
        if reply.value is None:
            picture = Picture(key, "Nothing yet", empty_chart("", "", ""))
            return Scene(picture, waiting_or_error(reply, "Preprocessing"))
        drawn = draw(context, reply.value)
        if len(choices.instance.fleet) == 1 and not choices.in_force.as_pdptw:
            return drawn
        caveat = "This is the instance before stand-in stops are added, with its largest vehicle."
        return replace(drawn, beside=[*drawn.beside, Note("small", caveat)])

    return scene


@_with_reduction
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
    left = len(done.arcs_left)
    summary = Preprocessed(
        seconds=0, arcs_before=done.arcs_before, arcs_after=left, effects=done.effects
    )
    tables = [Table("What each rule did, after those before it", rule_table(summary))]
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
            Note("text", f"**{plain(rule.title)}.** {plain(story.reason)}"),
            Note("formula", rule.latex),
        ]
    if story.attempt is not None:
        notes.append(_attempt_note(story.attempt))
    return notes, story.rule or "none"


def _attempt_note(attempt: Attempt) -> Note:
    route = " → ".join(["depot", *map(str, attempt.route.stops), "depot"])
    if not attempt.violations:
        return Note("text", f"This route is feasible: {route}.")
    fault = attempt.violations[0].message.replace("Route 1 ", "It ").replace("On route 1, t", "T")
    return Note("text", f"Try {route}. {plain(fault)}")


@_with_reduction
def windows_scene(context: Context, done: Reduction) -> Scene:
    instance = context.choices.instance
    lost = {k: (b - a) - (d - c) for k, ((a, b), (c, d)) in done.windows.items()}
    stop = context.view.stop or max(lost, key=lost.__getitem__)
    if stop not in lost:
        stop = next(iter(lost))
    trimmed = Share(sum(lost.values()) / (sum(b - a for (a, b), _ in done.windows.values()) or 1))
    count = len({change.stop for change in done.tightenings})
    changes = [change for change in done.tightenings if change.stop == stop]
    opens, closes = done.windows[stop][1]
    total = f"by {plain(str(trimmed))} of their total length"
    given = f"Its window is given as {window(instance, stop)}"
    becomes = f"{given}, and becomes **{amount(opens)} to {amount(closes)}**."
    notes = [
        Note("small", f"{count} of {len(lost)} windows are trimmed, {total}."),
        Note("title", f"{role(instance, stop).capitalize()} {stop}"),
        Note("text", becomes if changes else f"{given}. No rule that is on trims it."),
        *(_tightening_note(context, change) for change in changes[:MOST_TIGHTENINGS]),
    ]
    if more := len(changes[MOST_TIGHTENINGS:]):
        notes.append(Note("small", f"The table below has its {counted(more, 'further change')}."))
    notes.append(Note("usage", "Click a bar to ask about another stop."))

    def pick(stop: int) -> Change:
        return show(stop=stop)

    rows = [(RULES[c.rule].title, *c.after, c.reason) for c in changes]
    table = Table(
        f"Every change to stop {stop}",
        pd.DataFrame(rows, columns=["Rule", "Opens", "Closes", "Reason"]),
    )
    return Scene(
        Picture(
            "windows",
            "Windows before and after",
            window_bars(instance, done, stop),
            lambda _, k: pick(k),
        ),
        notes,
        [Choice("list", "Stop", {k: f"Stop {k}" for k in lost}, stop, pick, 150)],
        below=[table] if changes else [],
        facts={
            "windows_trimmed": count,
            "share_trimmed": trimmed,
            "opens": opens,
            "closes": closes,
        },
    )


def _tightening_note(context: Context, change: Tightening) -> Note:
    side = 0 if change.after[0] != change.before[0] else 1
    old, new, reason = change.before[side], change.after[side], change.reason
    if change.rule == request_windows.RULE.name:
        sums = context.lab.ask(window_story, context.choices.instance, change.stop).value
        if sums and math.isclose(sums[side][0], new, abs_tol=1e-6):
            reason += f" At best, {sums[side][1]}."
    move = f"{('Opens', 'Closes')[side]} at {amount(new)}, not {amount(old)}."
    return Note("text", f"**{move}** *{plain(RULES[change.rule].title)}.* {plain(reason)}")


@_with_reduction
def pairs_scene(context: Context, done: Reduction) -> Scene:
    instance, rule = context.choices.instance, incompatible_pairs.RULE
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
    reply = context.lab.ask(pair_story, instance, pair)
    notes += (
        [_attempt_note(reply.value)] if reply.value else waiting_or_error(reply, "Trying routes")
    )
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
    stops = f"{listed(request.pickups, depot)} → {listed(request.deliveries, depot)}"
    return f"Request {plain(request.name)} has the stops {stops}."

"""Why is this window shorter?"""

import math

import pandas as pd

from engine.configure import ALL_RULES
from engine.inquiry.reduction import Reduction
from engine.inquiry.stories import window_story
from engine.preprocess import request_windows
from engine.preprocess.graph import Tightening
from explorer.figures.markdown import plain
from explorer.figures.window_bars import window_bars
from explorer.figures.wording import Share, amount, counted, moment, window
from explorer.scenes.preprocessing import reason_words, with_reduction
from explorer.scenes.scene import (
    Change,
    Choice,
    Context,
    Note,
    Picture,
    Scene,
    Table,
    show,
)

MOST_TIGHTENINGS = 3


@with_reduction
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
    given = f"Its window is {window(instance, stop)}"
    becomes = f"{given}, and becomes **{moment(instance, opens)} to {moment(instance, closes)}**."
    becomes += " The sums are in minutes after midnight." * instance.has_clock
    notes = [
        Note("small", f"{count} of {len(lost)} windows are trimmed, {total}."),
        Note("title", f"{instance.role(stop).capitalize()} {stop}"),
        Note("text", becomes if changes else f"{given}. No rule that is on trims it."),
        *(_tightening_note(context, change) for change in changes[:MOST_TIGHTENINGS]),
    ]
    if more := len(changes[MOST_TIGHTENINGS:]):
        notes.append(Note("small", f"The table below has its {counted(more, 'further change')}."))
    notes.append(Note("usage", "Click a bar to ask about another stop."))

    def pick(stop: int) -> Change:
        return show(stop=stop)

    rows = [(ALL_RULES[c.rule].title, *c.after, c.reason) for c in changes]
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
    return Note(
        "text", f"**{move}** *{plain(ALL_RULES[change.rule].title)}.* {reason_words(reason)}"
    )

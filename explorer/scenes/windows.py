"""The Windows tab: how preprocessing tightens each time window, and why."""

import math

import pandas as pd

from engine.analysis.explanations import explain_window
from engine.analysis.preprocessing_report import PreprocessingReport
from engine.pipeline.configure import ALL_RULES
from engine.preprocess import request_windows
from engine.preprocess.graph import Tightening
from explorer.figures.formatting import (
    Share,
    format_cost,
    format_count,
    format_moment,
    format_window,
)
from explorer.figures.markdown import escape_markdown
from explorer.figures.window_bars import window_bars
from explorer.scenes.preprocessing import format_reason, with_preprocessing_report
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

MAX_TIGHTENINGS = 3


@with_preprocessing_report
def windows_scene(context: Context, report: PreprocessingReport) -> Scene:
    """Show the windows before and after preprocessing, and explain that of the selected stop."""
    instance = context.choices.instance
    length_lost = {
        stop: _length(before) - _length(after) for stop, (before, after) in report.windows.items()
    }
    stop = context.view.stop or max(length_lost, key=length_lost.__getitem__)
    if stop not in length_lost:
        stop = next(iter(length_lost))
    total_length = sum(_length(before) for before, _ in report.windows.values())
    trimmed = Share(sum(length_lost.values()) / (total_length or 1))
    count = len({change.stop for change in report.tightenings})
    changes = [change for change in report.tightenings if change.stop == stop]
    opens, closes = report.windows[stop][1]
    total = f"by {escape_markdown(str(trimmed))} of their total length"
    given = f"Its window is {format_window(instance, stop)}"
    tightened = f"{format_moment(instance, opens)} to {format_moment(instance, closes)}"
    becomes = f"{given}, and becomes **{tightened}**."
    if instance.has_clock:
        becomes += " The times below are in minutes after midnight."
    notes = [
        Note("small", f"{count} of {len(length_lost)} windows are tightened, {total}."),
        Note("title", f"{instance.role(stop).capitalize()} {stop}"),
        Note("text", becomes if changes else f"{given}. None of the selected rules tightens it."),
        *(_tightening_note(context, change) for change in changes[:MAX_TIGHTENINGS]),
    ]
    if more := len(changes[MAX_TIGHTENINGS:]):
        notes.append(
            Note("small", f"The table below lists {format_count(more, 'further change')}.")
        )
    notes.append(Note("usage", "Click a bar to select another stop."))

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
            window_bars(instance, report, stop),
            lambda _, k: pick(k),
        ),
        notes,
        [Choice("list", "Stop", {k: f"Stop {k}" for k in length_lost}, stop, pick, 150)],
        below=[table] if changes else [],
        facts={
            "windows_trimmed": count,
            "share_trimmed": trimmed,
            "opens": opens,
            "closes": closes,
        },
    )


def _length(window: tuple[float, float]) -> float:
    opens, closes = window
    return closes - opens


def _tightening_note(context: Context, change: Tightening) -> Note:
    """Explain one change to a window: which end moved, by which rule, and why."""
    side = 0 if change.after[0] != change.before[0] else 1
    old, new = change.before[side], change.after[side]
    reason = change.reason
    if change.rule == request_windows.RULE.name:
        calculations = context.result_source.ask(
            explain_window, context.choices.instance, change.stop
        ).value
        if calculations and math.isclose(calculations[side][0], new, abs_tol=1e-6):
            reason += f" On the best such route, {calculations[side][1]}."
    verb = "Opens" if side == 0 else "Closes"
    move = f"{verb} at {format_cost(new)}, not {format_cost(old)}."
    rule = escape_markdown(ALL_RULES[change.rule].title)
    return Note("text", f"**{move}** *{rule}.* {format_reason(reason, rounds=False)}")

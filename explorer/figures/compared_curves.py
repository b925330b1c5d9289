"""Charts that compare configurations: their gap curves, and their variation over seeds."""

from collections.abc import Sequence
from html import escape
from statistics import median
from typing import Literal

import plotly.graph_objects as go

from engine.runs.events import Bound, Incumbent
from engine.runs.result import relative_gap
from explorer.figures.frame import Trace, axis, empty_chart, legend_entry, make_figure
from explorer.figures.palette import MUTED, series_colour
from explorer.jobs.report import RunReport

Measure = Literal["seconds", "nodes"]
Searches = Sequence[Sequence[RunReport]]
"""The reports of the searches, indexed by configuration and then by seed."""


def gap_steps(report: RunReport, by: Measure) -> list[tuple[float, float]]:
    """Return the gap in percent at each change, paired with the seconds or nodes used so far.

    The steps begin once there is both a plan and a bound, and continue to the end of the run.
    """
    if report.refuted:
        return []
    steps: list[tuple[float, float]] = []
    objective = bound = None
    for event in report.events:
        if isinstance(event, Bound):
            bound = event.value
        elif isinstance(event, Incumbent):
            objective = event.objective
        else:
            continue
        gap = relative_gap(objective, bound)
        if gap is not None:
            steps.append((getattr(event, by), 100 * gap))
    if steps:
        last_change, last_gap = steps[-1]
        steps.append((max(getattr(report, by), last_change), last_gap))
    return steps


def compared_gaps(names: Sequence[str], searches: Searches, by: Measure) -> go.Figure:
    """Plot the gap of every search. The first seed of each configuration is drawn bold."""
    hover = f"%{{fullData.name}}<br>%{{y:.2f}}% at %{{x:,.4~g}} {by}<extra></extra>"
    traces: list[Trace] = []
    for k, (name, reports) in enumerate(zip(names, searches, strict=True)):
        for seed, report in enumerate(reports):
            if steps := gap_steps(report, by):
                x, y = zip(*steps, strict=True)
                ending = "circle" if report.optimal else "circle-open"
                traces.append(
                    {
                        "name": escape(name),
                        "x": x,
                        "y": y,
                        "mode": "lines+markers",
                        "line": {
                            "shape": "hv",
                            "color": series_colour(k),
                            "width": 1.5 if seed else 3.5,
                        },
                        "marker": {
                            "size": [0] * (len(x) - 1) + [11],
                            "symbol": ending,
                            "opacity": 1,
                        },
                        "opacity": 0.55 if seed else 1,
                        "cliponaxis": False,
                        "hovertemplate": hover,
                        "showlegend": False,
                    }
                )
    if not traces:
        hint = "No gap yet." if any(searches) else "Press Solve all to start."
        return empty_chart(hint, by.capitalize(), "Gap")
    return make_figure(
        [*traces, *_ending_legend()],
        xaxis=axis(by.capitalize(), rangemode="tozero", showgrid=False),
        yaxis=axis("Gap", rangemode="tozero", ticksuffix="%"),
    )


def seed_spread(letters: Sequence[str], searches: Searches, by: Measure) -> go.Figure:
    """Plot a dot for each run that has ended, and a bar at each configuration's median."""
    traces: list[Trace] = []
    for k, reports in enumerate(searches):
        if ended := [report for report in reports if report.result is not None]:
            values = [getattr(report, by) for report in ended]
            colour = series_colour(k)
            symbols = ["circle" if report.optimal else "circle-open" for report in ended]
            shared = {"mode": "markers", "showlegend": False, "cliponaxis": False}
            bar = {"symbol": "line-ns", "size": 34, "line": {"color": colour, "width": 3}}
            traces += [
                shared | {"x": [median(values)], "y": [k], "marker": bar, "hoverinfo": "skip"},
                shared
                | {
                    "name": letters[k],
                    "x": values,
                    "y": [k + 0.05 * (seed - (len(ended) - 1) / 2) for seed in range(len(ended))],
                    "marker": {"symbol": symbols, "size": 13, "color": colour, "opacity": 0.75},
                    "hovertext": [f"Seed {r.result.settings.seed}" for r in ended if r.result],
                    "hoverinfo": "text+x",
                },
            ]
    if not traces:
        hint = "No run has ended yet." if any(searches) else "Press Solve all to start."
        return empty_chart(hint, by.capitalize(), "")
    rows = list(range(len(letters)))
    bar = {"symbol": "line-ns", "size": 12, "line": {"color": MUTED, "width": 3}}
    return make_figure(
        [*traces, *_ending_legend(), legend_entry("median", marker=bar)],
        xaxis=axis(by.capitalize(), rangemode="tozero"),
        yaxis=axis(
            tickvals=rows,
            ticktext=list(letters),
            ticklabelstandoff=12,
            range=[len(rows) - 0.5, -0.5],
        ),
    )


def _ending_legend() -> list[Trace]:
    return [
        legend_entry(name, marker={"symbol": symbol, "size": 11, "color": MUTED})
        for name, symbol in (("proven optimal", "circle"), ("not proven", "circle-open"))
    ]

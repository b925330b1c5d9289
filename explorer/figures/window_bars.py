"""The time window of each stop, before and after preprocessing."""

import plotly.graph_objects as go

from engine.analysis.preprocessing_report import PreprocessingReport
from engine.problem.instance import Instance
from explorer.figures.frame import axis, clock_ticks, legend_entry, make_figure
from explorer.figures.palette import BLUE, GRID, ORANGE
from explorer.figures.timeline import GLYPHS, span_bars


def window_bars(instance: Instance, report: PreprocessingReport, picked: int | None) -> go.Figure:
    """Draw a bar for each time window. A click returns the number of the stop."""
    stops = list(report.windows)
    before, after = (
        [(row, *report.windows[stop][side]) for row, stop in enumerate(stops)] for side in (0, 1)
    )
    colours = [ORANGE if stop == picked else BLUE for stop in stops]
    traces = [
        span_bars(instance, "as given", before, 0.8, {"color": GRID}),
        span_bars(
            instance,
            "after",
            after,
            0.45,
            {"color": colours, "line": {"color": colours, "width": 1}},
        ),
    ]
    traces = [trace | {"customdata": stops, "showlegend": False} for trace in traces]
    for name, colour in (("as given", GRID), ("after preprocessing", BLUE)):
        traces.append(legend_entry(name, marker={"symbol": "square", "size": 14, "color": colour}))
    rows = range(0, len(stops), 1 + len(stops) // 28)
    y_axis = axis(
        tickvals=list(rows),
        ticktext=[f"{GLYPHS[instance.role(stops[row])]} {stops[row]}" for row in rows],
        tickfont={"size": 15},
        range=[len(stops) - 0.4, -0.6],
        showgrid=False,
    )
    horizon = min(a for _, a, _ in before), max(b for _, _, b in before)
    ticks = clock_ticks(*horizon) if instance.has_clock else {}
    return make_figure(
        traces, xaxis=axis("Start of service", **ticks), yaxis=y_axis, barmode="overlay"
    )

"""A chart of the time that each stage of a run took."""

from html import escape

import plotly.graph_objects as go

from engine.runs.events import Stage
from explorer.figures.formatting import format_duration
from explorer.figures.frame import axis, make_figure
from explorer.figures.palette import BLUE
from explorer.jobs.report import RunReport


def stage_bars(report: RunReport) -> go.Figure:
    """Draw a bar for each stage. The run must have begun a stage other than compilation."""
    stages = [stage for stage in report.every(Stage) if stage.name != "compile"]
    ends = [*(stage.seconds for stage in stages[1:]), max(report.seconds, stages[-1].seconds)]
    spent = [end - stage.seconds for stage, end in zip(stages, ends, strict=True)]
    rows = list(range(len(stages)))
    bars = {
        "type": "bar",
        "name": "stages",
        "orientation": "h",
        "y": rows,
        "base": [stage.seconds for stage in stages],
        "x": spent,
        "width": 0.4,
        "marker": {"color": BLUE, "line": {"color": BLUE, "width": 1.5}},
        "hoverinfo": "skip",
    }
    titles = [
        {
            "text": f"{escape(stage.title)}: <b>{format_duration(seconds)}</b>",
            "y": row - 0.36,
            "x": 0,
        }
        | {"xref": "paper", "xanchor": "left", "showarrow": False}
        for row, stage, seconds in zip(rows, stages, spent, strict=True)
    ]
    return make_figure(
        [bars],
        annotations=titles,
        xaxis=axis("Seconds", range=[0, 1.02 * ends[-1] or 1]),
        yaxis={"visible": False, "range": [max(5, len(stages)) - 0.5, -0.7], "fixedrange": True},
        showlegend=False,
    )

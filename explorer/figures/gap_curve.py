"""The cost of the incumbent and the lower bound over time.

Nothing is known between two events, so both are drawn as step functions.
"""

import plotly.graph_objects as go

from engine.runs.events import Candidate, Incumbent
from explorer.figures.formatting import format_cost, format_count
from explorer.figures.frame import Trace, axis, empty_chart, make_figure
from explorer.figures.palette import BLUE, INK, MUTED, ORANGE
from explorer.figures.reference_line import reference_line
from explorer.jobs.report import BestKnown, RunReport

CurvePoint = tuple[float, float, str]
"""The seconds, the value and the tooltip of a point on a curve."""


def gap_curve(report: RunReport | None, best: BestKnown | None = None) -> go.Figure:
    """Plot the best plan and the lower bound of a search, with a line at the `best` known cost."""
    if report is None:
        return empty_chart("Press Solve to start the search.", "Seconds", "Cost")
    if report.infeasible:
        return empty_chart("There is no feasible plan.", "Seconds", "Cost")
    bounds = [(e.seconds, e.value, format_count(e.nodes, "node")) for e in report.bounds]
    plans = [(e.seconds, e.objective, f"found by {e.source}") for e in report.every(Incumbent)]
    candidates = report.every(Candidate)
    if not (bounds or plans or candidates):
        hint = "No bound or plan yet." if report.active else "No bound or plan was found."
        return empty_chart(hint, "Seconds", "Cost")

    now = max(report.seconds, report.events[-1].seconds, 1e-3)
    traces = [
        *_gap_area(plans, bounds, now),
        _steps("best plan", plans, now, INK),
        _steps("lower bound", bounds, now, BLUE),
    ]
    if candidates:
        traces.append(
            {
                "name": "unchecked",
                "x": [event.seconds for event in candidates],
                "y": [event.objective for event in candidates],
                "mode": "markers",
                "marker": {
                    "symbol": "diamond-open",
                    "size": 11,
                    "color": ORANGE,
                    "line": {"width": 2},
                },
                "hovertemplate": "The solver reported %{y:,.2f} at %{x:.2f} s.<br>"
                "The plan counts only after it has passed the feasibility check.<extra></extra>",
            }
        )
    x_range = [-0.02 * now, 1.03 * now]
    if best is not None:
        traces.append(reference_line(best, x_range))
    x_axis = axis("Seconds", range=x_range, showgrid=False)
    return make_figure(traces, xaxis=x_axis, yaxis=axis("Cost"))


def _steps(name: str, steps: list[CurvePoint], now: float, colour: str) -> Trace:
    extended = [*steps, (now, steps[-1][1], "the latest")] if steps else []
    values = [value for _, value, _ in extended]
    changed = [k == 0 or value != values[k - 1] for k, value in enumerate(values)]
    return {
        "name": name,
        "x": [seconds for seconds, _, _ in extended],
        "y": values,
        "mode": "lines+markers",
        "line": {"shape": "hv", "color": colour, "width": 3.5},
        "marker": {
            "size": [8 if is_new else 0 for is_new in changed],
            "opacity": 1,
            "line": {"width": 0},
        },
        "hovertext": [
            f"{name.capitalize()} <b>{format_cost(value)}</b> at {seconds:.2f} s<br>{note}"
            for seconds, value, note in extended
        ],
        "hoverinfo": "text",
    }


def _gap_area(plans: list[CurvePoint], bounds: list[CurvePoint], now: float) -> list[Trace]:
    """Shade the gap, from the first moment at which there is both a plan and a bound."""
    if not plans or not bounds:
        return []
    since = max(plans[0][0], bounds[0][0])
    outline = [*_corners(plans, since, now), *reversed(_corners(bounds, since, now))]
    x, y = zip(*outline, strict=True)
    style = {"mode": "none", "fill": "toself", "fillcolor": MUTED, "opacity": 0.15}
    return [{"name": "gap", "x": x, "y": y, "hoverinfo": "skip", "showlegend": False, **style}]


def _corners(steps: list[CurvePoint], since: float, now: float) -> list[tuple[float, float]]:
    """Return the corners of a step function between the times `since` and `now`."""
    ends = [seconds for seconds, _, _ in steps[1:]] + [now]
    corners = []
    for (start, value, _), end in zip(steps, ends, strict=True):
        if end >= since:
            corners += [(max(start, since), value), (end, value)]
    return corners

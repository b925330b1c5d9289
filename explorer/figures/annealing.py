"""The course of an ALNS: its costs, its temperature, and the weights of its operators."""

from collections.abc import Sequence

import plotly.graph_objects as go

from engine.heuristics.operators import OPERATORS
from engine.runs.events import Annealing
from explorer.figures.frame import Trace, axis, frame
from explorer.figures.palette import BLUE, INK, ORANGE, series_colour

MOST_PULSES = 400


def annealing_curves(pulses: Sequence[Annealing]) -> go.Figure:
    pulses = _thinned(pulses)

    def line(name: str, values: list[float], colour: str, width: float) -> Trace:
        return {
            "name": name,
            "x": [pulse.iteration for pulse in pulses],
            "y": values,
            "mode": "lines" if len(pulses) > 1 else "markers",
            "line": {"color": colour, "width": width, "shape": "hv" if colour == INK else "linear"},
            "hovertemplate": f"{name} %{{y:,.2f}} at iteration %{{x:,}}<extra></extra>",
        }

    traces = [
        line("current plan", [pulse.current for pulse in pulses], BLUE, 2),
        line("best plan", [pulse.best for pulse in pulses], INK, 3.5),
        line("temperature", [pulse.temperature for pulse in pulses], ORANGE, 3) | {"yaxis": "y2"},
    ]
    return frame(
        traces,
        xaxis=axis("Iteration", anchor="y2", showgrid=False),
        yaxis=axis("Cost", domain=[0.4, 1]),
        yaxis2=axis(
            "Temperature", domain=[0, 0.32], type="log", dtick="D2", minorloglabels="complete"
        ),
    )


def operator_weights(pulses: Sequence[Annealing], group: str) -> go.Figure:
    """Each operator's chance of being drawn from its group."""
    pulses = _thinned(pulses)
    names = [n for n, _ in pulses[0].weights if n in OPERATORS and OPERATORS[n].group == group]
    traces = [
        {
            "name": OPERATORS[name].title,
            "x": [pulse.iteration for pulse in pulses],
            "y": [dict(pulse.weights).get(name, 0) for pulse in pulses],
            "mode": "lines",
            "line": {"color": series_colour(k), "width": 2.5},
            "hovertemplate": "%{fullData.name}: %{y:.0%}<extra></extra>",
        }
        for k, name in enumerate(names)
    ]
    return frame(
        traces,
        xaxis=axis("Iteration", showgrid=False, nticks=4),
        yaxis=axis(f"{group.capitalize()} share", tickformat=".0%", rangemode="tozero"),
        legend={"font": {"size": 14}, "orientation": "h", "yanchor": "bottom", "y": 1},
    )


def _thinned(pulses: Sequence[Annealing]) -> list[Annealing]:
    return [*pulses[: -1 : 1 + len(pulses) // MOST_PULSES], pulses[-1]]

"""Charts of an ALNS run: its costs, its temperature and the weights of its operators."""

from collections.abc import Sequence

import plotly.graph_objects as go

from engine.alns.operators import OPERATORS
from engine.runs.events import Annealing
from explorer.figures.frame import Trace, axis, make_figure
from explorer.figures.palette import BLUE, INK, ORANGE, series_colour

MAX_SAMPLES = 400


def annealing_curves(samples: Sequence[Annealing]) -> go.Figure:
    """Plot the current and the best cost by iteration, with the temperature below them."""
    samples = _thinned(samples)

    def line(name: str, values: list[float], colour: str, width: float) -> Trace:
        return {
            "name": name,
            "x": [sample.iteration for sample in samples],
            "y": values,
            "mode": "lines" if len(samples) > 1 else "markers",
            "line": {"color": colour, "width": width, "shape": "hv" if colour == INK else "linear"},
            "hovertemplate": f"{name} %{{y:,.2f}} at iteration %{{x:,}}<extra></extra>",
        }

    traces = [
        line("current plan", [sample.current for sample in samples], BLUE, 2),
        line("best plan", [sample.best for sample in samples], INK, 3.5),
        line("temperature", [sample.temperature for sample in samples], ORANGE, 3)
        | {"yaxis": "y2"},
    ]
    return make_figure(
        traces,
        xaxis=axis("Iteration", anchor="y2", showgrid=False),
        yaxis=axis("Cost", domain=[0.4, 1]),
        yaxis2=axis(
            "Temperature", domain=[0, 0.32], type="log", dtick="D2", minorloglabels="complete"
        ),
    )


def operator_weights(samples: Sequence[Annealing], group: str) -> go.Figure:
    """Plot the probability with which each operator of a group is selected, by iteration."""
    samples = _thinned(samples)
    names = [n for n, _ in samples[0].weights if n in OPERATORS and OPERATORS[n].group == group]
    traces = [
        {
            "name": OPERATORS[name].title,
            "x": [sample.iteration for sample in samples],
            "y": [dict(sample.weights).get(name, 0) for sample in samples],
            "mode": "lines",
            "line": {"color": series_colour(k), "width": 2.5},
            "hovertemplate": "%{fullData.name}: %{y:.0%}<extra></extra>",
        }
        for k, name in enumerate(names)
    ]
    return make_figure(
        traces,
        xaxis=axis("Iteration", showgrid=False, nticks=4),
        yaxis=axis(f"{group.capitalize()} share", tickformat=".0%", rangemode="tozero"),
        legend={"font": {"size": 14}, "orientation": "h", "yanchor": "bottom", "y": 1},
    )


def _thinned(samples: Sequence[Annealing]) -> list[Annealing]:
    """Return evenly spaced samples, at most about `MAX_SAMPLES`, including the last one."""
    return [*samples[: -1 : 1 + len(samples) // MAX_SAMPLES], samples[-1]]

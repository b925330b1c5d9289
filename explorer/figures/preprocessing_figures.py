"""Figures of what preprocessing did to the arcs and to the pairs of requests."""

from collections.abc import Sequence
from html import escape
from itertools import accumulate

import numpy as np
import plotly.graph_objects as go

from engine.analysis.preprocessing_report import KEPT, NO_ARC, PreprocessingReport
from engine.preprocess.registry import RULES
from engine.problem.instance import Instance
from engine.problem.network import Arc, Ints
from explorer.figures import map_layers as layers
from explorer.figures.frame import Trace, axis, legend_entry, make_figure
from explorer.figures.map_geometry import MapGeometry
from explorer.figures.palette import BLUE, GRID, INK, MUTED, ORANGE, PAPER, SERIES
from explorer.figures.relaxation_map import arc_layers, stops_and_values, two_way_arcs

CELL = {"cell": True}
"""A trace with this `meta` makes a click return the row and the column of a cell."""
MAX_CELLS_WITH_TOOLTIPS = 4000
MAX_ARCS_DRAWN = 6000
_COLOURS = dict(
    zip(
        ("precedence-arcs", "late-arcs", "incompatible-arcs", "request-arcs", "pair-arcs"),
        (SERIES[3], SERIES[4], SERIES[1], SERIES[2], SERIES[5]),
        strict=True,
    )
)


def rule_colour(rule: str) -> str:
    """Return the colour of the arcs that a preprocessing rule removes."""
    return _COLOURS.get(rule, MUTED)


def arc_matrix(report: PreprocessingReport, picked: Arc | None) -> go.Figure:
    """Draw a cell for each arc, in the colour of the rule that removed it."""
    rules = [effect.rule for effect in report.effects]
    stops = report.stops
    kinds = {NO_ARC: ("", PAPER), KEPT: ("kept", GRID)}
    kinds |= {k: (RULES[rule].title, rule_colour(rule)) for k, rule in enumerate(rules)}
    cell = (stops.index(picked[0]), stops.index(picked[1])) if picked else None
    titles = ("From", "To")
    return _matrix(
        report.arc_status - NO_ARC, list(kinds.values()), list(map(str, stops)), titles, cell
    )


def pair_matrix(instance: Instance, report: PreprocessingReport, picked: Arc | None) -> go.Figure:
    """Draw a cell for each pair of requests, coloured if they cannot share a vehicle."""
    cells = 1 - np.eye(len(instance.requests), dtype=np.int64)
    for r, s in (each.requests for each in report.incompatibilities):
        cells[r, s] = cells[s, r] = 2
    kinds = [("", PAPER), ("not ruled out", GRID), ("incompatible", ORANGE)]
    names = [escape(request.name, quote=False) for request in instance.requests]
    figure = _matrix(cells, kinds, names, ("Request", "Request"), picked)
    keys = [
        legend_entry(n, marker={"symbol": "square", "size": 14, "color": c}) for n, c in kinds[1:]
    ]
    return figure.add_traces(keys).update_layout(legend={"y": 0, "yanchor": "top"})


def arcs_left_bars(report: PreprocessingReport) -> go.Figure:
    """Draw a bar of the arcs that remain after each rule.

    Its coloured end is what the rule removed.
    """
    effects = [effect for effect in report.effects if effect.rule in _COLOURS]
    removed = [0, *(effect.arcs_removed for effect in effects)]
    remaining = [report.arcs_before - total for total in accumulate(removed)]
    names = ["All arcs", *(RULES[effect.rule].title for effect in effects)]
    shared: Trace = {"type": "bar", "orientation": "h", "y": names, "hoverinfo": "skip"}
    traces: list[Trace] = [
        shared | {"name": "left", "x": remaining, "marker": {"color": GRID}},
        shared
        | {
            "name": "removed",
            "x": removed,
            "marker": {"color": [MUTED, *(rule_colour(effect.rule) for effect in effects)]},
            "text": [f"{count:,} left" for count in remaining],
            "textposition": "outside",
            "constraintext": "none",
            "cliponaxis": False,
        },
    ]
    return make_figure(
        traces,
        barmode="stack",
        showlegend=False,
        xaxis={"visible": False, "range": [0, report.arcs_before], "fixedrange": True},
        yaxis=axis(
            autorange="reversed",
            ticklabelstandoff=6,
            showgrid=False,
            showline=False,
            fixedrange=True,
        ),
        margin={"l": 8, "r": 50 + 9 * len(f"{remaining[0]:,}"), "t": 4, "b": 4},
    )


def arcs_left_map(
    instance: Instance, report: PreprocessingReport, picked: Sequence[int]
) -> go.Figure:
    """Draw the arcs that remain after preprocessing. `picked` is an arc, or only its tail."""
    remaining = report.arcs_left
    geometry = MapGeometry(instance)
    arcs = remaining
    if len(remaining) > MAX_ARCS_DRAWN:
        arcs = [arc for arc in remaining if arc[0] in picked[:1]]
    style = {"name": "arcs left", "line": {"color": MUTED, "width": 1}, "showlegend": True}
    traces = [layers.arc_lines(geometry, arcs) | style | {"opacity": 0.45}]
    if len(picked) == 2:
        chosen = {(picked[0], picked[1]): 1.0}
    else:
        chosen = {arc: 1.0 for arc in arcs if arc[0] in picked}
    is_kept = chosen.keys() <= set(remaining)
    traces += arc_layers(
        geometry, chosen, two_way_arcs(chosen), "picked", BLUE if is_kept else ORANGE
    )
    traces += [layers.rings(geometry, picked, "picked", INK) | {"showlegend": False}]
    return layers.map_figure(geometry, [*traces, *stops_and_values(geometry, {}, set())])


def _matrix(
    cells: Ints,
    kinds: Sequence[tuple[str, str]],
    names: Sequence[str],
    titles: tuple[str, str],
    picked: Arc | None,
) -> go.Figure:
    """Draw a square matrix. Each cell is an index into `kinds`, a list of labels and colours."""
    size = len(names)
    count = len(kinds)
    scale = [[(k + end) / count, colour] for k, (_, colour) in enumerate(kinds) for end in (0, 1)]
    heatmap: Trace = {
        "type": "heatmap",
        "name": "cells",
        "meta": CELL,
        "z": cells.tolist(),
        "zmin": -0.5,
        "zmax": count - 0.5,
        "colorscale": scale,
        "showscale": False,
        "opacity": 0.85,
        "xgap": 2 if size <= 40 else 0,
        "ygap": 2 if size <= 40 else 0,
        "hoverinfo": "none",
    }
    if size**2 <= MAX_CELLS_WITH_TOOLTIPS:
        heatmap["hoverinfo"] = "text"
        heatmap["hovertext"] = [
            [f"{names[i]}, {names[j]}: {kinds[k][0] or 'none'}" for j, k in enumerate(row)]
            for i, row in enumerate(cells.tolist())
        ]
    shown = range(0, size, 1 + size // 20 if size <= 60 else 10 * (1 + size // 150))
    shared = {"tickvals": list(shown), "ticktext": [names[k] for k in shown], "tickangle": 0}
    shared |= {
        "showgrid": False,
        "showline": False,
        "constrain": "domain",
        "tickfont": {"size": 14},
    }
    shapes = []
    if picked:
        y, x = picked
        half = max(0.5, size / 120)
        box = {"x0": x - half, "x1": x + half, "y0": y - half, "y1": y + half}
        shapes.append({"type": "rect", "line": {"color": INK, "width": 4}, **box})
    return make_figure(
        [heatmap],
        xaxis=axis(titles[1], range=[-0.6, size - 0.4], side="top", **shared),
        yaxis=axis(titles[0], range=[size - 0.4, -0.6], scaleanchor="x", **shared),
        shapes=shapes,
        uirevision=size,
    )

"""What preprocessing did: to the arcs, and to the pairs of requests."""

from collections.abc import Sequence
from html import escape
from itertools import accumulate

import numpy as np
import plotly.graph_objects as go

from engine.inquiry.reduction import KEPT, NO_ARC, Reduction
from engine.preprocess.registry import RULES
from engine.problem.instance import Instance
from engine.problem.network import Arc, Ints
from explorer.figures import map_layers as layers
from explorer.figures.frame import Trace, axis, frame, legend_key
from explorer.figures.palette import BLUE, GRID, INK, MUTED, ORANGE, PAPER, SERIES
from explorer.figures.relaxation_map import arc_layers, both_ways, stops_and_values
from explorer.figures.sheet import Sheet

CELL = {"cell": True}
"""As a trace's `meta`, it makes a click give the row and the column."""
MOST_HOVERED, MOST_ARCS_DRAWN = 4000, 6000
_COLOURS = dict(
    zip(
        ("precedence-arcs", "late-arcs", "incompatible-arcs", "request-arcs", "pair-arcs"),
        (SERIES[3], SERIES[4], SERIES[1], SERIES[2], SERIES[5]),
        strict=True,
    )
)


def rule_colour(rule: str) -> str:
    return _COLOURS.get(rule, MUTED)


def arc_matrix(reduction: Reduction, picked: Arc | None) -> go.Figure:
    """A cell for each arc, in the colour of the rule that removed it."""
    rules, stops = [effect.rule for effect in reduction.effects], reduction.stops
    fates = {NO_ARC: ("", PAPER), KEPT: ("left", GRID)}
    fates |= {k: (RULES[rule].title, rule_colour(rule)) for k, rule in enumerate(rules)}
    cell = picked and (stops.index(picked[0]), stops.index(picked[1]))
    titles = ("From", "To")
    return _matrix(
        reduction.fate - NO_ARC, list(fates.values()), list(map(str, stops)), titles, cell
    )


def pair_matrix(instance: Instance, reduction: Reduction, picked: Arc | None) -> go.Figure:
    cells = 1 - np.eye(len(instance.requests), dtype=np.int64)
    for r, s in (each.requests for each in reduction.incompatibilities):
        cells[r, s] = cells[s, r] = 2
    kinds = [("", PAPER), ("not ruled out", GRID), ("incompatible", ORANGE)]
    names = [escape(request.name, quote=False) for request in instance.requests]
    figure = _matrix(cells, kinds, names, ("Request", "Request"), picked)
    keys = [
        legend_key(n, marker={"symbol": "square", "size": 14, "color": c}) for n, c in kinds[1:]
    ]
    return figure.add_traces(keys).update_layout(legend={"y": 0, "yanchor": "top"})


def arcs_left_bars(reduction: Reduction) -> go.Figure:
    """Each bar is what is left after a rule. Its coloured end is what that rule removed."""
    effects = [effect for effect in reduction.effects if effect.rule in _COLOURS]
    removed = [0, *(effect.arcs_removed for effect in effects)]
    left = [reduction.arcs_before - total for total in accumulate(removed)]
    names = ["All arcs", *(RULES[effect.rule].title for effect in effects)]
    shared: Trace = {"type": "bar", "orientation": "h", "y": names, "hoverinfo": "skip"}
    traces: list[Trace] = [
        shared | {"name": "left", "x": left, "marker": {"color": GRID}},
        shared
        | {
            "name": "removed",
            "x": removed,
            "marker": {"color": [MUTED, *(rule_colour(effect.rule) for effect in effects)]},
            "text": [f"{count:,} left" for count in left],
            "textposition": "outside",
            "constraintext": "none",
            "cliponaxis": False,
        },
    ]
    return frame(
        traces,
        barmode="stack",
        showlegend=False,
        xaxis={"visible": False, "range": [0, reduction.arcs_before], "fixedrange": True},
        yaxis=axis(
            autorange="reversed",
            ticklabelstandoff=6,
            showgrid=False,
            showline=False,
            fixedrange=True,
        ),
        margin={"l": 8, "r": 50 + 9 * len(f"{left[0]:,}"), "t": 4, "b": 4},
    )


def arcs_left_map(instance: Instance, reduction: Reduction, picked: Sequence[int]) -> go.Figure:
    """`picked` is an arc, or only its tail."""
    left, sheet = reduction.arcs_left, Sheet(instance)
    arcs = left if len(left) <= MOST_ARCS_DRAWN else [a for a in left if a[0] in picked[:1]]
    look = {"name": "arcs left", "line": {"color": MUTED, "width": 1}, "showlegend": True}
    traces = [layers.arc_lines(sheet, arcs) | look | {"opacity": 0.45}]
    own = {arc: 1.0 for arc in arcs if arc[0] in picked[:1] and len(picked) == 1}
    chosen = {(picked[0], picked[1]): 1.0} if len(picked) == 2 else own
    is_left = chosen.keys() <= set(left)
    traces += arc_layers(sheet, chosen, both_ways(chosen), "picked", BLUE if is_left else ORANGE)
    traces += [layers.rings(sheet, picked, "picked", INK) | {"showlegend": False}]
    return layers.map_frame(sheet, [*traces, *stops_and_values(sheet, {}, set())])


def _matrix(
    cells: Ints,
    kinds: Sequence[tuple[str, str]],
    names: Sequence[str],
    titles: tuple[str, str],
    picked: Arc | None,
) -> go.Figure:
    """`cells` index `kinds`, each of which is a description and a colour."""
    size, count = len(names), len(kinds)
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
        "xgap": 2 * (size <= 40),
        "ygap": 2 * (size <= 40),
        "hoverinfo": "none",
    }
    if size**2 <= MOST_HOVERED:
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
        (y, x), half = picked, max(0.5, size / 120)
        box = {"x0": x - half, "x1": x + half, "y0": y - half, "y1": y + half}
        shapes.append({"type": "rect", "line": {"color": INK, "width": 4}, **box})
    return frame(
        [heatmap],
        xaxis=axis(titles[1], range=[-0.6, size - 0.4], side="top", **shared),
        yaxis=axis(titles[0], range=[size - 0.4, -0.6], scaleanchor="x", **shared),
        shapes=shapes,
        uirevision=size,
    )

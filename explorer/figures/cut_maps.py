"""A point with a cut's witness drawn on it, and the next point with what has moved."""

import re
from collections.abc import Collection, Sequence
from itertools import cycle, pairwise

import numpy as np
import plotly.graph_objects as go
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from engine.inquiry.inequality import flow_of
from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.problem.plan import Plan
from engine.runs.events import Flow, Witness
from explorer.figures import map_layers as layers
from explorer.figures.frame import Trace, legend_key
from explorer.figures.palette import BLUE, GOLD, GREEN, INK, ORANGE, PINK
from explorer.figures.relaxation_map import (
    arc_layers,
    arc_values,
    both_ways,
    faint_arcs,
    point_layers,
    stops_and_values,
)
from explorer.figures.route_map import route_layers
from explorer.figures.sheet import Sheet

SHADE = 0.24
MOST_IDLE_PRONGS = 12
LEAST_MOVE = 0.005
_SUMMED_OVER = re.compile(r"S|T|U\d+|first|second")
"""Such sets are shaded. The others only explain the cut, and their stops get a ring."""


def witness_map(
    instance: Instance,
    flow: Flow,
    witness: Witness,
    counted: Collection[Arc] | None,
    scale: float = 1,
) -> go.Figure:
    """`counted` are the arcs on the cut's left side; the others fade. With None, none does."""
    values = arc_values(flow)
    sheet = Sheet(
        instance, values if counted is None else [a for a in values if a in counted], scale
    )
    drawn = witness_layers(sheet, witness, values)
    return layers.map_frame(sheet, [*drawn, *point_layers(sheet, values, counted)])


def removed_plan_map(
    instance: Instance, plan: Plan, witness: Witness, counted: Collection[Arc]
) -> go.Figure:
    """A plan that breaks an inequality, with a band along the arcs that count."""
    sheet = Sheet(instance, arc_values(flow_of(instance, plan)))
    look = {"color": GOLD, "width": 0.9 * sheet.marker_size}
    band = layers.arc_lines(sheet, counted) | {"name": "counted", "line": look, "opacity": 0.5}
    key = legend_key("arcs that count", marker={"color": GOLD, "size": 16, "opacity": 0.6})
    sets = witness_layers(sheet, Witness(() if witness.prongs else witness.sets), joined=False)
    return layers.map_frame(sheet, [*sets, band, *route_layers(sheet, plan), key])


def witness_layers(
    sheet: Sheet, witness: Witness, used: Collection[Arc] = (), *, joined: bool = True
) -> list[Trace]:
    """`used` are the arcs with flow. Unless `joined`, a set has no bands between its stops."""
    if witness.prongs:
        return [
            *_prongs(sheet, witness.prongs, used),
            *_band(sheet, witness.path, "backbone", BLUE),
        ]
    traces = _band(sheet, witness.path, "path", BLUE)
    shades, rings = cycle((BLUE, GREEN, PINK, GOLD)), cycle((GREEN, PINK, INK))
    shaded = set(witness.path)
    for name, stops in witness.sets:
        if _SUMMED_OVER.fullmatch(name) and stops and not shaded >= set(stops):
            bands = _arcs_that_join(sheet, stops) if joined else []
            traces += _shaded(sheet, stops, bands, name, next(shades))
            shaded |= set(stops)
        elif stops and not (name == "S" and witness.path):
            traces.append(layers.rings(sheet, stops, name, next(rings)))
    return traces


def moves_map(instance: Instance, before: Flow, after: Flow) -> go.Figure:
    values, moves = arc_values(after), moves_between(before, after)
    rose = {arc: new for arc, (old, new) in moves.items() if new > old}
    fell = {arc: new for arc, (old, new) in moves.items() if 0 < new < old}
    gone = [arc for arc, (_, new) in moves.items() if not new]
    sheet, two_way = Sheet(instance, moves), both_ways({*values, *gone})
    same = {arc: value for arc, value in values.items() if arc not in moves}
    ghost = {"color": ORANGE, "width": 1.6, "dash": "2px,4px"}
    traces = [
        *faint_arcs(sheet, same, two_way),
        layers.arc_lines(sheet, gone, two_way) | {"name": "gone", "line": ghost},
        *arc_layers(sheet, fell, two_way, "less", ORANGE),
        *arc_layers(sheet, rose, two_way, "more", BLUE),
        *stops_and_values(sheet, {a: v for a, v in (rose | fell).items() if v < 1}, two_way, INK),
        legend_key("more", line={"color": BLUE, "width": 3}),
        legend_key("less", line={"color": ORANGE, "width": 3}),
        legend_key("gone", line=ghost),
    ]
    return layers.map_frame(sheet, traces)


def moves_between(before: Flow, after: Flow) -> dict[Arc, tuple[float, float]]:
    """The old and the new value of each arc that has moved, the largest move first."""
    old, new = arc_values(before), arc_values(after)
    pairs = {arc: (old.get(arc, 0.0), new.get(arc, 0.0)) for arc in sorted({*old, *new})}
    moved = ((arc, pair) for arc, pair in pairs.items() if abs(pair[0] - pair[1]) >= LEAST_MOVE)
    return dict(sorted(moved, key=lambda item: -round(abs(item[1][0] - item[1][1]), 3)))


def _band(sheet: Sheet, path: Sequence[int], name: str, colour: str) -> list[Trace]:
    return _shaded(sheet, path, list(pairwise(path)), name, colour) if path else []


def _shaded(
    sheet: Sheet, stops: Sequence[int], arcs: Sequence[Arc], name: str, colour: str
) -> list[Trace]:
    """A disc around each stop, and bands between. A hull would take in stops that are not in it."""
    size = 2.3 * sheet.marker_size + 4
    sheet.widths |= dict.fromkeys(stops, size - 12)
    ends = [point for i, j in arcs for point in (sheet.place[i], sheet.place[j], None)]
    alone = [point for stop in stops for point in (sheet.place[stop], None)]
    shade = layers.at([*ends, *alone]) | {
        "name": name,
        "mode": "lines+markers",
        "opacity": SHADE,
        "line": {"color": colour, "width": 1.1 * sheet.marker_size},
        "marker": {"color": colour, "size": size},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    key = legend_key(name, marker={"color": colour, "size": 16, "opacity": 1.6 * SHADE})
    return [shade, key]


def _arcs_that_join(sheet: Sheet, stops: Sequence[int]) -> list[Arc]:
    places = [sheet.place[stop] for stop in stops]
    tails, heads = np.nonzero(minimum_spanning_tree(cdist(places, places)))
    return [(stops[i], stops[j]) for i, j in zip(tails.tolist(), heads.tolist(), strict=True)]


def _prongs(sheet: Sheet, prongs: Sequence[Arc], used: Collection[Arc]) -> list[Trace]:
    """Those with flow are shaded like the backbone. Of the others, the shortest are drawn thin."""
    busy = [arc for arc in prongs if arc in used]
    idle = sorted(set(prongs) - set(busy), key=lambda arc: sheet.length(*arc))[:MOST_IDLE_PRONGS]
    thin = {"color": GREEN, "width": 1.3, "dash": "2px,3px"}
    wide = {"color": GREEN, "width": 1.1 * sheet.marker_size}
    return [
        layers.arc_lines(sheet, idle) | {"name": "unused prongs", "line": thin, "showlegend": True},
        layers.arc_lines(sheet, busy) | {"name": "prongs", "line": wide, "opacity": SHADE},
        legend_key("prongs", marker={"color": GREEN, "size": 16, "opacity": 1.6 * SHADE}),
    ]

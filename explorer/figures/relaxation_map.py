"""The map of a relaxation: whole arcs solid, fractional ones dashed and as wide as their value."""

from collections import defaultdict
from collections.abc import Collection, Container

import plotly.graph_objects as go

from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.runs.events import Flow
from explorer.figures import map_layers as layers
from explorer.figures.frame import Trace, legend_key
from explorer.figures.palette import INK, MUTED, ORANGE, SERIES
from explorer.figures.sheet import Sheet
from explorer.figures.wording import flow_value

FAINT = 0.33
MOST_VALUES = 28
"""Beyond so many, written values hide the map. The largest are written; hovering gives all."""
VALUE_AT = (0.4, 0.3, 0.5, 0.2, 0.82, 0.13)
"""The shares of the way along an arc where its value may stand: not on the arrowhead."""


def is_fractional(value: float) -> bool:
    return abs(value - round(value)) > TOLERANCE


def relaxation_map(instance: Instance, flow: Flow = ()) -> go.Figure:
    """With no flow, the stops alone."""
    values = arc_values(flow)
    sheet = Sheet(instance, values)
    return layers.map_frame(sheet, point_layers(sheet, values))


def arc_values(flow: Flow) -> dict[Arc, float]:
    return {(i, j): value for i, j, value in flow if i != j and value > TOLERANCE}


def point_layers(
    sheet: Sheet, values: dict[Arc, float], focus: Container[Arc] | None = None
) -> list[Trace]:
    """With a `focus`, the other arcs fade, and only the values of those in it are written."""
    front = {arc: value for arc, value in values.items() if focus is None or arc in focus}
    back = {arc: value for arc, value in values.items() if arc not in front}
    fractional = {arc: value for arc, value in front.items() if is_fractional(value)}
    whole = {arc: value for arc, value in front.items() if arc not in fractional}
    two_way = both_ways(values)
    keys = [
        legend_key("whole arc", line={"color": MUTED, "width": 3}),
        legend_key("fractional", line={"color": ORANGE, "width": 3, "dash": "7px,4px"}),
    ]
    return [
        *faint_arcs(sheet, back, two_way),
        *arc_layers(sheet, whole, two_way, "whole arcs", MUTED),
        *arc_layers(sheet, fractional, two_way, "fractional arcs", ORANGE),
        *stops_and_values(sheet, fractional, two_way),
        *(keys if values and focus is None else []),
    ]


def both_ways(arcs: Collection[Arc]) -> set[Arc]:
    return {(i, j) for i, j in arcs if (j, i) in arcs}


def stops_and_values(
    sheet: Sheet, values: dict[Arc, float], two_way: set[Arc], colour: str = ORANGE
) -> list[Trace]:
    # Whichever labels are placed first get the room: on a crowded map, the values matter more.
    written = _written_values(sheet, values, two_way, colour) if sheet.crowded else None
    numbers = layers.stop_numbers(sheet, sheet.instance.stops)
    return [
        layers.stop_markers(sheet, _request_colours(sheet.instance)),
        layers.depot_markers(sheet),
        numbers,
        written or _written_values(sheet, values, two_way, colour),
    ]


def faint_arcs(sheet: Sheet, values: dict[Arc, float], two_way: set[Arc]) -> list[Trace]:
    """The rest of a point, behind the arcs that matter."""
    if not values:
        return []
    lines = [
        layers.arc_lines(sheet, arcs, two_way)
        | {"name": "other arcs", "opacity": FAINT, "line": {"color": MUTED, **look}}
        for look, arcs in (
            ({"width": 2.2}, [arc for arc in values if not is_fractional(values[arc])]),
            ({"width": 1.4, "dash": "7px,4px"}, [a for a in values if is_fractional(values[a])]),
        )
        if arcs
    ]
    heads = layers.arrowheads(sheet, list(values), MUTED, 0.6 * sheet.marker_size + 1, two_way)
    return [*lines, heads | _hover(values) | {"opacity": FAINT}]


def arc_layers(
    sheet: Sheet, values: dict[Arc, float], two_way: set[Arc], name: str, colour: str
) -> list[Trace]:
    widest = max(1.6, sheet.marker_size / 4)
    # A trace has one width, and each costs time, so arcs are grouped by value to the nearest fifth.
    groups: dict[tuple[int, bool], list[Arc]] = defaultdict(list)
    for arc, value in values.items():
        groups[round(5 * min(value, 1)), is_fractional(value)].append(arc)
    lines = [
        layers.arc_lines(sheet, arcs, two_way)
        | {
            "name": name,
            "opacity": _strength(fifths / 5),
            "line": {
                "color": colour,
                "width": round(0.8 + (widest - 0.8) * fifths / 5, 2),
                "dash": "7px,4px" if is_dashed else "solid",
            },
        }
        for (fifths, is_dashed), arcs in sorted(groups.items())
    ]
    heads = layers.arrowheads(sheet, list(values), colour, 0.8 * sheet.marker_size + 1, two_way)
    heads["marker"]["opacity"] = [_strength(value) for value in values.values()]
    return [*lines, heads | _hover(values)] if values else []


def _hover(values: dict[Arc, float]) -> Trace:
    texts = [f"Arc {i} → {j}: <b>{value:.6g}</b>" for (i, j), value in values.items()]
    return {"hovertext": texts, "hoverinfo": "text"}


def _strength(value: float) -> float:
    """Slight arcs fade, so that those that carry the flow stand out among many."""
    return round(min(1.0, 0.35 + 1.3 * value), 2)


def _written_values(
    sheet: Sheet, values: dict[Arc, float], two_way: set[Arc], colour: str
) -> Trace:
    size = 13 if sheet.crowded or sheet.is_small else 16
    if sheet.crowded:
        values = {arc: value for arc, value in values.items() if sheet.length(*arc) > 40}
    placed = []
    for i, j in sorted(values, key=lambda arc: -values[arc])[:MOST_VALUES]:
        text, bowed = flow_value(values[i, j]), (i, j) in two_way
        # On the arc if possible, since a value beside it could be taken for a neighbour's.
        spots = (
            spot
            for aside in ((4, 16) if bowed else (0, 14, -14))
            if aside or sheet.length(i, j) > 55
            for spot in sheet.clearest_first(
                [sheet.along(i, j, share, bowed=bowed, aside=aside) for share in VALUE_AT], (i, j)
            )
        )
        if spot := sheet.claim(spots, text, size):
            placed.append((spot, text))
    return layers.labels(placed, colour, size) | {"name": "values"}


def _request_colours(instance: Instance) -> dict[int, str]:
    """One colour per request while there are enough: a repeated colour would suggest a pairing."""
    colours = [colour for colour in SERIES if colour != ORANGE]
    if len(instance.requests) > len(colours):
        return dict.fromkeys(instance.stops, INK)
    return {
        stop: colour
        for request, colour in zip(instance.requests, colours, strict=False)
        for stop in request.stops
    }

"""The map of a relaxation.

Integer arcs are solid. Fractional arcs are dashed, and their width shows their value.
"""

from collections import defaultdict
from collections.abc import Container, Iterator

import plotly.graph_objects as go

from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.problem.numerics import TOLERANCE
from engine.runs.events import Flow
from explorer.figures import map_layers as layers
from explorer.figures.algebra import MAX_TERMS, write_sum
from explorer.figures.formatting import format_flow
from explorer.figures.frame import Trace, legend_entry
from explorer.figures.map_geometry import MapGeometry, Point
from explorer.figures.map_geometry import two_way_arcs as two_way_arcs
from explorer.figures.palette import INK, MUTED, ORANGE, SERIES

FAINT_OPACITY = 0.33
DIM_OPACITY = 0.55
MIN_WIDTH, MIN_OPACITY = 1.2, 0.6
"""Those of an arc with almost no flow. A fainter line cannot be seen on a projector."""
SMALL_VALUE = 0.1
"""A smaller value is written only where it has plenty of room."""
MAX_VALUE_LABELS = 28
"""More labels than this would hide the map.

The largest values are written, and tooltips show all.
"""
LABEL_POSITIONS = (0.4, 0.3, 0.5, 0.2, 0.82, 0.13)
"""Where a value may be written, as fractions of the arc's length. These avoid the arrowhead."""


def is_fractional(value: float) -> bool:
    """Return whether a value differs from the nearest integer by more than the tolerance."""
    return abs(value - round(value)) > TOLERANCE


def relaxation_map(instance: Instance, flow: Flow = ()) -> go.Figure:
    """Draw the arcs of a relaxation, or only the stops if there is no flow."""
    values = arc_values(flow)
    geometry = MapGeometry(instance, values)
    return layers.map_figure(geometry, point_layers(geometry, values))


def arc_values(flow: Flow) -> dict[Arc, float]:
    """Return the value of each arc with positive flow, leaving out loops."""
    return {(i, j): value for i, j, value in flow if i != j and value > TOLERANCE}


def point_layers(
    geometry: MapGeometry,
    values: dict[Arc, float],
    focus: Container[Arc] | None = None,
    two_way: set[Arc] | None = None,
    *,
    names_depot: bool = False,
) -> list[Trace]:
    """Return the traces of a point: its arcs, its stops and its fractional values.

    If `focus` is given, the arcs outside it are faded and their values are not written. The arcs
    in it are the terms of a sum, so their values get the decimals with which they add up.
    `two_way` are the arcs to curve, by default those whose reverse also has flow. The depot is
    labelled if there is any flow, or if `names_depot` is true.
    """
    front = {arc: value for arc, value in values.items() if focus is None or arc in focus}
    back = {arc: value for arc, value in values.items() if arc not in front}
    fractional = {arc: value for arc, value in front.items() if is_fractional(value)}
    integral = {arc: value for arc, value in front.items() if arc not in fractional}
    two_way = two_way or two_way_arcs(values)
    legend = []
    if values and focus is None:
        legend = [
            legend_entry("integer arc", line={"color": MUTED, "width": 3}),
            legend_entry("fractional", line={"color": ORANGE, "width": 3, "dash": "7px,4px"}),
        ]
    return [
        *faint_arcs(geometry, back, two_way),
        *arc_layers(geometry, integral, two_way, "integer arcs", MUTED),
        *arc_layers(geometry, fractional, two_way, "fractional arcs", ORANGE),
        *stops_and_values(
            geometry,
            fractional,
            two_way,
            names_depot=names_depot or bool(values),
            is_sum=focus is not None,
        ),
        *legend,
    ]


def dimmed_layers(
    geometry: MapGeometry, values: dict[Arc, float], marked: Container[Arc], two_way: set[Arc]
) -> list[Trace]:
    """Return the traces of a point in which the arcs that are not `marked` are dimmed.

    Unlike faded arcs, they keep their colours, and their values are written.
    """
    rest = {arc: value for arc, value in values.items() if arc not in marked}
    fractional = {arc: value for arc, value in rest.items() if is_fractional(value)}
    integral = {arc: value for arc, value in rest.items() if arc not in fractional}
    front = {arc: value for arc, value in values.items() if arc in marked}
    front_layers = point_layers(geometry, front, marked, two_way, names_depot=True)
    back_layers = [
        *arc_layers(geometry, integral, two_way, "integer arcs", MUTED),
        *arc_layers(geometry, fractional, two_way, "fractional arcs", ORANGE),
    ]
    dimmed = [trace | {"opacity": DIM_OPACITY * trace.get("opacity", 1)} for trace in back_layers]
    labels = _value_labels(geometry, fractional, two_way, MUTED, may_omit=True)
    labels["textfont"]["weight"] = 400
    return [*dimmed, labels, *front_layers]


def stops_and_values(
    geometry: MapGeometry,
    values: dict[Arc, float],
    two_way: set[Arc],
    colour: str = ORANGE,
    *,
    names_depot: bool = False,
    is_sum: bool = False,
) -> list[Trace]:
    """Return the markers and numbers of the stops, and labels with the values of the arcs.

    If the map has a focus, the stops in it are all numbered, and the others are faint. `is_sum`
    says that a reader will add up the values.
    """

    def value_labels() -> Trace:
        return _value_labels(geometry, values, two_way, colour, is_sum=is_sum)

    instance = geometry.instance
    colours = request_colours(instance)
    depot = layers.depot_label(geometry) if names_depot else []
    if geometry.focus:
        front = {stop: colours[stop] for stop in geometry.focus if stop in colours}
        back = {stop: MUTED for stop in colours if stop not in front}
        return [
            layers.stop_markers(geometry, back) | {"name": "other stops", "opacity": FAINT_OPACITY},
            layers.stop_markers(geometry, front, layers.FOCUS_MARKER_SIZE),
            layers.depot_markers(geometry),
            *depot,
            *layers.all_stop_numbers(geometry, list(front)),
            value_labels(),
        ]
    # Whichever labels are placed first get the room: on a crowded map, the values matter more.
    placed_first = value_labels() if geometry.is_crowded else None
    numbers = layers.stop_numbers(geometry, instance.stops)
    return [
        layers.stop_markers(geometry, colours),
        layers.depot_markers(geometry),
        *depot,
        numbers,
        placed_first or value_labels(),
    ]


def faint_arcs(geometry: MapGeometry, values: dict[Arc, float], two_way: set[Arc]) -> list[Trace]:
    """Return faded traces for the arcs that form the background of a map."""
    if not values:
        return []
    solid = [arc for arc in values if not is_fractional(values[arc])]
    dashed = [arc for arc in values if is_fractional(values[arc])]
    lines = []
    for arcs, style in ((solid, {"width": 2.2}), (dashed, {"width": 1.4, "dash": "7px,4px"})):
        if arcs:
            style = {
                "name": "other arcs",
                "opacity": FAINT_OPACITY,
                "line": {"color": MUTED, **style},
            }
            lines.append(layers.arc_lines(geometry, arcs, two_way) | style)
    heads = layers.arrowheads(
        geometry, list(values), MUTED, 0.6 * geometry.marker_size + 1, two_way
    )
    return [*lines, heads | _hover(values) | {"opacity": FAINT_OPACITY}]


def arc_layers(
    geometry: MapGeometry, values: dict[Arc, float], two_way: set[Arc], name: str, colour: str
) -> list[Trace]:
    """Return the lines and arrowheads of the arcs. A larger value is wider and more opaque."""
    widest = max(1.6, geometry.marker_size / 4)
    # A trace has one width, and each costs time, so arcs are grouped by value to the nearest fifth.
    groups: dict[tuple[int, bool], list[Arc]] = defaultdict(list)
    for arc, value in values.items():
        groups[round(5 * min(value, 1)), is_fractional(value)].append(arc)
    lines = [
        layers.arc_lines(geometry, arcs, two_way)
        | {
            "name": name,
            "opacity": _opacity(fifths / 5),
            "line": {
                "color": colour,
                "width": round(MIN_WIDTH + (widest - MIN_WIDTH) * fifths / 5, 2),
                "dash": "7px,4px" if is_dashed else "solid",
            },
        }
        for (fifths, is_dashed), arcs in sorted(groups.items())
    ]
    heads = layers.arrowheads(
        geometry, list(values), colour, 0.8 * geometry.marker_size + 1, two_way
    )
    heads["marker"]["opacity"] = [_opacity(value) for value in values.values()]
    return [*lines, heads | _hover(values)] if values else []


def _hover(values: dict[Arc, float]) -> Trace:
    texts = [f"Arc {i} → {j}: <b>{value:.6g}</b>" for (i, j), value in values.items()]
    return {"hovertext": texts, "hoverinfo": "text"}


def _opacity(value: float) -> float:
    """Return the opacity of an arc. Small values fade, so that the main flow stands out."""
    return round(min(1.0, MIN_OPACITY + value), 2)


def _value_labels(
    geometry: MapGeometry,
    values: dict[Arc, float],
    two_way: set[Arc],
    colour: str,
    *,
    may_omit: bool = False,
    is_sum: bool = False,
) -> Trace:
    texts = _value_texts(values, is_sum=is_sum)
    size = 13 if geometry.is_crowded or geometry.is_small else 16
    if geometry.is_crowded:
        values = {arc: value for arc, value in values.items() if geometry.length(*arc) > 40}
    placed = []
    for i, j in sorted(values, key=lambda arc: -values[arc])[:MAX_VALUE_LABELS]:
        text = texts[i, j]
        spots = _label_spots(geometry, i, j, bowed=(i, j) in two_way)
        room = 1.3 * layers.PHONE_FACTOR if values[i, j] < SMALL_VALUE and may_omit else 1
        if spot := geometry.reserve_label(spots, text, room * size):
            placed.append((spot, text))
    return layers.labels(placed, colour, size) | {"name": "values"}


def _value_texts(values: dict[Arc, float], *, is_sum: bool) -> dict[Arc, str]:
    """Write fractional values, never as 0 or 1. Those of a short sum are rounded to add up."""
    texts = {arc: format_flow(value) for arc, value in values.items()}
    if is_sum and len(values) <= MAX_TERMS:
        terms = zip(values, write_sum(list(values.values())).values, strict=True)
        texts |= {arc: text for arc, text in terms if text not in ("0", "1")}
    return texts


def _label_spots(geometry: MapGeometry, i: int, j: int, *, bowed: bool) -> Iterator[Point]:
    """Yield the positions for the label of an arc, best first.

    Positions on the arc come first, because a label beside it could be read as that of another arc.
    """
    offsets = (4, 16) if bowed else (0, 14, -14)
    for aside in offsets:
        if aside == 0 and geometry.length(i, j) <= 55:
            continue  # The label would hide such a short arc.
        spots = [
            geometry.point_along(i, j, share, bowed=bowed, aside=aside) for share in LABEL_POSITIONS
        ]
        yield from geometry.clearest_first(spots, (i, j))


def request_colours(instance: Instance) -> dict[int, str]:
    """Colour the stops by request, or all alike if there are too few colours.

    A repeated colour would suggest that two requests belong together.
    """
    colours = [colour for colour in SERIES if colour != ORANGE]
    if len(instance.requests) > len(colours):
        return dict.fromkeys(instance.stops, INK)
    return {
        stop: colour
        for request, colour in zip(instance.requests, colours, strict=False)
        for stop in request.stops
    }

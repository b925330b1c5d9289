"""The layers of every map: arcs, arrowheads, stops and labels. Each is one trace, for speed."""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from engine.problem.network import Arc
from explorer.figures.basemap import scale_bar, street_tile_layout
from explorer.figures.formatting import stop_tooltip
from explorer.figures.frame import Trace, legend_entry, make_figure
from explorer.figures.map_geometry import MapGeometry, Point
from explorer.figures.palette import INK, MUTED, PAPER

SYMBOLS = {"depot": "square", "pickup": "triangle-up", "delivery": "circle", "end": "x"}
ARROW_AT = 0.66
MESH_ARCS = 250
"""A trace with more arcs than this, and over four for each stop, is a mesh and is not bent."""
MAX_STOPS_IN_FOCUS = 40
"""More stops than this no longer stand out from the rest of a map."""
FOCUS_MARKER_SIZE = 11
"""The least size of a stop that a map is zoomed to."""
ZOOM_BUTTON_PIXELS = 32
"""The height of the row below a zoomed map, where the browser puts the button that zooms out."""
PHONE_FACTOR = 1.5
"""On a phone the map shrinks and its labels do not, so they cover this much more of it."""
SIDES = {
    (0, 1): "top center",
    (1, 0): "middle right",
    (-1, 0): "middle left",
    (0, -1): "bottom center",
    (1, 1): "top right",
    (-1, 1): "top left",
    (1, -1): "bottom right",
    (-1, -1): "bottom left",
}
"""The sides of a stop on which its number may stand, best first, with Plotly's names for them."""
TEXT_HALO = ", ".join(f"{x}px {y}px 1px {PAPER}" for x in (-2, 0, 2) for y in (-2, 0, 2))


def map_figure(
    geometry: MapGeometry, traces: Sequence[Trace], shape_legend: bool = True, **overrides: Any
) -> go.Figure:
    """Build a map from its layers.

    If `shape_legend` is true, the legend explains the shapes of the stops.
    """
    x_range, y_range = geometry.ranges()
    shapes = []
    if shape_legend:
        shapes = [
            legend_entry(name, marker={"symbol": symbol, "size": 12, "color": MUTED}, legendrank=1)
            for name, symbol in SYMBOLS.items()
            if name != "end" or geometry.instance.ends
        ]
    # The browser reads `whole` and `focus` to zoom out, and to decide whether to keep a zoom.
    meta: dict[str, Any] = {"whole": geometry.whole, "isZoomed": geometry.is_zoomed}
    if geometry.focus:
        meta["focus"] = geometry.focus_ranges()
    layout: dict[str, Any] = {
        "xaxis": {"visible": False, "range": x_range},
        "yaxis": {"visible": False, "range": y_range, "scaleanchor": "x", "scaleratio": 1},
        "margin": {"l": 0, "r": 0, "t": 30, "b": ZOOM_BUTTON_PIXELS if geometry.focus else 0},
        # Plotly keeps the visitor's zoom as long as the map is about the same area.
        "uirevision": f"{x_range}{y_range}{meta.get('focus', '')}",
        "meta": meta | street_tile_layout(geometry.instance).get("meta", {}),
    }
    return make_figure([*traces, *shapes, *scale_bar(geometry)], **layout | overrides)


def arc_lines(
    geometry: MapGeometry, arcs: Iterable[Arc], bowed: Container[Arc] = (), step: float = math.inf
) -> Trace:
    """Return the arcs as one line trace. They bend around the stops that they do not visit.

    Those in `bowed` are always curved. Plotly reports clicks only on the points of a line, so a
    clickable line needs a point every `step` pixels.
    """
    arcs = list(arcs)
    if len(arcs) > max(MESH_ARCS, 4 * len(geometry.position)):
        curves = [[geometry.position[i], geometry.head(i, j)] for i, j in arcs]
    else:
        curves = geometry.curves(arcs, bowed, step)
    points = [point for curve in curves for point in (*curve, None)]
    return coordinates(points) | {"mode": "lines", "hoverinfo": "skip", "showlegend": False}


def arrowheads(
    geometry: MapGeometry, arcs: Sequence[Arc], colour: str, size: float, bowed: Container[Arc] = ()
) -> Trace:
    """Return an arrowhead part of the way along each arc, where no stop hides it."""
    return coordinates(
        [geometry.point_along(i, j, ARROW_AT, bowed=(i, j) in bowed) for i, j in arcs]
    ) | {
        "mode": "markers",
        "marker": {
            "symbol": "arrow",
            "angle": [geometry.heading(i, j, ARROW_AT, bowed=(i, j) in bowed) for i, j in arcs],
            # A head larger than its arc would only cover the stops.
            "size": [round(min(size, max(4, 0.45 * geometry.length(i, j))), 1) for i, j in arcs],
            "color": colour,
            "opacity": 1,
            "line": {"width": 0},
        },
        "hoverinfo": "skip",
        "showlegend": False,
    }


def stop_markers(geometry: MapGeometry, colours: Mapping[int, str], min_size: float = 0) -> Trace:
    """Return a marker for each stop in `colours`. A click returns the number of the stop."""
    roles = [geometry.instance.role(stop) for stop in colours]
    # A triangle looks smaller than a circle of the same size.
    scale = {"depot": 1.05, "pickup": 1.1, "delivery": 1.0, "end": 1.05}
    return coordinates([geometry.position[stop] for stop in colours]) | {
        "name": "stops",
        "mode": "markers",
        "marker": {
            "symbol": [SYMBOLS[kind] for kind in roles],
            "size": [round(max(geometry.marker_size, min_size) * scale[kind], 1) for kind in roles],
            "color": list(colours.values()),
            "opacity": 1,
            "line": {"color": PAPER, "width": 1},
        },
        "customdata": list(colours),
        "hovertext": [stop_tooltip(geometry.instance, stop) for stop in colours],
        "hoverinfo": "text",
        "showlegend": False,
    }


def depot_markers(geometry: MapGeometry) -> Trace:
    """Return the markers of the depots and end points, which stay large even on a crowded map."""
    places = (*geometry.instance.depots, *geometry.instance.ends)
    return stop_markers(geometry, dict.fromkeys(places, INK), 13) | {"name": "depots"}


class _Number(NamedTuple):
    """The label of a stop. It stands on one `side` of `anchor`, `gap` pixels away from it."""

    stop: int
    text: str
    anchor: Point
    side: tuple[int, int]
    gap: float


def stop_numbers(geometry: MapGeometry, stops: Sequence[int]) -> Trace:
    """Write each stop's number beside it, where there is room. Tooltips show the rest.

    Stops with a ring or a disc come first, and their numbers may cover an arc.
    """
    size = _number_size(geometry, stops)
    stride = 1 if len(stops) <= 120 else math.ceil(len(stops) / 50)
    marked = [stop for stop in stops if stop in geometry.ring_sizes][:MAX_STOPS_IN_FOCUS]
    numbered = list(dict.fromkeys([*marked, *stops[::stride]]))
    if len(geometry.instance.depots) > 1:
        numbered = [*geometry.instance.depots, *numbered]
    placed = (_beside(geometry, i, str(i), size, is_needed=i in marked) for i in numbered)
    return _numbers_trace([number for number in placed if number], size) | {"name": "stop numbers"}


def all_stop_numbers(geometry: MapGeometry, stops: Sequence[int]) -> list[Trace]:
    """Write the number of every one of these stops.

    A number with no room beside its stop stands further away, at the end of a thin line.
    """
    size = _number_size(geometry, stops)
    depots = geometry.instance.depots
    stops = list(dict.fromkeys([*depots, *stops] if len(depots) > 1 else stops))
    placed: dict[int, _Number] = {}
    for factor in (PHONE_FACTOR, 1):
        for stop in stops:
            if stop not in placed and (
                number := _beside(geometry, stop, str(stop), size, factor, is_needed=True)
            ):
                placed[stop] = number
    distant = [
        _at_a_distance(geometry, stop, str(stop), size) for stop in stops if stop not in placed
    ]
    placed |= {number.stop: number for number in distant}
    numbers = _numbers_trace([placed[stop] for stop in stops], size) | {"name": "stop numbers"}
    return [*_leader_lines(geometry, distant), numbers]


def depot_label(geometry: MapGeometry) -> list[Trace]:
    """Name the depot as cuts do: by its number where routes start, and as E where they end.

    Several depots get no such label, because `stop_numbers` numbers them.
    """
    depot, *others = geometry.instance.depots
    if others:
        return []
    size = 13 if geometry.is_small else 16
    texts = {depot: str(depot) if geometry.has_stubs else f"{depot} / E"}
    if geometry.end_point is not None:
        texts = {depot: str(depot), geometry.end_point: "E"}
    numbers = [
        _beside(geometry, place, text, size, is_needed=True)
        or _at_a_distance(geometry, place, text, size)
        for place, text in texts.items()
    ]
    label = _numbers_trace(numbers, size) | {"name": "depot label"}
    return [*_leader_lines(geometry, numbers), label]


def _number_size(geometry: MapGeometry, stops: Sequence[int]) -> int:
    max_large_numbers = 24 if geometry.focus else 40
    return 13 if geometry.is_small or len(stops) > max_large_numbers else 16


def _beside(
    geometry: MapGeometry,
    stop: int,
    text: str,
    size: float,
    factor: float = 1,
    *,
    is_needed: bool = False,
) -> _Number | None:
    """Find room for a label next to its stop, as if both were `factor` times as large.

    A label that `is_needed` may cover an arc, even on a crowded map.
    """
    x, y = geometry.position[stop]
    radius = geometry.ring_sizes.get(stop, geometry.marker_size) / 2 + 1
    pixel = factor * geometry.units_per_pixel
    half_width, half_height = 0.27 * size * len(text) + 2, 0.43 * size + 1.5
    choices = {}
    # On a phone, only the right margin of the map is wide enough for a label.
    left, below, above = (room / PHONE_FACTOR - radius for room in geometry.room_around(stop))
    for a, b in SIDES:
        if (a < 0 and left < 2 * half_width) or (
            b and (above if b > 0 else below) < 2 * half_height
        ):
            continue
        gap = 0.7 * radius if a and b else radius
        choices[x + a * (gap + half_width) * pixel, y + b * (gap + half_height) * pixel] = (
            (a, b),
            gap,
        )
    spots = geometry.clearest_first(list(choices), keep_all=is_needed)
    spot = geometry.reserve_label(spots, text, factor * size)
    return _Number(stop, text, (x, y), *choices[spot]) if spot else None


def _at_a_distance(geometry: MapGeometry, stop: int, text: str, size: float) -> _Number:
    """Find the nearest room for a label. If there is none, it goes above its stop regardless."""
    x, y = geometry.position[stop]
    angles = [math.tau * k / 16 for k in range(16)]
    for pixels in (30, 42, 56, 72):
        reach = pixels * geometry.units_per_pixel
        spots = [(x + reach * math.cos(angle), y + reach * math.sin(angle)) for angle in angles]
        spots = geometry.clearest_first(spots, keep_all=True)
        if spot := geometry.reserve_label(spots, text, 1.2 * size):
            return _Number(stop, text, spot, (0, 0), 0)
    return _Number(stop, text, (x, y), (0, 1), geometry.marker_size / 2)


def _leader_lines(geometry: MapGeometry, numbers: Sequence[_Number]) -> list[Trace]:
    """Return thin lines from the stops to those of their labels that are not beside them."""
    distant = [number for number in numbers if number.side not in SIDES]
    points = [point for n in distant for point in (geometry.position[n.stop], n.anchor, None)]
    style = {"mode": "lines", "line": {"color": INK, "width": 0.7}, "hoverinfo": "skip"}
    lines = coordinates(points) | style | {"name": "leader lines", "showlegend": False}
    return [lines] if distant else []


def _numbers_trace(numbers: Sequence[_Number], size: float) -> Trace:
    """Return the labels as texts of invisible markers, so that they stay beside their stops."""
    return labels([(number.anchor, number.text) for number in numbers], INK, size) | {
        "mode": "markers+text",
        # Plotly leaves 1.25 times the marker's radius, and a pixel, between a point and its text.
        "marker": {"size": [round(1.6 * max(0, n.gap - 1), 1) for n in numbers], "opacity": 0},
        "textposition": [SIDES.get(number.side, "middle center") for number in numbers],
        "cliponaxis": False,
    }


def rings(
    geometry: MapGeometry,
    stops: Sequence[int],
    name: str,
    colour: str,
    extra_size: float = 0,
    line_width: float = 3,
) -> Trace:
    """Return rings around the stops, with an entry in the legend.

    Call this before `stop_numbers`, so that the numbers are placed outside the rings.
    """
    size = geometry.marker_size + 13 + extra_size
    geometry.ring_sizes |= {stop: max(size, geometry.ring_sizes.get(stop, 0)) for stop in stops}
    style = {"symbol": "circle-open", "size": size, "color": colour, "line": {"width": line_width}}
    return coordinates([geometry.position[stop] for stop in stops]) | {
        "name": name,
        "mode": "markers",
        "marker": style,
        "hoverinfo": "skip",
    }


def labels(placed: Sequence[tuple[Point, str]], colour: str, size: float) -> Trace:
    """Return a trace that writes each text at its point."""
    return coordinates([spot for spot, _ in placed]) | {
        "mode": "text",
        "text": [text.replace("<", "&lt;") for _, text in placed],
        "textfont": {"color": colour, "size": size, "weight": 600, "shadow": TEXT_HALO},
        "hoverinfo": "skip",
        "showlegend": False,
    }


class _Coordinates(list[float | None]):
    """A list that nobody changes. Plotly's deep copies of it would take a third of a redraw."""

    def __deepcopy__(self, memo: object) -> "_Coordinates":
        return self


def coordinates(points: Sequence[Point | None]) -> Trace:
    """Return the coordinates of a trace through the points. None makes a break in a line."""
    return {
        "x": _Coordinates([None if point is None else point[0] for point in points]),
        "y": _Coordinates([None if point is None else point[1] for point in points]),
    }

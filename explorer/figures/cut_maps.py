"""Maps that explain a cut: its witness at the point that violates it, and what it changes.

The witness of a cut is the sets of stops, the path or the fork from which it is built. A disc
marks a stop of the witness. A band marks an arc, and lies only under arcs that the cut counts.
"""

import re
from collections.abc import Collection, Sequence
from itertools import cycle, pairwise

import plotly.graph_objects as go

from engine.analysis.inequality import flow_of
from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.problem.plan import Plan
from engine.runs.events import Flow, Witness
from explorer.figures import map_layers as layers
from explorer.figures.frame import Trace, legend_entry
from explorer.figures.map_geometry import MapGeometry, two_way_arcs
from explorer.figures.palette import BLUE, GOLD, GREEN, INK, MUTED, ORANGE, PINK
from explorer.figures.relaxation_map import (
    arc_layers,
    arc_values,
    dimmed_layers,
    faint_arcs,
    point_layers,
    stops_and_values,
)
from explorer.figures.route_map import route_layers

SHADE_OPACITY = 0.24
MAX_STOPS_WITHOUT_FOCUS = 40
"""With more stops, a map is zoomed to what it explains, and the rest is faint."""
MAX_UNUSED_PRONGS = 12
MIN_CHANGE = 0.005
"""The smallest change in the value of an arc that is shown."""
_SUMMED_OVER = re.compile(r"S|T|U\d+|first|second")
"""The names of the sets that a cut sums over, which are shaded.

Other sets only explain the cut, and their stops get a ring.
"""


def witness_map(
    instance: Instance,
    flow: Flow,
    witness: Witness,
    counted: Collection[Arc] | None,
    scale: float = 1,
    *,
    fade: bool = True,
) -> go.Figure:
    """Draw a point with a cut's witness on it.

    `counted` are the arcs with flow on the left side of the cut, or None if they are not known.
    They get a band. If they are known and `fade` is true, all other arcs are faded, and a large map
    is zoomed to the witness. Otherwise the arcs without a band are only dimmed, because a student
    who is still choosing stops needs the whole point.
    """
    values = arc_values(flow)
    front = [a for a in values if a in counted] if counted is not None and fade else None
    focus = [] if front is None else _focus(instance, _main_stops(witness), front)
    geometry = MapGeometry(instance, values if front is None else front, scale, focus)
    # An arc of the witness may have no flow while its reverse has. The two must not coincide.
    two_way = two_way_arcs({*values, *pairwise(witness.path), *_unused(geometry, witness, values)})
    omitted = set() if counted is None else set(values) - set(counted)
    marked = {*pairwise(witness.path), *witness.prongs, *(counted or ())} - omitted
    marks = [
        *_arc_marks(geometry, witness, values, marked, two_way),
        *_stop_marks(geometry, witness),
    ]
    if front is None and marked:
        return layers.map_figure(
            geometry, [*marks, *dimmed_layers(geometry, values, marked, two_way)]
        )
    return layers.map_figure(geometry, [*marks, *point_layers(geometry, values, front, two_way)])


def removed_plan_map(
    instance: Instance, plan: Plan, witness: Witness, counted: Collection[Arc]
) -> go.Figure:
    """Draw a plan that violates an inequality, and highlight the arcs on its left side."""
    sets = Witness(() if witness.prongs else witness.sets)
    focus = _focus(instance, _main_stops(sets), counted)
    geometry = MapGeometry(instance, arc_values(flow_of(instance, plan)), focus=focus)
    marks = [*_band(geometry, list(counted), (), "counted", GOLD), *_stop_marks(geometry, sets)]
    depot = layers.depot_label(geometry)
    return layers.map_figure(geometry, [*marks, *route_layers(geometry, plan), *depot])


def changes_map(instance: Instance, before: Flow, after: Flow) -> go.Figure:
    """Draw the point `after`, and mark the arcs whose value has changed since `before`."""
    values = arc_values(after)
    changes = arc_changes(before, after)
    increased = {arc: new for arc, (old, new) in changes.items() if new > old}
    decreased = {arc: new for arc, (old, new) in changes.items() if 0 < new < old}
    gone = [arc for arc, (_, new) in changes.items() if not new]
    geometry = MapGeometry(instance, changes, focus=_focus(instance, (), changes))
    two_way = two_way_arcs({*values, *gone})
    same = {arc: value for arc, value in values.items() if arc not in changes}
    dotted = {"color": ORANGE, "width": 1.6, "dash": "2px,4px"}
    traces = [
        *faint_arcs(geometry, same, two_way),
        layers.arc_lines(geometry, gone, two_way) | {"name": "gone", "line": dotted},
        *arc_layers(geometry, decreased, two_way, "less", ORANGE),
        *arc_layers(geometry, increased, two_way, "more", BLUE),
        *stops_and_values(
            geometry,
            {a: v for a, v in (increased | decreased).items() if v < 1},
            two_way,
            INK,
            names_depot=True,
        ),
        legend_entry("more", line={"color": BLUE, "width": 3}),
        legend_entry("less", line={"color": ORANGE, "width": 3}),
        legend_entry("gone", line=dotted),
    ]
    return layers.map_figure(geometry, traces)


def arc_changes(before: Flow, after: Flow) -> dict[Arc, tuple[float, float]]:
    """Return the old and the new value of each arc that changed, largest change first."""
    old, new = arc_values(before), arc_values(after)
    pairs = {arc: (old.get(arc, 0.0), new.get(arc, 0.0)) for arc in sorted({*old, *new})}
    moved = ((arc, pair) for arc, pair in pairs.items() if abs(pair[0] - pair[1]) >= MIN_CHANGE)
    return dict(sorted(moved, key=lambda item: -round(abs(item[1][0] - item[1][1]), 3)))


def _focus(instance: Instance, stops: Sequence[int], arcs: Collection[Arc]) -> list[int]:
    """Return these stops and the ends of these arcs, if they are a small part of a large map."""
    focus = list(dict.fromkeys([*stops, *(stop for arc in arcs for stop in arc)]))
    is_large = len(instance.stops) > MAX_STOPS_WITHOUT_FOCUS
    return focus if is_large and len(focus) <= layers.MAX_STOPS_IN_FOCUS else []


def _main_stops(witness: Witness) -> list[int]:
    """Return the stops of a witness, except the ends of a fork's prongs, which are everywhere."""
    sets = () if witness.prongs else witness.sets
    return [*witness.path, *(stop for _, stops in sets for stop in stops)]


def _arc_marks(
    geometry: MapGeometry,
    witness: Witness,
    used: Collection[Arc],
    marked: Collection[Arc],
    two_way: set[Arc],
) -> list[Trace]:
    """Return the bands under the `marked` arcs, and the thin lines of a fork's unused prongs.

    `used` are the arcs with flow. The arcs of the path get a band even if they have none.
    """
    path = [arc for arc in pairwise(witness.path) if arc in marked]
    prongs = [arc for arc in witness.prongs if arc in used and arc in marked]
    others = [arc for arc in used if arc in marked and arc not in (*path, *prongs)]
    traces = []
    if unused := _unused(geometry, witness, used):
        thin = {"color": GREEN, "width": 1.3, "dash": "2px,3px"}
        style = {"name": "unused prongs", "line": thin, "showlegend": True}
        traces.append(layers.arc_lines(geometry, unused, two_way) | style)
    return [
        *traces,
        *_band(geometry, prongs, two_way, "prongs", GREEN),
        *_band(geometry, path, two_way, "backbone" if witness.prongs else "path", BLUE),
        *_band(geometry, others, two_way, "also counted" if path or prongs else "counted", GOLD),
    ]


def _unused(geometry: MapGeometry, witness: Witness, used: Collection[Arc]) -> list[Arc]:
    """Return the shortest of a fork's prongs that have no flow."""
    unused = {arc for arc in witness.prongs if arc not in used}
    return sorted(unused, key=lambda arc: (geometry.length(*arc), arc))[:MAX_UNUSED_PRONGS]


def _band(
    geometry: MapGeometry, arcs: Sequence[Arc], two_way: Collection[Arc], name: str, colour: str
) -> list[Trace]:
    """Return a band that follows the arcs, and its entry in the legend."""
    if not arcs:
        return []
    # Gold is paler than the other colours.
    opacity = 1.6 * SHADE_OPACITY if colour == GOLD else SHADE_OPACITY
    line = {"color": colour, "width": 0.8 * _stop_size(geometry)}
    band = layers.arc_lines(geometry, arcs, two_way) | {"line": line, "opacity": opacity}
    key = legend_entry(name, line=line | {"width": 5}, opacity=1.5 * opacity)
    return [band | {"name": name}, key]


def _stop_marks(geometry: MapGeometry, witness: Witness) -> list[Trace]:
    """Return discs for the stops of the path and of the sets summed over, and rings for others."""
    traces = [_discs(geometry, witness.path, "path stops", BLUE)] if witness.path else []
    if witness.prongs:
        return traces
    shades = cycle((BLUE, GREEN, PINK, MUTED))
    rings = cycle((GREEN, PINK, INK))
    shaded = set(witness.path)
    for name, stops in witness.sets:
        if _SUMMED_OVER.fullmatch(name) and stops and not shaded >= set(stops):
            colour = next(shades)
            marker = {"color": colour, "size": 16, "opacity": 1.6 * SHADE_OPACITY}
            traces += [_discs(geometry, stops, name, colour), legend_entry(name, marker=marker)]
            shaded |= set(stops)
        elif stops and not (name == "S" and witness.path):
            colour = next(rings)
            # The legend also has "pickup" and "delivery" for the shapes of all stops.
            title = f"{name} {stops[0]}" if name in layers.SYMBOLS and len(stops) == 1 else name
            marker = {"symbol": "circle-open", "size": 14, "color": colour, "line": {"width": 3}}
            ring = layers.rings(geometry, stops, name, colour) | {"showlegend": False}
            traces += [ring, legend_entry(title, marker=marker)]
    return traces


def _stop_size(geometry: MapGeometry) -> float:
    """Return the size of the markers of the witness's stops."""
    return max(geometry.marker_size, layers.FOCUS_MARKER_SIZE if geometry.focus else 0)


def _discs(geometry: MapGeometry, stops: Sequence[int], name: str, colour: str) -> Trace:
    """Shade a disc around each stop.

    Nothing joins the discs: a hull or a link would also cover stops and arcs that the cut omits.
    """
    size = 1.7 * _stop_size(geometry) + 5
    if len(stops) <= layers.MAX_STOPS_IN_FOCUS:
        geometry.ring_sizes = dict.fromkeys(stops, size - 8) | geometry.ring_sizes
    return layers.coordinates([geometry.position[stop] for stop in stops]) | {
        "name": name,
        "mode": "markers",
        "opacity": 1.25 * SHADE_OPACITY,
        "marker": {"color": colour, "size": size},
        "hoverinfo": "skip",
        "showlegend": False,
    }

"""The map for lifting by hand: the arcs of an inequality, and the arcs that could join them.

A click on the marker of an arc returns its two ends. A click on a stop returns its number.
"""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

import plotly.graph_objects as go

from engine.problem.instance import Instance
from engine.problem.network import Arc
from explorer.figures import map_layers as layers
from explorer.figures.frame import Trace, legend_entry
from explorer.figures.map_geometry import MapGeometry, two_way_arcs
from explorer.figures.palette import BLUE, GREEN, INK, MUTED, ORANGE, PAPER
from explorer.figures.relaxation_map import stops_and_values

MAX_OFFERED_ARCS = 14
"""More would hide the map, so only the shortest are drawn. The list beside the map has them all."""
MARKER_POSITIONS = (0.4, 0.5, 0.3, 0.8, 0.2)
"""Where the marker of an arc may stand, as shares of its length. It avoids the other arcs."""


def arc_name(instance: Instance, arc: Arc) -> str:
    """Write an arc with an arrow, and with E for the end of a route."""
    i, j = arc
    return f"{i} → {'E' if j in instance.depots else j}"


def lifting_map(
    instance: Instance,
    weights: Mapping[Arc, Fraction],
    lifted: Collection[Arc],
    liftable: Sequence[Arc],
    blocked: Sequence[Arc],
    tail: int | None,
) -> go.Figure:
    """Draw the arcs that have `weights`, of which some have been `lifted`.

    The `liftable` arcs are offered for a click. So are those that were liftable at first, but are
    now `blocked`. `tail` is a stop that has been clicked as the start of an arc.
    """
    offered = sorted([*liftable, *blocked], key=lambda arc: instance.distances[arc])
    offered = offered[:MAX_OFFERED_ARCS]
    geometry = MapGeometry(instance, [*weights, *offered])
    two_way = two_way_arcs({*weights, *offered})

    def arcs(chosen: Sequence[Arc], name: str, colour: str, **line: object) -> list[Trace]:
        if not chosen:
            return []
        style = {"color": colour, "width": 3.5} | line
        size = geometry.marker_size * (0.7 if line else 0.95)
        return [
            layers.arc_lines(geometry, chosen, two_way) | {"name": name, "line": style},
            layers.arrowheads(geometry, chosen, colour, size, two_way),
            legend_entry(name, line=style),
        ]

    def middle(arc: Arc) -> tuple[float, float]:
        spots = [geometry.point_along(*arc, at, bowed=arc in two_way) for at in MARKER_POSITIONS]
        return geometry.clearest_first(spots, arc, keep_all=True)[0]

    marker_spots = [middle(arc) for arc in offered]
    markers = layers.coordinates(marker_spots) | {
        "name": "arcs to lift",
        "mode": "markers",
        "marker": {
            "symbol": ["circle-cross" if arc in liftable else "circle" for arc in offered],
            "size": 15,
            "color": PAPER,
            "opacity": 1,
            "line": {"color": [ORANGE if a in liftable else MUTED for a in offered], "width": 2},
        },
        "customdata": [list(arc) for arc in offered],
        "hovertext": [f"Arc {arc_name(instance, arc)}: lift it" for arc in offered],
        "hoverinfo": "text",
        "showlegend": False,
    }
    for spot in marker_spots:
        geometry.reserve_label([spot], "00", 15)
    coefficients = [
        (geometry.point_along(*arc, 0.25, bowed=arc in two_way), str(weight))
        for arc, weight in weights.items()
        if weight != 1
    ]
    ring = layers.rings(geometry, [] if tail is None else [tail], "from", INK)
    traces = [
        *arcs([a for a in offered if a in blocked], "blocked", MUTED, width=1.5, dash="2px,4px"),
        *arcs(
            [a for a in offered if a in liftable],
            "can be lifted",
            ORANGE,
            width=1.8,
            dash="7px,4px",
        ),
        *arcs([arc for arc in weights if arc not in lifted], "at the start", BLUE),
        *arcs([arc for arc in weights if arc in lifted], "lifted", GREEN),
        ring | {"showlegend": False},
        *stops_and_values(geometry, {}, two_way, names_depot=True),
        layers.labels(coefficients, INK, 18) | {"name": "coefficients"},
        markers,
    ]
    return layers.map_figure(geometry, traces, shape_legend=False)

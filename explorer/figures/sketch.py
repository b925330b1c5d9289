"""The witness of a cut as nodes in a row, with its arcs as arches, whatever the geography.

The sketch is drawn in pixels from the top of its figure, and from 0 to 1 across it.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from html import escape
from typing import Any, NamedTuple

from engine.analysis.reasons.pattern import node_name
from engine.analysis.reasons.reason import Group, Sketch, SketchArc
from engine.problem.instance import Instance
from engine.problem.network import Arc
from explorer.figures.algebra import write_sum
from explorer.figures.frame import Trace
from explorer.figures.map_layers import SYMBOLS
from explorer.figures.palette import BLUE, GREEN, INK, MUTED, ORANGE, PAPER
from explorer.figures.relaxation_map import request_colours

MAX_SLOTS = 9
USUAL_WIDTH = 400
"""The width in pixels for which the arches are shaped."""
NODE_RADIUS = 11
ARCH_STEP = 15
"""An arch is this much higher than the arches that it passes over."""
MAX_LEVEL = 3
PATHS = ("path", "backbone", "route")
"""The names of the groups whose nodes are in the order of a route."""


class Drawing(NamedTuple):
    """A part of a figure, and the height in pixels that it needs."""

    traces: list[Trace]
    shapes: list[dict[str, Any]]
    height: float


class Label(NamedTuple):
    """A piece of text in a drawing."""

    x: float
    y: float
    text: str
    colour: str = INK
    size: int = 14
    position: str = "middle center"


class _Slot(NamedTuple):
    """A place in the row, for one node or for several that are only counted."""

    nodes: tuple[int, ...]
    group: int


def text_trace(labels: Sequence[Label]) -> Trace:
    """Return one trace that writes all the labels."""
    return {
        "name": "labels",
        "mode": "text",
        "x": [label.x for label in labels],
        "y": [label.y for label in labels],
        "text": [label.text for label in labels],
        "textposition": [label.position for label in labels],
        "textfont": {
            "color": [label.colour for label in labels],
            "size": [label.size for label in labels],
        },
        "cliponaxis": False,
    }


def rectangle(
    left: float, right: float, top: float, bottom: float, colour: str, opacity: float = 1.0
) -> dict[str, Any]:
    """Return a filled rectangle behind the traces."""
    corners = {"x0": left, "x1": right, "y0": top, "y1": bottom}
    style = {"fillcolor": colour, "opacity": opacity, "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **corners, **style}


def draw_sketch(instance: Instance, sketch: Sketch, picked: Collection[Arc] = ()) -> Drawing:
    """Draw a sketch. Arcs on the left side of the cut are orange, and the others blue.

    If any of its arcs are `picked`, those are drawn thicker.
    """
    slots = _slots(sketch, {node for arc in picked for node in arc})
    slot_of = {node: k for k, slot in enumerate(slots) for node in slot.nodes}
    width = 1 / max(len(slots), 5)
    xs = [0.5 + (k - (len(slots) - 1) / 2) * width for k in range(len(slots))]

    merged: dict[tuple[int, int, bool], list[SketchArc]] = defaultdict(list)
    for link in sketch.links:
        if slot_of[link.tail] != slot_of[link.head]:
            merged[slot_of[link.tail], slot_of[link.head], link.is_counted].append(link)
    levels = _levels([key[:2] for key in merged])
    row = 27 + 0.8 * ARCH_STEP * max(levels) if any(levels) else 20
    flows = {key: sum(link.flow for link in links) for key, links in merged.items()}
    texts: dict[tuple[int, int, bool], str] = {}
    for is_counted in (True, False):
        keys = [key for key in flows if key[2] == is_counted]
        texts |= zip(keys, write_sum([flows[key] for key in keys]).values, strict=True)

    curves: dict[tuple[str, float, str], list[list[tuple[float, float]]]] = defaultdict(list)
    labels: list[Label] = []
    # A low arch has the least room for its value, so it chooses first.
    for level, (key, links) in sorted(zip(levels, merged.items(), strict=True)):
        tail, head, is_counted = key
        colour = ORANGE if is_counted else BLUE
        is_picked = any((link.tail, link.head) in picked for link in links)
        points = _arch(xs[tail], xs[head], row, level)
        curves[colour, 3.4 if is_picked else 1.6, "solid" if flows[key] else "dot"].append(points)
        places = [points[k] for k in (4, 3, 5, 2, 6)] if level else []
        x, y = _free_place(places or [((xs[tail] + xs[head]) / 2, row - 10)], labels)
        if flows[key]:
            labels.append(Label(x, y, texts[key], colour, 13))

    for slot, x in zip(slots, xs, strict=True):
        is_one = len(slot.nodes) == 1
        name = node_name(slot.nodes[0]) if is_one else f"+{len(slot.nodes)}"
        labels.append(Label(x, row + 18, f"<b>{name}</b>" if is_one else name, INK, 15))
    shapes, captions = _boxes(sketch, slots, xs, width, row)
    traces = [trace for style, lines in curves.items() for trace in _arrows(lines, *style)]
    traces += [_nodes(instance, slots, xs, row), text_trace([*labels, *captions])]
    return Drawing(traces, shapes, row + (44 if captions else 28))


def _boxes(
    sketch: Sketch, slots: Sequence[_Slot], xs: Sequence[float], width: float, row: float
) -> tuple[list[dict[str, Any]], list[Label]]:
    """Return a frame around each named group, and the line of words below the row.

    A path that is the whole sketch needs no frame.
    """
    words = dict(sketch.captions)
    y = row + 36
    captions = {
        x: Label(x, y, words[slot.nodes[0]], MUTED, 13)
        for slot, x in zip(slots, xs, strict=True)
        if len(slot.nodes) == 1 and slot.nodes[0] in words
    }
    shapes: list[dict[str, Any]] = []
    for number, group in enumerate(sketch.groups):
        own = [x for slot, x in zip(slots, xs, strict=True) if slot.group == number]
        if not group.name or (group.name in PATHS and len(sketch.groups) == 1):
            continue
        left, right = own[0] - 0.42 * width, own[-1] + 0.42 * width
        colour = (BLUE, GREEN)[len(shapes) % 2]
        frame = {"line": {"color": colour, "width": 1.5}, "fillcolor": PAPER}
        shapes.append(rectangle(left, right, row - 13, row + 28, colour, 0.6) | frame)
        name, middle = f"<b>{escape(group.name)}</b>", (left + right) / 2
        taken = [x for x in own if x in captions]
        room = (0.06 + 0.008 * len(group.name)) if taken else 0
        free = [x for x in (middle, *own) if all(abs(x - other) > room for other in taken)]
        if not free:  # The name of the group matters more than the captions in it.
            for x in taken:
                del captions[x]
        x = free[0] if free else middle
        captions[x] = Label(x, y, name, colour)
    return shapes, list(captions.values())


def _slots(sketch: Sketch, picked: Collection[int]) -> list[_Slot]:
    """Return the row. If it is too long, the least important nodes of a group share one place."""
    weight: dict[int, float] = defaultdict(float)
    for link in sketch.links:
        weight[link.tail] += link.flow
        weight[link.head] += link.flow
    for node in (*picked, *(node for node, _ in sketch.captions)):
        weight[node] += 100
    hidden: set[int] = set()

    def slots_of(number: int, group: Group) -> list[_Slot]:
        folded = tuple(node for node in group.nodes if node in hidden)
        if len(folded) < 2:
            return [_Slot((node,), number) for node in group.nodes]
        shown = (node for node in group.nodes if node not in folded[1:])
        return [_Slot(folded if node in hidden else (node,), number) for node in shown]

    # The nodes of a path are never folded, because their order matters.
    foldable = [g for g in sketch.groups if g.name not in PATHS]
    group_of = {node: group for group in foldable for node in group.nodes}
    size = sum(len(group.nodes) for group in sketch.groups)
    begun: set[int] = set()
    for node in sorted(group_of, key=lambda node: (weight[node], -node)):
        if size <= MAX_SLOTS:
            break
        hidden.add(node)
        size -= id(group_of[node]) in begun
        begun.add(id(group_of[node]))
    return [slot for number, group in enumerate(sketch.groups) for slot in slots_of(number, group)]


def _free_place(
    places: Sequence[tuple[float, float]], labels: Sequence[Label]
) -> tuple[float, float]:
    """Return the first of the places at which a value covers no label, or else the first."""
    for x, y in places:
        if all(abs(x - label.x) > 0.1 or abs(y - label.y) > 13 for label in labels):
            return x, y
    return places[0]


def _levels(arcs: Sequence[Arc]) -> list[int]:
    """Return how high each arc is drawn. Level 0 is a straight arrow to a neighbour."""
    levels = [0] * len(arcs)
    done: list[int] = []
    for a in sorted(range(len(arcs)), key=lambda a: (abs(arcs[a][0] - arcs[a][1]), arcs[a])):
        left, right = sorted(arcs[a])
        taken = {levels[b] for b in done if min(arcs[b]) < right and max(arcs[b]) > left}
        lowest = 0 if right - left == 1 else 1
        levels[a] = next((k for k in range(lowest, MAX_LEVEL) if k not in taken), MAX_LEVEL)
        done.append(a)
    return levels


def _arch(start: float, end: float, row: float, level: int) -> list[tuple[float, float]]:
    """Return the points of an arrow between two nodes, which stops short of both."""
    gap = math.copysign(NODE_RADIUS / USUAL_WIDTH, end - start)
    if not level:
        return [(start + gap, row), (end - gap, row)]
    start, end, rise = start + gap / 2, end - gap / 2, 5 + ARCH_STEP * (level + 0.4)
    shares = [(1 - math.cos(math.pi * k / 16)) / 2 for k in (0, 2, 4, 6, 8, 10, 12, 14, 16)]
    heights = [rise * (4 * share * (1 - share)) ** 0.7 for share in shares]
    return [
        (round(start + share * (end - start), 4), round(row - 9 - 0.8 * height, 1))
        for share, height in zip(shares, heights, strict=True)
    ]


def _arrows(
    lines: Sequence[Sequence[tuple[float, float]]], colour: str, width: float, dash: str
) -> list[Trace]:
    """Return one trace of lines, each with an arrowhead at its end."""
    points = [point for line in lines for point in (*line, (None, None))]
    sizes = [size for line in lines for size in (*[0] * (len(line) - 1), 8 + width, 0)]
    return [
        {
            "name": "arcs",
            "mode": "lines+markers",
            "x": [x for x, _ in points],
            "y": [y for _, y in points],
            "line": {"color": colour, "width": width, "dash": dash, "shape": "spline"},
            "marker": {
                "symbol": "arrow",
                "angleref": "previous",
                "size": sizes,
                "color": colour,
                "opacity": 1,
                "line": {"width": 0},
            },
        }
    ]


def _nodes(instance: Instance, slots: Sequence[_Slot], xs: Sequence[float], row: float) -> Trace:
    """Return the markers, with the shapes and colours that the stops have on the map."""
    colour_of = request_colours(instance)
    symbols, colours = [], []
    for (node, *others), _ in slots:
        symbols.append("circle-open-dot" if others else SYMBOLS[instance.role(node)])
        colours.append(MUTED if others else colour_of.get(node, INK))
    marker = {"symbol": symbols, "color": colours, "size": 15, "line": {"color": PAPER, "width": 1}}
    return {"name": "nodes", "mode": "markers", "x": xs, "y": [row] * len(xs), "marker": marker}

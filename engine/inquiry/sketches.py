"""From clicks on stops to an inequality of a family, and back from a violated one to a hint."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.clock import Clock
from engine.cuts.cut import Cut, Family
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.cuts.registry import FAMILIES
from engine.errors import InputError
from engine.inquiry.notation import write_cut
from engine.problem.instance import Instance
from engine.runs.events import Flow, Witness
from engine.transform.graphs import plain_graph


class Sketched(NamedTuple):
    text: str
    """In the notation that can be typed."""
    witness: Witness


class Hint(NamedTuple):
    family: str
    stops: tuple[int, ...]
    """Clicked in this order, they give a violated inequality of the family."""


def families_to_sketch(instance: Instance) -> list[Family]:
    features = instance.features
    return [f for f in FAMILIES.values() if f.sketch and f.works_on in (None, *features)]


def sketch(
    instance: Instance, flow: Flow, family: str, stops: Sequence[int], clock: Clock
) -> Sketched:
    """The point only decides between the readings of the same clicks."""
    point = _point(instance, flow, clock)
    cut = _cut_from(point, FAMILIES[family], stops)
    return Sketched(write_cut(cut, point.graph), cut.witness(point.graph))


def hint(instance: Instance, flow: Flow, family: str, clock: Clock) -> Hint | None:
    """With the fewest clicks: in this family if it has a violated cut, or else in another."""
    point = _point(instance, flow, clock)
    for each in sorted(families_to_sketch(instance), key=lambda each: each.name != family):
        if stops := min(_violating_clicks(point, each), key=len, default=None):
            return Hint(each.name, stops)
    return None


def _violating_clicks(point: Point, family: Family) -> Iterator[tuple[int, ...]]:
    assert family.sketch is not None
    for found in family.separate(point):
        stops = tuple(point.graph.stop_numbers[node] for node in family.sketch.clicks(found))
        try:
            cut = _cut_from(point, family, stops)
        except InputError:
            continue
        # Clicks cannot say all that a separator can, and what they say instead may be invalid.
        is_faithful = family.sketch.is_always_valid or _says_the_same(cut, found, point)
        if is_faithful and cut.violation(point) >= LEAST_VIOLATION:
            yield stops


def _says_the_same(cut: Cut, other: Cut, point: Point) -> bool:
    return write_cut(cut, point.graph) == write_cut(other, point.graph)


def _cut_from(point: Point, family: Family, stops: Sequence[int]) -> Cut:
    graph, how = point.graph, family.sketch
    if how is None or family not in families_to_sketch(graph.instance):
        raise InputError(f'"{family.title}" cannot be made by clicking on this instance.')
    if len(stops) < how.fewest:
        raise InputError(f"This family needs at least {how.fewest} stops.")
    nodes = [graph.end if stop == graph.start and k else stop for k, stop in enumerate(stops)]
    for place, stop in enumerate(stops):
        if stop == graph.start and not how.takes_depot:
            raise InputError("The depot cannot be among the stops of this family.")
        if stop == graph.start and place not in (0, len(stops) - 1):
            raise InputError("The depot can only be the first stop or the last.")
        if stop != graph.start and stop not in graph.stops:
            raise InputError(f"This instance has no stop {stop}.")
    if len(set(nodes)) < len(nodes):
        raise InputError("No stop may be clicked twice.")
    return max(how.cuts(graph, nodes), key=lambda cut: round(cut.violation(point), 6))


def _point(instance: Instance, flow: Flow, clock: Clock) -> Point:
    graph = plain_graph(instance, clock)
    x = np.zeros(graph.allowed.shape)
    for i, j, value in flow:
        x[i, graph.end if j == graph.start else j] = value
    return Point(graph, x)

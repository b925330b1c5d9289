"""The inequality that a student makes by clicking on stops, and hints about what to click."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.analysis.notation import write_cut
from engine.cuts.cut import Cut, CutFamily
from engine.cuts.point import MIN_VIOLATION, Point
from engine.cuts.registry import FAMILIES
from engine.errors import InputError
from engine.problem.instance import Instance
from engine.runs.events import Flow, Witness
from engine.runtime.clock import Clock
from engine.transform.graphs import plain_graph


class ClickedCut(NamedTuple):
    """An inequality made by clicking, as text and as the sets and path to draw."""

    text: str
    """The inequality in the notation that `parse_inequality` reads."""
    witness: Witness


class Hint(NamedTuple):
    """Stops that give a violated inequality of a family when they are clicked in this order."""

    family: str
    stops: tuple[int, ...]


def families_with_template(instance: Instance) -> list[CutFamily]:
    """Return the families whose inequalities can be made by clicking on this instance."""
    features = instance.features
    return [
        family
        for family in FAMILIES.values()
        if family.template and (family.works_on is None or family.works_on in features)
    ]


def cut_from_clicks(
    instance: Instance, flow: Flow, family: str, stops: Sequence[int], clock: Clock
) -> ClickedCut:
    """Return the family's inequality for the clicked stops, or raise an InputError.

    If the clicks can stand for several inequalities, the one that `flow` violates most is taken.
    """
    point = _point_of(instance, flow, clock)
    cut = _most_violated_cut(point, FAMILIES[family], stops)
    return ClickedCut(write_cut(cut, point.graph), cut.witness(point.graph))


def hint(instance: Instance, flow: Flow, family: str, clock: Clock) -> Hint | None:
    """Return the violated cut with the fewest clicks that the family's separation routine finds.

    If it finds none, the other families are tried in turn. Return None if none of them finds one.
    """
    point = _point_of(instance, flow, clock)
    for candidate in sorted(families_with_template(instance), key=lambda f: f.name != family):
        if stops := min(_violating_clicks(point, candidate), key=len, default=None):
            return Hint(candidate.name, stops)
    return None


def _violating_clicks(point: Point, family: CutFamily) -> Iterator[tuple[int, ...]]:
    """Yield sequences of clicks that give a valid and violated inequality of the family."""
    assert family.template is not None
    graph = point.graph
    for separated in family.separate(point):
        stops = tuple(graph.stop_numbers[node] for node in family.template.clicks(separated))
        try:
            clicked = _most_violated_cut(point, family, stops)
        except InputError:
            continue
        # Clicks cannot express every separated cut, and the cut they give instead may be invalid.
        is_valid = family.template.is_always_valid or (
            write_cut(clicked, graph) == write_cut(separated, graph)
        )
        if is_valid and clicked.violation(point) >= MIN_VIOLATION:
            yield stops


def _most_violated_cut(point: Point, family: CutFamily, stops: Sequence[int]) -> Cut:
    """Check the clicks, and return the most violated of the cuts that they can stand for."""
    graph, template = point.graph, family.template
    if template is None or family not in families_with_template(graph.instance):
        raise InputError(f'"{family.title}" cannot be made by clicking on this instance.')
    if len(stops) < template.min_clicks:
        raise InputError(f"This family needs at least {template.min_clicks} stops.")
    nodes = []
    for position, stop in enumerate(stops):
        is_depot = stop == graph.start
        if is_depot and not template.takes_depot:
            raise InputError("The depot cannot be among the stops of this family.")
        if is_depot and position not in (0, len(stops) - 1):
            raise InputError("The depot can only be the first stop or the last.")
        if not is_depot and stop not in graph.stops:
            raise InputError(f"This instance has no stop {stop}.")
        nodes.append(graph.end if is_depot and position > 0 else stop)
    if len(set(nodes)) < len(nodes):
        raise InputError("No stop may be clicked twice.")
    return max(template.cuts(graph, nodes), key=lambda cut: round(cut.violation(point), 6))


def _point_of(instance: Instance, flow: Flow, clock: Clock) -> Point:
    """Return recorded arc flows as a point on the graph before preprocessing."""
    graph = plain_graph(instance, clock)
    x = np.zeros(graph.allowed.shape)
    for i, j, value in flow:
        x[i, graph.end if j == graph.start else j] = value
    return Point(graph, x)

import math
from itertools import pairwise, permutations
from random import Random

import numpy as np
import pytest

from engine.generate.recipe import Recipe
from engine.problem.plan import Plan
from engine.runs.events import Witness
from explorer.figures.cut_maps import changes_map, removed_plan_map, witness_map
from explorer.figures.map_geometry import MapGeometry
from explorer.figures.relaxation_map import relaxation_map
from explorer.figures.route_map import route_map
from tests.explorer.figures.drawn import arcs_in, distance, is_in_view, named, places, points
from tests.line import on_a_line

# The route 0, 1, 2, 0 passes over 2 on its way to 1.
LINE = on_a_line((10, 5))
PLAN = Plan.from_stops([[1, 2]])
FLOW = ((0, 1, 0.5), (1, 2, 0.5), (2, 0, 0.5))
MARKER = MapGeometry(LINE).marker_size * MapGeometry(LINE).units_per_pixel


def generated(stops, seed):
    return Recipe.parse(f"mpdptw,{stops},large,3,random,{seed}").instance()


def touching(geometry, arcs, lines):
    """The arcs that touch the marker of another stop.

    A stop that almost coincides with an end of the arc cannot be avoided, and is not counted.
    """
    marker = geometry.marker_size * geometry.units_per_pixel
    spots = np.array(list(geometry.position.values()))
    found = []
    for arc, line in zip(arcs, lines, strict=True):
        to_ends = np.minimum(*(np.linalg.norm(spots - line[end], axis=1) for end in (0, -1)))
        if (distance(spots, line)[to_ends > 1.5 * marker] < 0.6 * marker).any():
            found.append(arc)
    return found


@pytest.mark.mostly_slow(one_in=16)
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("stops", [8, 14])
def test_no_arc_of_a_small_instance_touches_another_stop_or_leaves_the_map(stops, seed):
    instance = generated(stops, seed)
    geometry = MapGeometry(instance)
    arcs = list(permutations(geometry.position, 2))
    figure = relaxation_map(instance)
    for bowed in ((), set(arcs)):
        lines = geometry.curves(arcs, bowed)
        assert touching(geometry, arcs, lines) == []
        assert all(is_in_view(figure, point) for line in lines for point in line)


@pytest.mark.mostly_slow(one_in=6)
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("stops", [25, 50, 100])
def test_on_a_crowded_map_nine_in_ten_arcs_that_would_touch_a_stop_are_bent_clear(stops, seed):
    geometry = MapGeometry(generated(stops, seed))
    arcs = Random(seed).sample(list(permutations(geometry.position, 2)), 300)
    straight = [[geometry.position[i], geometry.position[j]] for i, j in arcs]
    before = touching(geometry, arcs, straight)
    assert len(before) > 50
    assert len(touching(geometry, arcs, geometry.curves(arcs))) <= len(before) / 10


def test_a_path_that_turns_back_does_not_read_as_one_that_goes_straight_on():
    instance = generated(8, 17)
    flow = ((6, 3, 0.9), (3, 7, 0.9))
    figure = witness_map(instance, flow, Witness(path=(6, 3, 7)), None)
    place, arcs = places(figure), arcs_in(figure, "fractional arcs")
    pixel = MapGeometry(instance).units_per_pixel
    (disc,), (band,) = named(figure, "path stops"), named(figure, "path")
    assert distance(place[7], [place[6], place[3]]) < 10 * pixel
    assert distance(place[7], arcs[6, 3]) > (disc.marker.size + band.line.width) / 2 * pixel
    assert arcs_in(figure, "path") == arcs


@pytest.mark.parametrize(
    ("figure", "name"),
    [
        (lambda: relaxation_map(LINE, FLOW), "fractional arcs"),
        (lambda: witness_map(LINE, FLOW, Witness(), {(1, 2)}), "other arcs"),
        (lambda: witness_map(LINE, FLOW, Witness(), {(0, 1)}), "counted"),
        (lambda: removed_plan_map(LINE, PLAN, Witness(), {(0, 1)}), "counted"),
        (lambda: changes_map(LINE, (), FLOW), "more"),
        (lambda: changes_map(LINE, FLOW, ()), "gone"),
        (lambda: route_map(LINE, PLAN), "Route 1"),
    ],
)
def test_every_map_bends_an_arc_in_the_same_way(figure, name):
    line = arcs_in(figure(), name)[0, 1]
    assert distance((5, 0), line) > MARKER
    assert distance(line, MapGeometry(LINE).curves([(0, 1)])[0]).max() < MARKER / 20


def test_the_arrowhead_and_the_value_lie_on_the_bend_and_a_free_arc_stays_straight():
    figure = relaxation_map(LINE, ((0, 1, 0.25), (1, 2, 1)))
    line = arcs_in(figure, "fractional arcs")[0, 1]
    (values,) = named(figure, "values")
    (head,) = [t for t in figure.data if t.marker.symbol == "arrow" and "0.25" in t.hovertext[0]]
    assert distance([*points(values), *points(head)], line).max() < MARKER / 20
    (x0, y0), (x1, y1) = min(pairwise(line), key=lambda piece: distance(points(head), piece)[0])
    assert head.marker.angle[0] == pytest.approx(
        math.degrees(math.atan2(x1 - x0, y1 - y0)), abs=1.5
    )
    assert arcs_in(figure, "integer arcs") == {(1, 2): [(10, 0), (5, 0)]}


def test_an_arc_and_its_reverse_pass_a_stop_on_opposite_sides():
    arcs = arcs_in(relaxation_map(LINE, ((0, 1, 1), (1, 0, 1))), "integer arcs")
    assert min(y for _, y in arcs[0, 1]) < -MARKER
    assert max(y for _, y in arcs[1, 0]) > MARKER


def test_the_vehicle_follows_the_bend_and_reaches_each_stop_on_time():
    figure = route_map(LINE, PLAN, 0)
    track = [(frame.data[0].x[0], frame.data[0].y[0]) for frame in figure.frames]
    half = len(track) // 2
    assert track[half] == pytest.approx((10, 0))
    assert distance(track[1:half], arcs_in(figure, "Route 1")[0, 1]).max() < MARKER / 20

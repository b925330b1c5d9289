import math
from dataclasses import replace
from itertools import combinations

import pytest

from engine.generate.recipe import Recipe
from engine.problem.instance import Instance, Location, Request
from engine.problem.plan import Plan
from explorer.figures.map_geometry import MapGeometry
from explorer.figures.palette import series_colour
from explorer.figures.relaxation_map import relaxation_map
from explorer.figures.route_map import route_map
from tests.explorer.figures.drawn import is_in_view, named, places, points
from tests.line import on_a_line

SQUARE = Instance(
    "square",
    tuple(Location(x, y) for x, y in [(0, 0), (0, 10), (10, 10), (10, 0), (5, -8)]),
    (Request("A", (1,), (2,)), Request("B", (3,), (4,))),
)
PLAN = Plan.from_stops([[1, 2], [3, 4]])


def test_shapes_tell_the_roles_apart_and_the_axes_have_one_scale():
    figure = relaxation_map(SQUARE)
    assert named(figure, "stops")[0].marker.symbol == ("triangle-up", "circle") * 2
    assert named(figure, "depots")[0].marker.symbol == ("square",)
    assert (figure.layout.yaxis.scaleanchor, figure.layout.yaxis.scaleratio) == ("x", 1)


def test_fractional_arcs_are_dashed_and_show_their_value_in_width_and_in_writing():
    figure = relaxation_map(SQUARE, ((0, 1, 1 - 1e-9), (1, 2, 0.25), (2, 3, 0.75)))
    (integral,), (thin, thick) = named(figure, "integer arcs"), named(figure, "fractional arcs")
    assert (integral.line.dash, points(integral)) == ("solid", [(0, 0), (0, 10)])
    assert points(thin) == [(0, 10), (10, 10)]
    assert "solid" not in (thin.line.dash, thick.line.dash)
    assert thin.line.width < thick.line.width < integral.line.width
    (values,) = named(figure, "values")
    written = dict(zip(values.text, points(values), strict=True))
    assert written["0.25"][1] == 10
    assert written["0.75"][0] == 10
    assert len(written) == 2


def test_arrowheads_point_along_their_arcs():
    figure = relaxation_map(SQUARE, ((0, 1, 1), (1, 2, 1), (2, 3, 1)))
    (heads,) = [trace for trace in figure.data if trace.marker.symbol == "arrow" and trace.x]
    assert [angle % 360 for angle in heads.marker.angle] == [0, 90, 180]


def test_the_two_directions_of_a_subtour_do_not_cover_each_other():
    (arcs,) = named(relaxation_map(SQUARE, ((1, 2, 1), (2, 1, 1))), "integer arcs")
    heights = [y for _, y in points(arcs)]
    assert min(heights) < 10 < max(heights)


@pytest.mark.parametrize("requests", [[(5, 5, 5), (0, 9)], [(0, 0), (0, 0)]])
def test_stops_that_share_a_location_stay_apart(requests):
    geometry = MapGeometry(on_a_line(*requests))
    assert geometry.position[0] == (0, 0)
    for a, b in combinations(geometry.position.values(), 2):
        assert math.dist(a, b) / geometry.units_per_pixel >= geometry.marker_size


def test_labels_thin_out_on_a_large_instance():
    def grid(side):
        places = [Location(k % side, k // side) for k in range(side * side)]
        pairs = [Request(str(k), (k,), (k + 1,)) for k in range(1, side * side, 2)]
        return Instance("grid", tuple(places), tuple(pairs))

    assert len(named(relaxation_map(grid(5)), "stop numbers")[0].text) == 24
    assert 0 < len(named(relaxation_map(grid(31)), "stop numbers")[0].text) <= 120


def test_names_from_a_file_stay_text():
    requests = (replace(SQUARE.requests[0], name="<a href='x'>A</a>"), SQUARE.requests[1])
    hover = named(relaxation_map(replace(SQUARE, requests=requests)), "stops")[0].hovertext[0]
    assert "&lt;a href" in hover
    assert "<a" not in hover


def test_a_route_goes_from_the_depot_and_back_in_its_own_colour():
    (line,) = named(route_map(SQUARE, PLAN), "Route 2")
    path = points(line)
    assert path[0] == path[-1] == (0, 0)
    assert path.index((10, 0)) < path.index((5, -8))
    assert (line.line.color, set(line.customdata)) == (
        series_colour(1),
        {-2, *PLAN.routes[1].stops},
    )


def test_the_picked_route_stands_out_and_keeps_its_colour():
    figure = route_map(SQUARE, PLAN, picked=0)
    (picked,), (other,) = named(figure, "Route 1"), named(figure, "Route 2")
    assert picked.opacity == 1 > other.opacity
    assert picked.line.width > other.line.width
    assert picked.line.color == series_colour(0)
    assert named(figure, "stop numbers")[0].text == ("1", "2")


def test_a_label_keeps_clear_of_every_arc_but_its_own():
    geometry = MapGeometry(SQUARE, [(0, 2), (1, 3)])
    crossing, clear = (5, 5), (2, 2)
    assert geometry.clearest_first([crossing, clear], own=(0, 2)) == [clear, crossing]


@pytest.mark.mostly_slow(one_in=6)
@pytest.mark.parametrize("layout", ["random", "clustered"])
@pytest.mark.parametrize("size", [4, 20, 40])
def test_a_large_map_zooms_to_the_picked_route_and_numbers_all_its_stops(size, layout):
    instance = Recipe.parse(f"mpdptw,200,large,3,{layout},2").instance()
    by_distance = sorted(instance.stops, key=lambda stop: instance.distances[0, stop])
    near, far = by_distance[:size], by_distance[size:]
    figure = route_map(instance, Plan.from_stops([far, near]), 1)
    assert all(is_in_view(figure, point) for point in points(named(figure, "Route 2")[0]))
    assert not all(is_in_view(figure, instance.points[stop]) for stop in far)
    assert named(figure, "stop numbers")[0].text == tuple(map(str, near))


def test_a_number_with_no_room_beside_its_stop_is_joined_to_it_by_a_line():
    instance = on_a_line(*[(50, 50, 50)] * 9, (1, 100))
    figure = route_map(instance, Plan.from_stops([instance.stops]), 0)
    (numbers,), (leaders,) = named(figure, "stop numbers"), named(figure, "leader lines")
    place = places(figure)
    joined = dict(zip(points(leaders)[1::2], points(leaders)[::2], strict=True))
    assert joined
    for stop, anchor in zip(instance.stops, points(numbers), strict=True):
        assert joined.get(anchor, anchor) == place[stop]

import math

import pytest

from engine import InputError, Location, Request, VehicleType
from engine.formats.instances import format_instance, parse_instance
from tests.engine.formats.small_files import PDPTW_TEXT, with_line

LINES = PDPTW_TEXT.splitlines()
WEIGHTS = ["EDGE_WEIGHT_TYPE: EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX", "EDGE_WEIGHT_SECTION"]


def parse(data):
    return parse_instance(data if isinstance(data, bytes) else data.encode(), "small.pdptw").stated


def with_matrix(*rows):
    return "\n".join([*LINES[:5], *WEIGHTS, *rows, *LINES[10:]])


def test_the_node_with_id_k_is_stop_k_minus_one():
    instance = parse(PDPTW_TEXT)
    assert instance.requests == (Request("2", (2,), (1,)),)
    assert instance.fleet == (VehicleType(2, 15),)
    assert instance.locations[2] == Location(6, 0.5, 7, 0, 60, 2)
    assert format_instance(instance, "pdptw") == PDPTW_TEXT


def test_a_matrix_without_coordinates_is_drawn_to_scale_and_written_back():
    instance = parse(with_matrix("0 3 4 3", "0 5", "4 5 0"))
    assert instance.matrix == ((0, 3, 4), (3, 0, 5), (4, 5, 0))
    _, one, two = ((at.x, at.y) for at in instance.locations)
    assert math.dist(one, two) == pytest.approx(5, abs=0.01)
    assert parse(format_instance(instance, "pdptw")) == instance


@pytest.mark.parametrize(
    ("number", "line", "message"),
    [
        (2, "TYPE : TSP", "line 2: The TYPE is 'TSP'; choose from PDPTW, CVRP"),
        (2, "TYPE : CVRP", "line 11: PICKUP_AND_DELIVERY_SECTION is not supported unless"),
        (2, "DISTANCE : 50", "line 2: DISTANCE is not supported"),
        (2, "CAPACITY : 9", "line 5: CAPACITY is given a second time"),
        (3, "DIMENSION : 5", "line 14: .* has 3 rows, but the DIMENSION is 5"),
        (4, "VEHICLES : 0", "line 4: The number of vehicles is 0"),
        (5, "CAPACITY : lots", "line 5: The CAPACITY is 'lots'"),
        (5, "CAPACITY 15", "line 5: Expected 'KEY : value'"),
        (6, "EDGE_WEIGHT_TYPE : GEO", "line 6: .* is 'GEO'; choose from EUC_2D, EXACT_2D"),
        (6, "EDGE_WEIGHT_TYPE : EXPLICIT", "has no EDGE_WEIGHT_SECTION"),
        (9, "2 3 x", "line 9: The y is 'x'"),
        (9, None, "line 9: .* has 2 rows for 3 nodes"),
        (13, "2 -7 20 90 1 2 0", "line 13: Node 2 names node 2 as its pickup"),
        (14, "3 7 70 60 2 0 2", "line 14: The window of stop 2 ends at 60"),
        (16, "2", "line 16: Node 1 must be the only depot"),
        (19, "4 1 1", "line 19: Nothing may follow EOF"),
    ],
)
def test_a_mistake_is_named_with_its_line(number, line, message):
    with pytest.raises(InputError, match=message):
        parse(with_line(PDPTW_TEXT, number, line))


@pytest.mark.parametrize(
    ("last_row", "message"), [("4 5", "8 values, not 3 times 3"), ("4 -5 0", "distance is -5")]
)
def test_a_bad_matrix_is_refused(last_row, message):
    with pytest.raises(InputError, match=f"line 11: .*{message}"):
        parse(with_matrix("0 3 4", "3 0 5", last_row))

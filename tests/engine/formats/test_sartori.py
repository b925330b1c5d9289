import pytest

from engine import InputError, Plan, check_plan
from tests.engine.formats.small_files import SARTORI_TEXT
from tests.engine.formats.table_files import changed, read


def test_the_matrix_is_time_and_cost_and_the_coordinates_are_geographic():
    instance = read(SARTORI_TEXT)
    assert check_plan(instance, Plan.from_stops([[1, 2]])).objective == 4 + 9 + 8
    assert instance.geographic and (instance.locations[1].x, instance.locations[1].y) == (
        2.33,
        48.86,
    )
    assert (instance.fleet[0].count, instance.fleet[0].capacity) == (None, 30)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("SIZE: 3", "SIZE: 5", "line 10: There are 3 nodes, but the SIZE is 5"),
        ("8 7 0\n", "", "line 13: The matrix has 6 values"),
        ("5 0 9", "5 0 -9", "line 13: The distance is -9"),
        ("ROUTE-TIME: 240", "ROUTE-TIME: 100", "line 5: The ROUTE-TIME ends before"),
        ("CAPACITY: 30", "CAPACITY 30", "line 6: Expected 'KEY: value'"),
        ("CAPACITY: 30", "CAPACITY: -3", "line 6: The capacity is -3"),
        ("48.86", "148.86", "line 9: The latitude of stop 1 is 148.86"),
        ("EDGES\n0 4 6\n5 0 9\n8 7 0\nEOF\n", "", "has no EDGES"),
    ],
)
def test_a_mistake_names_its_line(old, new, message):
    with pytest.raises(InputError, match=message):
        read(changed(SARTORI_TEXT, old, new))

from dataclasses import replace

import pytest

from engine import InputError, Location, Request, UnsupportedError, VehicleType
from engine.formats.instances import format_instance, parse_instance
from tests.engine.formats.small_files import CORDEAU_TEXT, LI_LIM_TEXT, with_line


def parse(data):
    return parse_instance(data if isinstance(data, bytes) else data.encode(), "f.txt").instance()


def test_stop_i_is_paired_with_stop_n_plus_i_and_the_header_gives_the_limits():
    instance = parse(CORDEAU_TEXT)
    assert instance.requests == (Request("1", (1,), (3,), 30), Request("2", (2,), (4,), 30))
    assert instance.fleet == (VehicleType(2, 3, max_duration=90),)
    assert instance.locations[3] == Location(6, 0, -2, 20, 90, 2)


@pytest.mark.parametrize("size", [2, 4])
@pytest.mark.parametrize("closing", ["", "5 0 0 0 0 0 100\n"])
def test_both_headers_with_or_without_a_closing_depot_give_one_instance(size, closing):
    assert parse(with_line(CORDEAU_TEXT + closing, 1, f"2 {size} 90 3 30")) == parse(CORDEAU_TEXT)


def test_the_closing_depot_says_when_the_depot_closes():
    assert parse(CORDEAU_TEXT + "5 0 0 0 0 0 95").locations[0].latest == 95


def test_zero_means_no_limit():
    instance = parse(with_line(CORDEAU_TEXT, 1, "2 2 0 3 0"))
    assert (instance.requests[0].ride_limit, instance.fleet[0].max_duration) == (None, None)


@pytest.mark.parametrize(
    ("number", "line", "message"),
    [
        (1, "2 6 90 3 30", "line 1: The size is 6, but 4 rows .* truncated"),
        (1, "2 4 90 3", "line 1: Expected 5 values"),
        (1, "2 4 90 3 -1", "line 1: The ride limit .* cannot be negative"),
        (1, "0 4 90 3 30", "line 1: The number of vehicles is 0"),
        (3, "2 3 4 1 2 0 50", "line 3: The id is 2, where 1 was expected"),
        (3, "1 3 4 1 2 0", "line 3: Expected 7 values"),
        (3, "1 3 4 1 two 0 50", "line 3: The load is 'two'"),
        (5, "3 6 0 2 -1 20 90", "line 5: Request 1 picks up 2 but delivers 1"),
        (6, None, "line 1: The size is 4, but 3 rows"),
        (7, "5 1 0 0 0 0 100", "line 7: .* must be the closing depot"),
        (7, "5 0 0 0 0 0 200", "line 7: .* latest departure"),
    ],
)
def test_a_mistake_is_named_with_its_line(number, line, message):
    with pytest.raises(InputError, match=message):
        parse(with_line(CORDEAU_TEXT, number, line))


def test_writing_gives_the_file_back_and_refuses_what_it_cannot_hold():
    instance = parse(CORDEAU_TEXT)
    assert format_instance(instance, "cordeau") == CORDEAU_TEXT
    first, second = instance.requests
    with pytest.raises(UnsupportedError, match="one ride limit for all"):
        format_instance(
            replace(instance, requests=(first, replace(second, ride_limit=9))), "cordeau"
        )
    with pytest.raises(UnsupportedError, match="numbers of the stops"):
        format_instance(parse(LI_LIM_TEXT), "cordeau")
    with pytest.raises(UnsupportedError, match="ride limits"):
        format_instance(instance, "li-lim")

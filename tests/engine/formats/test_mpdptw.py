from dataclasses import replace

import pytest

from engine.errors import InputError, UnsupportedError
from engine.formats.instances import format_instance, parse_instance
from engine.formats.sizes import MAX_STOPS
from engine.problem.instance import Location, Request, VehicleType
from engine.problem.options import InstanceOptions
from tests.engine.formats.small_files import MPDPTW_TEXT, with_line
from tests.line import on_a_line


def parse(text=MPDPTW_TEXT):
    return parse_instance(text.encode(), "small.txt")


def test_every_column_is_read_and_stops_are_numbered_by_row():
    file = parse()
    assert (file.format.name, file.stated.name) == ("mpdptw", "small")
    assert file.stated.fleet == (VehicleType(count=2, capacity=20),)
    assert file.stated.requests == (Request("0", (1, 2), (3,)), Request("1", (4,), (5,)))
    assert file.stated.locations[3] == Location(6, 0, load=-3, earliest=20, latest=90, service=2)
    assert file.stated.locations[4].y == 4.5


def test_a_written_file_reads_back_the_same_though_its_ids_count_straight_on():
    text = format_instance(parse().stated, "mpdptw")
    assert [line.split()[0] for line in text.splitlines()[1:]] == list("012345")
    assert parse(text).stated == parse().stated


def test_open_windows_and_long_decimals_survive_and_no_limit_becomes_one_that_cannot_bind():
    instance = on_a_line((1 / 3, 2, 3), (4, 5))
    again = parse(format_instance(instance, "mpdptw")).stated
    assert again.locations == instance.locations
    assert again.fleet == (VehicleType(count=2, capacity=3),)


@pytest.mark.parametrize(
    ("capacity", "applied", "note"),
    [
        (None, None, "No capacity applies: the file's 20 is ignored, as in the MPDPTW papers."),
        ("none", None, "No capacity applies: the file's 20 is ignored, as requested."),
        ("file", 20, "The file's capacity of 20 applies."),
        (7.5, 7.5, "A capacity of 7.5 applies, as requested."),
    ],
)
def test_the_capacity_is_ignored_unless_asked_for(capacity, applied, note):
    options = InstanceOptions(capacity=capacity)
    assert parse().instance(options).fleet[0].capacity == applied
    assert parse().capacity_note(options) == note


@pytest.mark.parametrize(
    ("number", "replacement", "line", "cause"),
    [
        (1, "2", 1, "Expected 2 values"),
        (1, "0 20", 1, "number of vehicles is 0"),
        (1, "2.5 20", 1, "must be a whole number"),
        (1, "2 -20", 1, "capacity is -20"),
        (1, "2 lots", 1, "capacity is 'lots'"),
        (1, None, 1, "no known instance format"),
        (2, "0 0 0 0 0 100 0 0 -1", 2, "first row must be the depot"),
        (2, "0 0 0 4 0 100 0 -1 -1", 2, "depot, whose load must be 0"),
        (2, "0 0 0 0 0 1.925 0 -1 -1", 2, "If 1925 is meant"),
        (3, "0 3 4 2 0 50 1 0", 3, "Expected 9 values .* found 8"),
        (3, "0 3 4 2 0 50 1 0 0 0", 3, "Expected 9 values .* found 10"),
        (3, "0 three 4 2 0 50 1 0 0", 3, "x is 'three', which is not a number"),
        (3, "0 nan 4 2 0 50 1 0 0", 3, "x is 'nan'"),
        (3, "0 3 1e999 2 0 50 1 0 0", 3, "y coordinate of stop 1 is inf"),
        (3, "0 3,5 4 2 0 50 1 0 0", 3, "decimals with a point"),
        (3, "0;3;;2;0;50;1;0;0", 3, "y is missing"),
        (3, "#REF! 3 4 2 0 50 1 0 0", 3, "id is '#REF!'"),
        (3, "0 3 4 2 60 50 1 0 0", 3, "ends at 50, before it starts at 60"),
        (3, "0 3 4 2 0 50 -1 0 0", 3, "service time of stop 1 is -1"),
        (3, "0 3 4 -2 0 50 1 0 0", 3, "load of pickup 1 is -2"),
        (3, "0 3 4 2 0 50 1 2 0", 3, "type is 2"),
        (3, "0 3 4 2 0 50 1 0 -1", 3, "request is -1"),
        (4, "1 6 8 -1 0 60 1 1 0", 5, "second delivery; its first is on line 4"),
        (5, "2 6 0 3 20 90 2 1 0", 5, "cannot be positive"),
        (5, "2 6 0 -4 20 90 2 1 0", 5, "picks up 3 but delivers 4"),
        (6, None, 6, "Request 1 has a delivery but no pickup"),
        (7, None, 6, "Request 1 has no delivery. Is the file truncated"),
    ],
)
def test_a_malformed_file_is_refused_with_its_line_and_cause(number, replacement, line, cause):
    with pytest.raises(InputError, match=f"^bad.txt, line {line}: .*{cause}"):
        parse_instance(with_line(MPDPTW_TEXT, number, replacement), "bad.txt")


def test_a_file_with_only_a_depot_is_refused():
    with pytest.raises(InputError, match="line 2: The file ends after the depot"):
        parse("".join(MPDPTW_TEXT.splitlines(keepends=True)[:2]))


def test_too_many_stops_are_refused():
    with pytest.raises(InputError, match=f"line {MAX_STOPS + 3}: .* at most 5,000 stops"):
        parse(MPDPTW_TEXT + "0 3 4 2 0 50 1 0 0\n" * MAX_STOPS)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (InstanceOptions(vehicle_cost=5), "a fixed cost per vehicle"),
        (InstanceOptions(first=1), "numbers of the stops"),
    ],
)
def test_writing_refuses_to_lose_information(options, cause):
    with pytest.raises(UnsupportedError, match=cause):
        format_instance(parse().instance(options), "mpdptw")


def test_requests_whose_names_are_not_distinct_numbers_are_numbered_anew():
    stated = parse().stated
    twins = tuple(replace(request, name="7") for request in stated.requests)
    assert parse(format_instance(replace(stated, requests=twins), "mpdptw")).stated == stated


def test_an_unknown_format_is_refused_with_the_choices():
    with pytest.raises(InputError, match="mpdptw, li-lim"):
        format_instance(parse().stated, "tsplib")

import pytest

from engine.errors import InputError, UnsupportedError
from engine.formats.instances import format_instance, parse_instance
from engine.problem.instance import Location, Request
from tests.engine.formats.small_files import LI_LIM_TEXT, with_line
from tests.line import on_a_line

FILE = parse_instance(LI_LIM_TEXT.encode(), "small.txt")


def test_stops_are_paired_by_the_last_two_columns():
    assert FILE.format.name == "li-lim"
    assert FILE.stated.requests == (Request("2", (2,), (3,)), Request("4", (4,), (1,)))
    assert FILE.stated.locations[1] == Location(3, 4, load=-2, earliest=20, latest=90, service=1)


def test_the_capacity_applies_by_default():
    assert FILE.instance().fleet[0].capacity == 20
    assert FILE.capacity_note() == "The file's capacity of 20 applies."


@pytest.mark.parametrize("header", ["2 20 0", "2 20"])
def test_a_speed_of_zero_or_none_is_ignored(header):
    assert parse_instance(with_line(LI_LIM_TEXT, 1, header), "small.txt") == FILE


def test_writing_gives_the_file_back():
    assert format_instance(FILE.stated, "li-lim") == LI_LIM_TEXT


def test_several_pickups_cannot_be_written():
    with pytest.raises(UnsupportedError, match="several pickups"):
        format_instance(on_a_line((1, 2, 3)), "li-lim")


@pytest.mark.parametrize(
    ("number", "replacement", "line", "cause"),
    [
        (1, "2 20 2", 1, "speed is 2"),
        (2, "0 0 0 0 0 100 0 0 3", 2, "depot must have pickup id 0"),
        (3, "7 3 4 -2 20 90 1 4 0", 3, "id is 7, where 1 was expected"),
        (3, "1 3 4 -2 20 90 1 0 0", 3, "exactly one of the two must be 0"),
        (3, "1 3 4 -2 20 90 1 4 2", 3, "exactly one of the two must be 0"),
        (3, "1 3 4 -2 20 90 1 -4 0", 3, "names stop -4 as its pickup"),
        (3, "1 3 4 -2 20 90 1 2 0", 3, r"delivery id of stop 2 \(line 4\) is 3"),
        (3, "1 3 4 -9 20 90 1 4 0", 3, "picks up 2 but delivers 9"),
        (6, None, 3, "stops run from 1 to 3. Is the file truncated"),
    ],
)
def test_a_malformed_file_is_refused_with_its_line_and_cause(number, replacement, line, cause):
    with pytest.raises(InputError, match=f"^bad.txt, line {line}: .*{cause}"):
        parse_instance(with_line(LI_LIM_TEXT, number, replacement), "bad.txt")

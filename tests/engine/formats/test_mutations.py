"""Whatever happens to a valid file, reading it gives a value or our own error."""

import json
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, Settings, solve
from engine.analysis.notation import parse_inequality
from engine.formats.archives import Archive, is_zip, pack
from engine.formats.detect import parse_instance
from engine.formats.instances import encode_instance
from engine.formats.plans import parse_plan
from engine.formats.registry import FORMATS, READ_ONLY_FORMATS
from engine.formats.saved_run import dump_run
from engine.formats.travel_times import parse_times, with_times
from explorer.lessons.catalogue import BUILT_IN
from explorer.lessons.lesson import parse_lesson
from explorer.state.sources import DataFolder
from tests.engine.formats import small_files
from tests.engine.formats.table_files import ON_EARTH, PLANAR, format_cases, geojson, opened, read

WORDS = [
    *("nan", "inf", "-1", "0", "1e999", "1e308", "9" * 400, "1,234", "25:61", "2030-02-31 8:00"),
    *(
        "null",
        "true",
        "[]",
        "{}",
        '""',
        "\\ud800",
        "depot",
        "EOF",
        "²",
        "٣",
        "\N{ZERO WIDTH SPACE}",
    ),
]
PIECES = (
    st.binary(max_size=3)
    | st.text('0123456789 -.,;:e#"\t\r\n[]{}()', max_size=4).map(str.encode)
    | st.sampled_from(WORDS).map(str.encode)
)
VALUES = st.sampled_from(
    [
        None,
        True,
        -1,
        0,
        99,
        2**70,
        10**400,
        1e308,
        float("nan"),
        "",
        "x",
        "\ud800",
        [],
        [[]],
        {},
        [0, 0],
    ]
)


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def mutated(content, data):
    content = bytearray(content)
    for _ in range(data.draw(st.integers(1, 3))):
        start, piece = data.draw(st.integers(0, len(content))), data.draw(PIECES)
        content[start : start + data.draw(st.sampled_from([len(piece), 0, 1, 2, 5, 25]))] = piece
    return bytes(content)


def assert_value_or_our_error(parse, content):
    try:
        assert parse(content) is not None
    except InputError as error:
        assert str(error).strip() and str(error).encode()


@cache
def saved_run():
    instance, chosen = read(PLANAR), Settings(method="two-index")
    return dump_run(instance, chosen, solve(instance, chosen))


def as_instance(content):
    return parse_instance(content, "a.txt")


def as_times(content):
    return with_times(opened(PLANAR), parse_times(content, "a.txt"))


TEXTS = {
    "mpdptw": (as_instance, small_files.MPDPTW_TEXT),
    "li-lim": (as_instance, small_files.LI_LIM_TEXT),
    "cordeau": (as_instance, small_files.CORDEAU_TEXT),
    "pdptw": (as_instance, small_files.PDPTW_TEXT),
    "sartori-buriol": (as_instance, small_files.SARTORI_TEXT),
    "solomon": (
        as_instance,
        (Path(__file__).with_name("user_files") / "solomon.txt").read_text(encoding="utf-8"),
    ),
    "vrplib": (as_instance, small_files.VRPTW_TEXT),
    "vroom": (as_instance, small_files.VROOM_TEXT),
    "json": (as_instance, encode_instance(read(small_files.SARTORI_TEXT), "json").decode()),
    "csv": (as_instance, PLANAR),
    "csv on the Earth": (as_instance, ON_EARTH.replace(",", ";")),
    "geojson": (as_instance, geojson()),
    "matrix": (as_times, ",0,1,2,3\n0,0,5,9,7\n1,6,0,4,3\n2,11,2,0,8\n3,1,12,10,0"),
    "pairs": (as_times, "from,to,t\n" + "".join(f"{k // 4},{k % 4},{k}\n" for k in range(16))),
    "pairs with distances": (
        as_times,
        "from,to,km,time (s)\n" + "".join(f"{k // 4},{k % 4},2,{k}0\n" for k in range(16)),
    ),
    "plan": (parse_plan, "Solution\nRoute 1 (type 1, depot 0) : 1 2 3\nRoute 2 : 4 5\n"),
    "lesson": (
        lambda content: parse_lesson(content, "a.toml", DataFolder(None)),
        next(iter(BUILT_IN.values())).read_text(encoding="utf-8"),
    ),
    "inequality": (
        lambda content: parse_inequality(content.decode(errors="replace"), read(PLANAR)),
        "2 x(1,2) - 1/3 x_{2,3} + x({1,2}:{3,E}) >= 0.5 + x({1,2,3})",
    ),
}
PACKED = ("xlsx", "geopackage", "shapefile")


def test_every_format_has_a_valid_file_to_mutate():
    assert {*FORMATS, *(entry.name for entry in READ_ONLY_FORMATS)} <= {*TEXTS, *PACKED}
    assert all(parse(text.encode()) is not None for parse, text in TEXTS.values())


@pytest.mark.parametrize("kind", TEXTS)
@seeded(300)
@given(data=st.data())
@pytest.mark.slow
def test_a_mutated_text(kind, data):
    parse, text = TEXTS[kind]
    assert_value_or_our_error(parse, mutated(text.encode(), data))


@pytest.mark.parametrize("kind", ["json", "geojson", "vroom", "run"])
@seeded(300)
@given(data=st.data())
@pytest.mark.mostly_slow
@pytest.mark.slow
def test_json_with_one_value_replaced(kind, data):
    content = parent = json.loads(saved_run() if kind == "run" else TEXTS[kind][1])
    while True:
        key = data.draw(
            st.sampled_from(list(parent if isinstance(parent, dict) else range(len(parent))))
        )
        if not (
            parent[key] and isinstance(parent[key], dict | list) and data.draw(st.integers(0, 5))
        ):
            break
        parent = parent[key]
    parent[key] = data.draw(VALUES)
    assert_value_or_our_error(as_instance, json.dumps(content).encode())


@seeded(300)
@given(data=st.data())
@pytest.mark.slow
def test_a_mutated_archive(data):
    assert_value_or_our_error(as_instance, mutated(pack({"a/b.csv": PLANAR.encode()}), data))


@cache
def packed(kind):
    return encode_instance(read(ON_EARTH), kind)


@pytest.mark.parametrize("kind", format_cases(PACKED))
@seeded(12)  # Each is read by a process of its own.
@given(data=st.data())
@pytest.mark.slow
def test_a_mutated_binary_file(kind, data):
    """Inside an archive, since its checksums would otherwise catch everything."""
    if is_zip(content := packed(kind)):
        archive = Archive(content, kind)
        members = {path: archive.read(path) for path in archive.paths}
        path = data.draw(
            st.sampled_from([p for p in members if "Props" not in p and "theme" not in p])
        )
        content = pack(members | {path: mutated(members[path], data)})
    else:
        content = mutated(content, data)
    assert_value_or_our_error(as_instance, content)

"""Solomon's format and VRPLIB, and the rounding of their distances."""

import math
import random
from dataclasses import replace
from pathlib import Path

import pytest

from engine import InputError, Instance, Location, Request, VehicleType, read_instance, solve
from engine.formats.archives import pack
from engine.formats.matrix_text import TRIANGLES
from engine.formats.plans import parse_plan
from engine.formats.read_options import ROUNDINGS
from explorer.state.sources import DataFolder, open_upload
from tests.engine.formats.small_files import LI_LIM_TEXT, PDPTW_TEXT, SARTORI_TEXT, VRPTW_TEXT
from tests.engine.formats.table_files import PLANAR, changed, opened, read
from tests.general import general_optimum

FILES = Path(__file__).with_name("user_files")
SOLOMON = (FILES / "solomon.txt").read_text(encoding="utf-8")
CVRP = (FILES / "cvrp.vrp").read_text(encoding="utf-8")
SKEWED = changed(CVRP, "2 3 4", "2 1 3")
"""Node 2 is 3.162... from the depot."""


@pytest.mark.parametrize(
    ("file", "rounding", "optimum"),
    [
        ("solomon.txt", None, 40),
        ("cvrp.vrp", None, 16),
        ("pdptw-euc-2d.vrp", None, 8.58),
        ("pdptw-euc-2d.vrp", "nearest", 8),
    ],
)
def test_a_users_file_has_its_optimum(file, rounding, optimum):
    result = solve(read_instance(FILES / file, rounding=rounding))
    assert (result.status, round(result.objective, 2)) == ("optimal", optimum)


def test_a_customer_receives_its_demand_from_the_depot():
    instance = read(SOLOMON)
    assert instance.fleet == (VehicleType(3, 50),)
    assert instance.locations[2] == Location(10, 10, -20, 0, 200, 5)
    assert instance.requests[1] == Request("2", (), (2,))


def test_the_service_time_of_the_header_is_not_the_depots():
    assert [at.service for at in read(VRPTW_TEXT).locations] == [0, 9, 9]


def test_distance_limits_the_duration_of_a_route():
    text = changed(CVRP, "CAPACITY : 10", "CAPACITY : 10\nDISTANCE : 17\nSERVICE_TIME : 1")
    assert general_optimum(read(text)) == 22
    assert general_optimum(read(changed(text, "17", "18"))) == 16


def test_the_fleet_in_a_name_is_not_a_limit_and_a_note_says_so():
    file = opened(changed(CVRP, "toy", "A-n3-k2"))
    assert file.stated.fleet[0].count is None and "--vehicles 2" in file.notes[0]


def test_a_plan_of_cvrplib_is_read():
    assert parse_plan(b"Route #1: 2 1 \nCost 16\n").routes[0].stops == (2, 1)


@pytest.mark.parametrize(
    ("text", "rounding", "distance"),
    [
        (SKEWED, "nearest", 3),
        (changed(CVRP, "2 3 4", "2 12.5 0"), "nearest", 13),
        (changed(SKEWED, "toy", "CMT1"), "none", math.sqrt(10)),
        (changed(SKEWED, "toy", "Golden_9").replace("T_TYPE", "T_FORMAT"), "none", math.sqrt(10)),
        (changed(SKEWED, "EUC_2D", "CEIL_2D"), "up", 4),
        (changed(SKEWED, "EUC_2D", "FLOOR_2D"), "down", 3),
        (changed(SKEWED, "EUC_2D", "FLOOR_2D\nSCALE : 10"), "one-decimal", 3.1),
        (VRPTW_TEXT, "one-decimal", 3.1),
        (changed(SOLOMON, "1      10          0", "1 1 3"), "one-decimal", 3.1),
        ((FILES / "pdptw-euc-2d.vrp").read_text(encoding="utf-8"), "none", math.sqrt(2)),
    ],
)
def test_the_default_rounding_is_that_of_the_set_and_a_note_names_it(text, rounding, distance):
    file = opened(text)
    assert file.stated.distances[0, 1] == pytest.approx(distance, abs=1e-12)
    assert f"(--rounding {rounding})" in file.notes[0]


def test_exact_distances_are_rounded_only_on_request():
    for text in (PDPTW_TEXT, LI_LIM_TEXT):
        assert (read(text).matrix, opened(text).notes) == (None, ())
        file = opened(text, rounding="up")
        assert not (file.stated.distances % 1).any() and "--rounding up" in file.notes[0]


@pytest.mark.parametrize(
    "text",
    [changed(CVRP, "2 3 4", "2 0.3 0.4"), changed(CVRP, "EUC_2D", "EUC_2D\nSCALE : 100")],
    ids=["tiny map", "scale"],
)
def test_a_doubtful_rounding_must_be_chosen(text):
    with pytest.raises(InputError, match="Choose with --rounding"):
        read(text)
    assert read(text, rounding="none").matrix is None


@pytest.mark.parametrize(
    "text", [PLANAR, SARTORI_TEXT, (FILES / "vroom-shipments.json").read_bytes()]
)
def test_rounding_is_refused_where_it_cannot_apply(text):
    with pytest.raises(InputError, match="so --rounding does not apply"):
        read(text, rounding="nearest")


def test_a_time_unit_changes_no_benchmark_file_and_a_note_says_so():
    file = opened(SOLOMON, time_unit="seconds")
    assert file.stated == read(SOLOMON) and "--time-unit does not change" in file.notes[-1]


def test_rounding_is_refused_beside_a_separate_matrix():
    with pytest.raises(InputError, match="gives the distances, so --rounding does not apply"):
        read_instance(
            FILES / "cvrp.vrp", rounding="up", matrix=FILES / "three-places-matrix-seconds.csv"
        )


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (CVRP, "CVRP", "OVRP", "line 2: The TYPE is 'OVRP'"),
        (CVRP, "CVRP", "VRPTW", "has no TIME_WINDOW_SECTION"),
        (CVRP, "CVRP", "PDPTW", "line 10: DEMAND_SECTION is not supported in a PDPTW"),
        (CVRP, "EUC_2D", "ATT", "line 4: The EDGE_WEIGHT_TYPE is 'ATT'"),
        (CVRP, "NAME : toy", "MAX-STOPS : 1", "line 1: MAX-STOPS is not supported"),
        (CVRP, "NAME : toy", "VEHICLES 1", "line 1: Expected 'KEY : value'"),
        (CVRP, "DEPOT_S", "RELEASE_TIME_S", "line 14: RELEASE_TIME_SECTION is not supported"),
        (CVRP, "1\n-1", "1\n2\n-1", "line 16: Node 1 must be the only depot"),
        (CVRP, "2 4\n3 5", "3 5\n2 4", "line 12: The id is 3, where 2 was expected"),
        (CVRP, "2 4\n", "2 -4\n", "line 12: The demand is -4"),
        (CVRP, "2 4\n", "2 4 1\n", r"line 12: Expected 2 values \(id, demand\)"),
        (CVRP, "1 0\n", "1 2\n", "line 11: .* depot, whose load must be 0"),
        (CVRP, "3 5\n", "", "has 2 rows, but the DIMENSION is 3"),
        (VRPTW_TEXT, "VEHICLES", "DISTANCE", "DISTANCE is not supported together with time w"),
        (VRPTW_TEXT, "DEPOT_S", "SERVICE_TIME_S", "not supported together with SERVICE_TIME"),
        (VRPTW_TEXT, "2 10 50", "2 10 soon", "line 18: The latest time is 'soon'"),
        (SOLOMON, "  3         50", "50", "line 3: .* two numbers of its fleet"),
        (SOLOMON, "NUMBER     CAPACITY", "CAPACITY NUMBER", "line 3: .* 'NUMBER CAPACITY'"),
        (SOLOMON, "  3         50", "0 50", "line 5: The number of vehicles is 0"),
        (SOLOMON, "DEMAND   READY TIME", "READY TIME DEMAND", "line 8: .* with the columns"),
        (SOLOMON, "    2      10", "7 10", "line 12: The id is 7, where 2 was expected"),
        (SOLOMON, "300          5", "300", "line 13: Expected 7 values"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_not_understood_is_refused_by_name(text, old, new, message):
    with pytest.raises(InputError, match=message):
        read(changed(text, old, new))


@pytest.mark.parametrize("name", ["a.vrp", "a.vrptw", "A.TXT"])
def test_uploads_archives_and_data_folders_take_the_suffix(name, tmp_path):
    (tmp_path / name).write_text(VRPTW_TEXT)
    folder = DataFolder(tmp_path)
    files = (
        folder.open(*folder.names).file,
        open_upload(name, VRPTW_TEXT.encode()).file,
        open_upload("set.zip", pack({name: VRPTW_TEXT.encode(), "a.sol": b"Route #1: 1"})).file,
    )
    assert [file.format.name for file in files] == ["vrplib"] * 3


def random_deliveries(rng):
    """Four customers with whole coordinates, each of which a vehicle of its own can serve."""
    customers = (
        Location(
            *rng.choices(range(20), k=2),
            -rng.randint(1, 5),
            opens,
            opens + rng.randint(30, 50),
            rng.randint(0, 9),
        )
        for opens in rng.choices(range(50), k=4)
    )
    requests = tuple(Request(str(k), (), (k,)) for k in range(1, 5))
    return Instance("t", (Location(9, 9, latest=300), *customers), requests, (VehicleType(4, 9),))


def rounded(instance, rounding):
    """Round in whole numbers, so that no floating-point error is shared with the reader."""

    def distance(a, b):
        square = (a.x - b.x) ** 2 + (a.y - b.y) ** 2
        return {
            "none": math.sqrt(square),
            "nearest": (math.isqrt(4 * square) + 1) // 2,
            "one-decimal": math.isqrt(100 * square) / 10,
            "down": math.isqrt(square),
            "up": math.isqrt(square - 1) + 1 if square else 0,
        }[rounding]

    places = instance.locations
    return replace(instance, matrix=tuple(tuple(distance(a, b) for b in places) for a in places))


def solomon_text(instance):
    rows = (
        f"{k} {at.x} {at.y} {-at.load} {at.earliest} {at.latest} {at.service}\n"
        for k, at in enumerate(instance.locations)
    )
    head = changed(SOLOMON[: SOLOMON.index("    0  ")], "3         50", "4 9")
    return head + "".join(rows)


def vrplib_text(instance, weights, kind="VRPTW"):
    def section(name, cells):
        rows = (" ".join(map(str, (k, *cells(at)))) for k, at in enumerate(instance.locations, 1))
        return [f"{name}_SECTION", *rows]

    lines = [f"TYPE: {kind}", "DIMENSION: 5", "VEHICLES: 4", "CAPACITY: 9", weights]
    if "EXPLICIT" not in weights:
        lines += section("NODE_COORD", lambda at: (at.x, at.y))
    if kind == "PDPTW":
        pairs = iter([(0, 0), (0, 3), (2, 0), (0, 5), (4, 0)])
        lines += section(
            "PICKUP_AND_DELIVERY",
            lambda at: (at.load, at.earliest, at.latest, at.service, *next(pairs)),
        )
    else:
        lines += section("DEMAND", lambda at: (-at.load,))
    if kind == "VRPTW":
        lines += section("TIME_WINDOW", lambda at: (at.earliest, at.latest))
        lines += section("SERVICE_TIME", lambda at: (at.service,))
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF"])


def as_kind(instance, kind):
    depot, *stops = instance.locations
    if kind == "CVRP":
        places = (Location(at.x, at.y, at.load) for at in instance.locations)
        return replace(instance, locations=tuple(places))
    if kind == "PDPTW":
        for k in (0, 2):
            stops[k] = replace(stops[k], load=-stops[k + 1].load)
            stops[k + 1] = replace(stops[k + 1], latest=200)
        requests = (Request("1", (1,), (2,)), Request("3", (3,), (4,)))
        return replace(instance, locations=(depot, *stops), requests=requests)
    return instance


@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("kind", ["Solomon", "CVRP", "VRPTW", "PDPTW"])
def test_a_random_instance_keeps_its_optimum_under_each_rounding(kind, rounding):
    instance = as_kind(random_deliveries(random.Random(kind + rounding)), kind)
    text = vrplib_text(instance, "EDGE_WEIGHT_TYPE: EUC_2D", kind)
    found = read(solomon_text(instance) if kind == "Solomon" else text, rounding=rounding)
    expected = rounded(instance, rounding)
    assert (found.locations, found.fleet) == (expected.locations, expected.fleet)
    assert found.distances == pytest.approx(expected.distances, abs=1e-12)
    assert general_optimum(found) == pytest.approx(general_optimum(expected))


@pytest.mark.parametrize("layout", ["FULL_MATRIX", *TRIANGLES])
def test_a_random_instance_keeps_its_optimum_in_each_layout_of_a_matrix(layout):
    instance = rounded(random_deliveries(random.Random(layout)), "nearest")
    pairs = [(i, j) for i in range(5) for j in range(5)]
    if layout.endswith("COL"):
        pairs.sort(key=lambda pair: pair[::-1])
    values = (
        str(instance.matrix[i][j])
        for i, j in pairs
        if layout == "FULL_MATRIX"
        or ("DIAG" if i == j else "LOWER" if i > j else "UPPER") in layout
    )
    weights = f"EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n"
    file = opened(vrplib_text(instance, weights + " ".join(values)))
    assert file.stated.matrix == instance.matrix and "no coordinates" in file.notes[0]
    assert general_optimum(file.stated) == pytest.approx(general_optimum(instance))

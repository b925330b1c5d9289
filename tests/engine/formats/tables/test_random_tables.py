"""A random instance has the same optimum in every layout and unit in which a table can give it."""

import math
import random
from dataclasses import replace

import pytest

from engine.formats.travel_times import parse_times, with_times
from engine.problem.instance import Instance, Location, Request, VehicleType
from tests.engine.formats.table_files import opened, read, text_of
from tests.general import general_optimum

SEEDS = range(12)
DAY = 24 * 60
MIDNIGHT_IN_UNIX_TIME = 1_896_048_000
# The end of each time's title, the value of --time-unit, a moment and a duration.
TIME_FORMS = {
    "seconds by option": ("", "seconds", lambda t: t * 60, lambda t: t * 60),
    "seconds in titles": ("_s", None, lambda t: t * 60, lambda t: t * 60),
    "seconds in cells": ("", None, lambda t: f"{t * 60} sec", lambda t: f"{t * 60}s"),
    "hours by option": ("", "hours", lambda t: t / 60, lambda t: t / 60),
    "hours in titles": (" (hours)", None, lambda t: t / 60, lambda t: t / 60),
    "Unix times": ("", "seconds", lambda t: MIDNIGHT_IN_UNIX_TIME + t * 60, lambda t: t * 60),
    "Unix milliseconds": (
        " [ms]",
        None,
        lambda t: (MIDNIGHT_IN_UNIX_TIME + t * 60) * 1000,
        lambda t: t * 60_000,
    ),
    "clock": ("", None, lambda t: f"{t % DAY // 60}:{t % 60:02}", lambda t: f"PT{t}M"),
}
ROLES = ("lat", "lon", "earliest", "latest", "service")


def random_instance(seed, opens=8 * 60):
    """Three requests in a town, whose windows, ride limits and capacity often bind."""
    rng = random.Random(seed)

    def place(load, start, width=40):
        x, y = (round(centre + rng.uniform(-0.03, 0.03), 4) for centre in (16.37, 48.2))
        return Location(x, y, load, start, start + width, rng.randint(1, 6))

    locations = [replace(place(0, opens, 360), service=0)]
    requests = []
    for name in "ABC":
        loads = [50 * rng.randint(2, 9) for _ in range(rng.choice([1, 1, 2]))]
        start = opens + 10 * rng.randint(2, 12)
        first = len(locations)
        locations += [*(place(load, start) for load in loads), place(-sum(loads), start + 20, 60)]
        pickups = tuple(range(first, first + len(loads)))
        requests.append(Request(name, pickups, (len(locations) - 1,), rng.choice([None, 50])))
    fleet = (VehicleType(3, 900),)
    return Instance("t", tuple(locations), tuple(requests), fleet, geographic=True)


def written(instance, form, by_order):
    """The text of a table with loads in tonnes and the capacity in kilograms."""
    suffix, _, moment, duration = TIME_FORMS[form]

    def cells(at):
        return [at.y, at.x, moment(at.earliest), moment(at.latest), duration(at.service)]

    def titles(prefix):
        return [prefix + role + ("" if role in ("lat", "lon") else suffix) for role in ROLES]

    places = instance.locations
    shared = ["weight (t)", f"ride_limit{suffix}", "vehicles", "capacity_kg"]
    if by_order:
        rows = [["order", *titles("pickup_"), *titles("dropoff_"), *shared]]
        rows.append(["depot", *cells(places[0]), *[""] * 7, 3, 900])
    else:
        rows = [["request", "type", *titles(""), *shared]]
        rows.append(["", "depot", *cells(places[0]), "", "", 3, 900])
    for request in instance.requests:
        limit = duration(request.ride_limit) if request.ride_limit else ""
        for stop in request.pickups if by_order else request.stops:
            ends = [instance.role(stop), *cells(places[stop])]
            if by_order:
                ends = [*cells(places[stop]), *cells(places[request.deliveries[0]])]
            rows.append([request.name, *ends, abs(places[stop].load) / 1000, limit, "", ""])
    return text_of(rows)


def values(instance):
    rows = [(at.x, at.y, at.load, at.earliest, at.latest, at.service) for at in instance.locations]
    return [value for row in rows for value in row] + [r.ride_limit for r in instance.requests]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.mostly_slow(one_in=6)
def test_every_layout_and_unit_gives_the_same_instance_and_optimum(seed):
    instance = random_instance(seed, opens=(8 * 60, 22 * 60 + 30)[seed % 2])
    optimum = general_optimum(instance)
    assert optimum is not None
    for number, (form, (_, unit, *_)) in enumerate(TIME_FORMS.items()):
        for by_order in (False, True):
            copy = read(written(instance, form, by_order), time_unit=unit)
            assert values(copy) == pytest.approx(values(instance)), form
            if (number + by_order + seed) % 4 == 0:
                assert general_optimum(copy) == pytest.approx(optimum), form


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.mostly_slow(one_in=6)
def test_an_end_gives_the_same_optimum_in_both_layouts(seed):
    instance = random_instance(seed)
    end = Location(16.3 + seed / 100, 48.25, earliest=9 * 60, latest=13 * 60)
    fleet = (replace(instance.fleet[0], end=len(instance.locations)),)
    meant = replace(instance, locations=(*instance.locations, end), fleet=fleet)
    cells = f"{end.y},{end.x},9:00,13:00,"
    row = f"end,,,,,,{cells},,,," if seed % 2 else f",end,{cells},,,,"
    copy = read(written(instance, "clock", by_order=seed % 2) + row)
    assert general_optimum(copy) == pytest.approx(general_optimum(meant))
    assert general_optimum(meant) != pytest.approx(general_optimum(instance))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.mostly_slow(one_in=6)
def test_a_night_without_depot_hours_is_read_as_meant(seed):
    instance = random_instance(seed, opens=22 * 60 + 30)
    text = written(instance, "clock", by_order=seed % 2).replace("22:30,4:30", ",", 1)
    always_open = replace(instance.locations[0], earliest=0, latest=math.inf)
    meant = replace(instance, locations=(always_open, *instance.locations[1:]))
    # If all windows are after midnight, they are read a day earlier, which changes no cost.
    assert general_optimum(read(text)) == pytest.approx(general_optimum(meant))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.mostly_slow(one_in=6)
def test_one_end_only_has_the_same_optimum_with_coordinates_or_a_matrix(seed):
    rng = random.Random(seed)
    side, sign = (("pickup", 1), ("delivery", -1))[seed % 2]
    stops = [(rng.randint(-9, 9), rng.randint(-9, 9), rng.randint(1, 6)) for _ in range(4)]
    instance = Instance(
        "t",
        (Location(0, 0), *(Location(x, y, sign * load) for x, y, load in stops)),
        tuple(Request(str(k), *((k,), ())[::sign]) for k in range(1, 5)),
        (VehicleType(capacity=10),),
    )
    orders = text_of([[f"{side}_x", f"{side}_y", "qty", "capacity"], *([*s, 10] for s in stops)])
    rows = [["type", "qty", "capacity"], ["depot", "", 10], *([side, s[2], ""] for s in stops)]
    matrix = parse_times(text_of(instance.distances.tolist()).encode(), "m.csv")
    for copy in (read(orders, depot=(0, 0)), with_times(opened(text_of(rows)), matrix).instance()):
        assert general_optimum(copy) == pytest.approx(general_optimum(instance))

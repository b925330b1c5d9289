"""Units are converted where a table states them, and refused where it only suggests them."""

import math

import pytest

from engine.formats.convert import convert
from engine.formats.tables.table_error import TableError
from engine.problem.units import clock_time
from tests.engine.formats.table_files import opened, read


def table(titles, depot, *stops, axes="lat,lon"):
    """One request whose last stop is its delivery. Missing cells are empty."""
    types = [",depot", *["A,pickup"] * (len(stops) - 1), "A,delivery"]
    rows = [
        f"{row_type},48.2{k},16.3,{cells}" + "," * (titles.count(",") - cells.count(","))
        for k, (row_type, cells) in enumerate(zip(types, [depot, *stops], strict=True))
    ]
    return "\n".join([f"request,type,{axes},{titles}", *rows])


@pytest.mark.parametrize(
    ("title", "cell", "minutes"),
    [
        ("Service (in seconds)", "90", 1.5),
        ("serviceTimeSec", "90", 1.5),
        ("service_time_hours", "0.1", 6),
        ("service [mm:ss]", "5:30", 5.5),
        ("service (h:mm)", "0:05", 5),
        ("service (h)", "5:00", 300),
        ("service_min", "300", 300),
        ("service (s)", "5 min", 5),
        ("service", "90s", 1.5),
        ("service", "1.5 h", 90),
        ("service", "1 h 5 min", 65),
        ("service", "PT2M30S", 2.5),
    ],
)
def test_a_duration_is_converted(title, cell, minutes):
    assert read(table(title, "", cell, "")).locations[1].service == minutes


@pytest.mark.parametrize(
    ("titles", "cells", "cause"),
    [
        ("earliest,latest", "3600,7200", "looks like seconds"),
        ("earliest,latest", "8,17.5", "look like hours"),
        ("earliest,latest", "0.375,0.5", "look like hours"),
        ("earliest,latest", "47514.375,47514.5", "a spreadsheet stores for a date"),
        ("earliest,latest", "830,1700", "look like clock times"),
        ("earliest,latest", "1896080400,1896084000", "Unix time"),
        ("earliest,service", "8:00,300", "looks like seconds"),
        ("earliest,service", "8:00,0.25", "looks like hours"),
        ("earliest,ride_limit", "8:00,1800", "looks like seconds"),
        ("earliest (s),service", "28800,60", "has no unit of time"),
    ],
)
def test_a_number_that_only_looks_like_another_unit_is_refused(titles, cells, cause):
    with pytest.raises(TableError, match=f"row 3: .*{cause}") as refusal:
        read(text := table(titles, "", cells, ""))
    assert "--time-unit seconds|minutes|hours" in refusal.value.advice
    instance = read(text, time_unit="minutes")
    assert read(convert(instance, "csv").content).locations == instance.locations


def test_a_service_time_with_a_colon_in_a_column_of_minutes_is_refused():
    with pytest.raises(TableError, match="1:30, which could be hours or minutes"):
        read(table("service (min)", "", "1:30", ""))


def test_one_time_that_is_no_clock_time_shows_that_hours_are_decimal():
    at = read(table("earliest (h),latest (h)", "", "8.3,8.75", "")).locations[1]
    assert (at.earliest, at.latest) == (498, 525)


@pytest.mark.parametrize("cells", ["540,1020", "0,99999", "60,1e9", "1500,4320", "5,45"])
def test_plausible_minutes_stay_minutes(cells):
    at = read(table("earliest,latest", "", cells, "")).locations[1]
    assert [at.earliest, at.latest] == [float(cell) for cell in cells.split(",")]


def test_a_plane_without_clock_times_has_no_unit_to_doubt():
    instance = read(table("earliest,latest,service", "", "28800,64800,300", "", axes="x,y"))
    assert (instance.locations[1].service, instance.has_clock) == (300, False)


@pytest.mark.parametrize(
    ("cells", "unit", "cause"),
    [
        ("8,17,5", "hours", "5 in the column 'service' does not look like hours"),
        ("28800,64800,5", "seconds", "5 in the column 'service' does not look like seconds"),
        ("480,1020,300", "seconds", "1020 in the column 'latest' does not look like seconds"),
        ("8.30,17,", "hours", "could be 8:30 or a decimal"),
    ],
)
def test_the_option_is_not_applied_to_a_column_that_it_does_not_fit(cells, unit, cause):
    with pytest.raises(TableError, match=cause):
        read(table("earliest,latest,service", "", cells, ""), time_unit=unit)


def test_unix_times_count_from_their_first_day_and_do_not_mix_with_local_times():
    text = table("earliest (unix),latest (unix)", "", "1896080400,1896084000", "0,")
    file = opened(text)
    assert [(at.earliest, at.latest) for at in file.stated.locations[1:]] == [
        (540, 600),
        (0, math.inf),
    ]
    assert "2030-01-31" in file.notes[0]
    with pytest.raises(TableError, match="row 2: This window is not in Unix times"):
        read(table("earliest (unix),latest (unix)", "8:00,18:00", "1896080400,1896084000", ""))


@pytest.mark.parametrize(
    ("axes", "titles", "cells", "unit", "speed"),
    [
        ("lat,lon", "speed (mph)", "25", None, 40.2336),
        ("lat,lon", "speed", "10 m/s", None, 36),
        ("x,y", "speed (km/h),latest", "30,18:00", None, 0.5),
        ("x (m),y (m)", "speed_kmh,latest", "30,18:00", None, 500),
        ("x,y", "speed,latest", "10,64800", "seconds", 600),
    ],
)
def test_a_speed_is_converted(axes, titles, cells, unit, speed):
    assert read(table(titles, cells, "", "", axes=axes), time_unit=unit).speed == speed


@pytest.mark.parametrize(
    ("titles", "capacity", "load", "expected"),
    [
        ("capacity (t),weight_kg", "1.1", "1100", (1.1, 1.1)),
        ("capacity,load", "1000 kg", "1.1t", (1000, 1100)),
        ("capacity [m³],volume (l)", "2", "500", (2, 0.5)),
        ("capacity_kg,load (lbs)", "100", "100", (100, 45.359237)),
        ("capacity,load (kg)", "1000", "600", (1000, 600)),
    ],
)
def test_loads_are_converted_to_the_unit_of_the_capacity(titles, capacity, load, expected):
    instance = read(table(titles, capacity, f",{load}", ""))
    assert (instance.fleet[0].capacity, instance.locations[1].load) == expected


@pytest.mark.parametrize(
    ("titles", "capacity", "load", "cause"),
    [
        ("capacity (m3),load (kg)", "9", "5", "cannot be converted"),
        ("capacity (pallets),weight", "9", "5", "cannot be converted"),
        ("capacity (kg),load (tons)", "900", "0.5", "cannot be converted"),
        ("capacity,load (t)", "1000", "0.6", "1000 in the column 'capacity' has no unit"),
        ("capacity,load (kg)", "3.5", "600", "3.5 in the column 'capacity' has no unit"),
    ],
)
def test_loads_that_may_not_share_the_unit_of_the_capacity_are_refused(
    titles, capacity, load, cause
):
    with pytest.raises(TableError, match=cause):
        read(table(titles, capacity, f",{load}", ""))


def night(windows):
    return table("earliest,latest", *(window.replace("-", ",") for window in windows.split()))


@pytest.mark.parametrize(
    ("windows", "expected"),
    [
        ("20:00-4:00 23:30-0:30 1:00-2:00", "20:00-28:00 23:30-24:30 25:00-26:00"),
        ("20:00-28:00 18:00- -6:00", "20:00-28:00 18:00- -30:00"),
        ("20:00-28:00 0:00-22:00 0:00-27:00", "20:00-28:00 -22:00 -27:00"),
        ("20:00-28:00 10:00-1:00 0:00-0:40", "20:00-28:00 10:00-25:00 24:00-24:40"),
        ("16:00-0:00 22:00-0:00 -", "16:00-24:00 22:00-24:00 -"),
        ("- 23:30-23:50 0:05-0:40", "- 23:30-23:50 24:05-24:40"),
        ("- 22:00-2:00 3:00-", "- 22:00-26:00 27:00-"),
        ("20:00- - -1:00", "20:00- - -25:00"),
        ("-4:00 21:00- -", "-28:00 21:00- -"),
        ("- 9:00-10:00 16:00-17:00 23:30-0:30", "- 9:00-10:00 16:00-17:00 23:30-24:30"),
        ("- 5:00-6:00 19:00-20:00", "- 5:00-6:00 19:00-20:00"),
        ("0:00-24:00 2:00-3:00 22:00-23:00", "-24:00 2:00-3:00 22:00-23:00"),
        ("8:00-56:00 2:00- -50:00", "8:00-56:00 2:00- -50:00"),
    ],
)
def test_the_times_of_a_night_are_on_the_next_day(windows, expected):
    instance = read(night(windows))
    ends = ((at.earliest, at.latest) for at in instance.locations)
    texts = ("-".join(clock_time(t) if 0 < t < math.inf else "" for t in each) for each in ends)
    assert " ".join(texts) == expected
    assert read(convert(instance, "csv").content) == instance


@pytest.mark.parametrize(
    ("windows", "cause"),
    [
        ("- 2:00- 21:00-22:00", "row 3: .* may pass midnight"),
        ("20:00- 2:00- -", "row 3: .* may pass midnight"),
        ("20:00-4:00 0:00- -", "row 3: .* could be before it or on the next day"),
        ("20:00-4:00 0:00-23:59 -", "row 3: .* could end at midnight or mean any time"),
        ("- 17:00-9:00 -", "row 3: The window ends at 9:00"),
        ("20:00-4:00 23:00-22:00 -", "row 3: The window ends at 22:00"),
    ],
)
def test_a_time_that_could_be_on_either_day_is_refused(windows, cause):
    with pytest.raises(TableError, match=cause):
        read(night(windows))

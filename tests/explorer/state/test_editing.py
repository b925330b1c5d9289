from dataclasses import replace

import pandas as pd
import pytest

from engine import InputError, Request, SoftWindows
from explorer.state.editing import instance_from_tables, tables_of
from explorer.state.sources import open_edited, open_sample
from sample_data import SAMPLES
from tests.engine.formats.table_files import ON_EARTH, read
from tests.general import CASES, general_instance
from tests.tiny import tiny_instance

INSTANCE = open_sample("two-depots").file.instance()


def with_rows(table, *rows):
    return pd.concat([table, pd.DataFrame(rows)], ignore_index=True)


@pytest.mark.slow
def test_untouched_tables_give_the_same_instance():
    samples = (open_sample(name).file.instance() for name in SAMPLES)
    for instance in (
        *samples,
        *(general_instance(*c) for c in CASES),
        *map(tiny_instance, range(20)),
    ):
        assert instance_from_tables(instance, tables_of(instance)) == instance


def test_new_rows_make_a_depot_a_request_and_a_vehicle_type():
    tables, new = tables_of(INSTANCE), len(INSTANCE.locations)
    stops = with_rows(
        tables.stops,
        {"Type": "depot", "x": 1, "y": 2},
        {},
        {"Request": " Z ", "Type": "pickup", "x": 3, "y": 4, "Load": 2},
        {"Request": "Z", "Type": "delivery", "x": 5, "y": 6},
    )
    requests = with_rows(tables.requests, {"Request": "Z", "Only from depot": new})
    fleet = with_rows(tables.fleet, {"Name": "Bike", "Depots": f"{new}; 0", "Speed": 0.5})
    tables.objective.loc[4, "Value"] = 3
    instance = instance_from_tables(
        INSTANCE, tables._replace(stops=stops, requests=requests, fleet=fleet)
    )
    assert instance.requests[-1] == Request("Z", (new + 1,), (new + 2,), depot=new)
    assert instance.locations[new + 2].load == -2
    assert [v.depots for v in instance.fleet] == [(0, 1, new), (new, 0)]
    assert instance.soft_windows == SoftWindows(late_penalty=3)
    assert open_edited(instance).file.instance().requests == instance.requests


def test_deleting_a_request_renumbers_nothing():
    tables = tables_of(INSTANCE)
    kept = tables.stops[tables.stops["Request"].fillna("") != "A"]
    assert (
        instance_from_tables(INSTANCE, tables._replace(stops=kept)).requests
        == INSTANCE.requests[1:]
    )


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "message"),
    [
        ("stops", 3, "x", None, "Stop 3: The column x is empty"),
        ("stops", 3, "Request", "", "Stop 3: The column Request is empty"),
        ("stops", 3, "Latest", 1, "window of stop 3 ends at 1, before it starts"),
        ("stops", 3, "Load", 99, "Request A picks up"),
        ("stops", 0, "Load", 1, "Stop 0: A depot has neither"),
        ("requests", 0, "Only from depot", 3, "location 3, where no vehicle is based"),
        ("requests", 1, "Request", "A", "Row 2 of the requests: request 'A' is there twice"),
        ("fleet", 0, "Depots", "0, 7", "Row 1 of the fleet: '7' is not a depot"),
        ("fleet", 0, "Depots", "0", "No vehicle may be based at depot 1"),
        ("fleet", 0, "Count", 1.5, "Row 1 of the fleet: Count is 1.5"),
        ("objective", 1, "Value", -1, "weight of time is -1"),
    ],
)
def test_a_mistake_names_its_row(table, row, column, value, message):
    tables = tables_of(INSTANCE)
    getattr(tables, table).loc[row, column] = value
    with pytest.raises(InputError, match=message):
        instance_from_tables(INSTANCE, tables)


def test_a_geographic_instance_is_edited_in_degrees_and_clock_times():
    instance = replace(read(ON_EARTH), speed=20)
    tables = tables_of(instance)
    assert tables.stops.loc[3, ["Lat", "Latest"]].tolist() == [52.51, "14:15"]
    tables.stops.loc[3, "Latest"] = "3:30 PM"
    changed = instance_from_tables(instance, tables)
    assert (changed.locations[3].latest, changed.geographic, changed.speed) == (930, True, 20)
    tables.stops.loc[3, "Latest"] = "15"
    with pytest.raises(InputError, match=r"Stop 3: .* among clock times"):
        instance_from_tables(instance, tables)

"""Every format either gives back the instance that was written in it, or refuses to write it."""

import io
from dataclasses import replace

import openpyxl
import pytest

from engine import InputError, UnsupportedError, read_instance
from engine.formats.convert import convert, formats_for
from engine.formats.registry import FORMATS, TABLE_FORMATS
from engine.problem.instance import VehicleType
from sample_data import SAMPLES
from tests.engine.formats import small_files
from tests.engine.formats.table_files import ON_EARTH, PLANAR, format_cases, read
from tests.general import CASES, general_instance
from tests.tiny import LIMITED, tiny_instance

OWN_FILES = {
    "mpdptw": small_files.MPDPTW_TEXT,
    "li-lim": small_files.LI_LIM_TEXT,
    "cordeau": small_files.CORDEAU_TEXT,
    "pdptw": small_files.PDPTW_TEXT,
    "sartori-buriol": small_files.SARTORI_TEXT,
}
HOSTILE = ['=HYPERLINK("a")', "'+1", 'Zoë; "Łódź", 東京', "<b>@all</b>"]


def awkward():
    """With every column of a table, names that look like formulas, and all 17 digits."""
    instance = read(ON_EARTH)
    places = tuple(
        replace(at, name=name, x=at.x + 1 / 3, service=0.1 + 0.2)
        for at, name in zip(instance.locations, HOSTILE, strict=True)
    )
    requests = (replace(instance.requests[0], name="-1", ride_limit=90),)
    fleet = (VehicleType(2, 7.125, 30, max_duration=400),)
    return replace(instance, locations=places, requests=requests, fleet=fleet, speed=25)


@pytest.mark.parametrize("name", format_cases(FORMATS))
def test_every_format_round_trips(name):
    instance = read(OWN_FILES[name]) if name in OWN_FILES else awkward()
    content, notes = convert(instance, name)
    assert read(content) == instance
    assert len(notes) == (name == "mpdptw")


def test_whatever_a_table_takes_it_gives_back():
    instances = [
        *map(tiny_instance, range(LIMITED - 20, LIMITED + 20)),
        *(general_instance(*c) for c in CASES),
    ]
    taken = 0
    for instance in (each for each in instances if FORMATS["csv"] in formats_for(each)):
        try:
            content, _ = convert(instance, "csv")
        except UnsupportedError as error:
            assert str(error).startswith("A table")
        else:
            assert read(content).locations == instance.locations
            taken += 1
    assert taken > 25


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_can_be_written_as_json_and_no_table_changes_it(name):
    instance = read_instance(SAMPLES[name].path, capacity="file")
    assert replace(read(convert(instance, "json").content), name=instance.name) == instance
    if FORMATS["csv"] in formats_for(instance) and len(instance.depots) == 1:
        assert replace(read(convert(instance, "csv").content), name=instance.name) == instance


def test_a_workbook_holds_the_matrix_that_a_csv_file_cannot():
    instance = read(small_files.SARTORI_TEXT)
    assert read(convert(instance, "xlsx").content) == instance
    with pytest.raises(UnsupportedError, match="a travel matrix, which the CSV format"):
        convert(instance, "csv")


@pytest.mark.parametrize("entry", TABLE_FORMATS[2:], ids=lambda entry: entry.name)
def test_a_map_format_needs_latitudes_and_longitudes(entry):
    with pytest.raises(InputError, match="needs latitudes and longitudes"):
        convert(read(PLANAR), entry.name)


def test_what_is_left_out_is_reported():
    assert convert(read(PLANAR), "mpdptw").notes == (
        "The MPDPTW format does not keep the names of the stops and requests.",
        "The MPDPTW format needs a fleet size, so it has 1, which never binds.",
        "The MPDPTW format needs a capacity, so it has 3.5, which never binds.",
    )


def test_no_name_becomes_a_formula_in_a_spreadsheet():
    assert b"'=HYPERLINK" in convert(awkward(), "csv").content
    sheet = openpyxl.load_workbook(io.BytesIO(convert(awkward(), "xlsx").content)).active
    assert [(cell.value, cell.data_type) for cell in sheet["C"][1:]] == [(n, "s") for n in HOSTILE]

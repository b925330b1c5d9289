"""A refused file is read with choices made in the app, as the command reads it with options."""

from pathlib import Path

import pytest

from engine import InputError, Settings
from engine.formats.archives import pack
from engine.formats.instances import open_instance
from engine.formats.read_options import ReadOptions
from engine.studies.study_file import parse_study
from explorer.jobs.limits import ServerLimits, VisitorLimits
from explorer.jobs.pool import WorkerPool
from explorer.state.address import read_address
from explorer.state.pending_upload import PendingUpload
from explorer.state.reading import RawFile, UnclearFileError
from explorer.state.sources import DataFolder, open_sample, open_upload, with_uploaded_times
from explorer.state.studies import _study_text
from explorer.state.upload_store import BrowserUploads
from explorer.state.workspace import Workspace
from tests.engine.formats.table_files import PLANAR, rows_of, workbook

FILES = Path(__file__).parents[2] / "engine" / "formats" / "user_files"
NO_LIMITS = VisitorLimits()
UNKNOWN_TITLES = "Nr,Aa,Bb,Cc,Dd\nA,1,0,5,0\nB,2,0,7,0\n"
ROLES = {"Aa": "pickup_x", "Bb": "pickup_y", "Cc": "delivery_x", "Dd": "delivery_y"}


def raw(name):
    return RawFile(name, (FILES / name).read_bytes())


def refusal(read, *arguments):
    with pytest.raises(UnclearFileError) as refused:
        read(*arguments)
    return refused.value


def pending_of(name, content=None, limits=NO_LIMITS):
    error = refusal(open_upload, name, content or raw(name).content)
    return PendingUpload.refused(error, limits)


def with_roles(pending):
    for title, role in ROLES.items():
        assert pending.source is None
        pending = pending.with_role(title, role)
    return pending


@pytest.fixture
def workspace():
    pool = WorkerPool(ServerLimits(searches=1, workers=2), "tests.explorer.jobs.scripted_worker")
    yield Workspace(pool, *read_address({"sample": "tiny"}, DataFolder(None)))
    pool.close()


@pytest.mark.parametrize(
    ("name", "control", "choose", "options", "matrix"),
    [
        (
            "seconds-of-day.csv",
            "Time unit",
            lambda pending: pending.with_options(time_unit="seconds"),
            ReadOptions(time_unit="seconds"),
            None,
        ),
        (
            "row-per-order.csv",
            "Depot",
            lambda pending: pending.with_depot(" 48.2, 16.37"),
            ReadOptions(depot=(48.2, 16.37)),
            None,
        ),
        (
            "no-coordinates.csv",
            "Travel times",
            lambda pending: pending.with_matrix(raw("no-coordinates-matrix.csv")),
            ReadOptions(),
            "no-coordinates-matrix.csv",
        ),
    ],
)
def test_the_refusal_names_the_control_that_gives_the_instance_of_the_command(
    name, control, choose, options, matrix
):
    pending = pending_of(name)
    assert f'"{control}"' in pending.refusal
    assert "--" not in pending.refusal
    source = choose(pending).source
    assert source.file == open_instance(FILES / name, options, matrix and FILES / matrix)
    assert source.flags == options.flags + (("--matrix", matrix) if matrix else ())


def test_a_matrix_in_seconds_waits_for_its_unit_and_can_be_removed():
    stops, matrix = raw("three-places.csv"), raw("three-places-matrix-seconds.csv")
    plain = open_upload(stops.name, stops.content)
    error = refusal(with_uploaded_times, plain, matrix.name, matrix.content)
    pending = PendingUpload.refused(error, NO_LIMITS)
    assert 'the time unit "seconds"' in pending.refusal
    assert pending.preview == plain.file.preview
    source = pending.with_options(time_unit="seconds").source
    assert source.file.stated.matrix[0][1] == pytest.approx(270.4 / 60)
    assert source.flags == ("--time-unit", "seconds", "--matrix", matrix.name)
    assert pending.with_matrix(None).source == plain


def test_a_sample_takes_a_matrix_and_keeps_its_name_in_the_command():
    sample = open_sample("tiny")
    size = range(len(sample.file.stated.locations))
    text = "\n".join(",".join(str(abs(i - j)) for j in size) for i in size)
    source = with_uploaded_times(sample, "t.csv", text.encode())
    assert (source.kind, source.name, source.argument) == ("upload", "tiny + t.csv", "tiny")
    assert source.file.stated.matrix[1][4] == 3


def test_no_refusal_loses_a_choice():
    pending = with_roles(pending_of("a.csv", UNKNOWN_TITLES.encode())).with_depot("here")
    assert (pending.depot_text, pending.source) == ("here", None)
    assert "The depot is 'here'" in pending.refusal
    pending = pending.with_depot("-1, 0").with_matrix(RawFile("m.csv", b"0,1\n1,0"))
    assert "m.csv" in pending.refusal
    assert pending.roles.items() >= ROLES.items()
    stated = pending.with_matrix(None).source.file.stated
    assert sorted(place.x for place in stated.locations) == [-1, 1, 2, 5, 7]


def test_a_role_moves_to_another_column_but_many_columns_can_be_ignored():
    pending = with_roles(pending_of("a.csv", UNKNOWN_TITLES.encode()))
    pending = pending.with_role("Nr", "pickup_x")
    assert (pending.roles["Nr"], pending.roles["Aa"]) == ("pickup_x", None)
    pending = pending.with_role("Nr", "ignore").with_role("Aa", "ignore")
    assert (pending.roles["Nr"], pending.roles["Aa"]) == ("ignore", "ignore")


def test_a_role_stays_with_its_column_when_the_encoding_changes_the_title():
    content = UNKNOWN_TITLES.replace("Nr", "Größe").replace("\nA", "\n3").replace("\nB", "\n4")
    pending = with_roles(pending_of("a.csv", content.encode("cp1252"))).with_depot("0,0")
    pending = pending.with_role("Größe", "load").with_encoding("utf-8")
    assert "not valid UTF-8" in pending.refusal
    pending = pending.with_encoding("cp1251")
    assert pending.roles["Größe".encode("cp1252").decode("cp1251")] == "load"
    assert pending.source.file.stated.total_load == 7


def test_a_benchmark_file_is_reopened_with_another_rounding():
    source = open_upload("a.vrp", raw("pdptw-euc-2d.vrp").content)
    pending = PendingUpload.reopened(source, NO_LIMITS)
    assert source.can_be_reopened
    assert pending.takes_rounding
    rounded = pending.with_options(rounding="up").source
    assert (rounded.file.stated.distances[0, 1], rounded.flags) == (2, ("--rounding", "up"))


def test_a_workbook_with_a_sheet_of_vehicles_offers_its_sheets():
    content = workbook(Stops=rows_of(PLANAR), Vans=[["name", "capacity"], ["Van", 10]])
    pending = pending_of("a.xlsx", content)
    assert pending.sheets == ("Stops", "Vans")
    assert 'the list "Sheet"' in pending.refusal
    assert pending.with_options(part="Stops").source.flags == ("--part", "Stops")


def test_a_mistake_that_no_option_settles_is_only_refused():
    with pytest.raises(InputError, match="line 3") as refused:
        open_upload("a.txt", b"1 10\n0 0 0 0 0 100 0 -1 -1\n1 3 0 1 0 noon 0 0 0\n")
    assert not isinstance(refused.value, UnclearFileError)


def test_a_member_of_an_archive_keeps_its_part_and_its_content_counts_once():
    uploads = BrowserUploads()
    content = pack({name: raw("row-per-order.csv").content for name in ("a.csv", "b.csv")})
    uploads.pending = PendingUpload.refused(refusal(uploads.read, "all.zip", content), NO_LIMITS)
    assert uploads.size == len(content)
    source = uploads.pending.with_depot("48.2,16.37").source
    assert source.flags == ("--part", "a.csv", "--depot", "48.2,16.37")


def test_the_limits_of_a_visitor_hold_for_the_pending_file():
    pending = pending_of("row-per-order.csv", limits=VisitorLimits(stops=3))
    pending = pending.with_depot("48.2,16.37")
    assert pending.source is None
    assert "more than 3 stops" in pending.refusal
    uploads = BrowserUploads(pending=pending.with_matrix(RawFile("m.csv", b"0" * 5000)))
    assert uploads.size == 5000 + len(raw("row-per-order.csv").content)


def test_a_file_of_the_data_folder_and_its_options_reach_a_study(tmp_path):
    (tmp_path / "week").mkdir()
    (tmp_path / "week" / "a.csv").write_text(UNKNOWN_TITLES)
    folder = DataFolder(tmp_path)
    [notice] = read_address({"file": "week/a.csv"}, folder)[1]
    assert "Choose it in the list of instances" in notice
    pending = PendingUpload.refused(refusal(folder.open, "week/a.csv"), NO_LIMITS)
    source = with_roles(pending).with_depot("0,0").with_options(time_unit="hours").source
    assert (source.kind, source.argument) == ("upload", "week/a.csv")
    study = parse_study(_study_text([Settings()], [source], 1).encode(), "study.toml")
    assert ReadOptions.of(study.instances[0].options) == source.reading.options


def test_the_instance_changes_only_when_a_readable_file_is_accepted(workspace):
    error = refusal(open_upload, "a.csv", raw("row-per-order.csv").content)
    workspace.ask_how_to_read(error)
    workspace.finish_reading()
    assert workspace.uploads.pending.reading == error.reading
    workspace.cancel_reading()
    assert (workspace.uploads.size, workspace.choices.source.name) == (0, "tiny")
    assert "a.csv was not opened" in workspace.notices[0]

    workspace.ask_how_to_read(error)
    workspace.uploads.pending = workspace.uploads.pending.with_depot("48.2,16.37")
    workspace.finish_reading()
    assert (workspace.uploads.pending, workspace.uploads.names) == (None, ["a.csv"])
    workspace.change_options(vehicles=1)
    workspace.reopen_reading()
    assert workspace.uploads.pending.depot_text == "48.2, 16.37"
    workspace.finish_reading()
    assert workspace.choices.options.vehicles == 1

    workspace.reopen_reading()
    workspace.uploads.pending = workspace.uploads.pending.with_role("weight", "ignore")
    assert workspace.choices.instance.total_load == 5
    workspace.finish_reading()
    assert workspace.uploads.open("a.csv").file.stated.total_load == 0
    assert workspace.choices.instance.total_load == 0

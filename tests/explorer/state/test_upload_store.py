import pytest

from engine import InputError
from engine.formats.archives import pack
from explorer.jobs.limits import SHARED, VisitorLimits
from explorer.repeat import solve_command
from explorer.state import upload_store
from explorer.state.choices import Choices
from explorer.state.sources import open_upload, stored_bytes, with_uploaded_times
from explorer.state.upload_store import BrowserUploads, UploadStore
from tests.engine.formats.table_files import ON_EARTH, PLANAR


def upload(name):
    return open_upload(name, PLANAR.encode())


def test_uploads_are_found_only_with_their_own_key():
    store, limits = UploadStore(), VisitorLimits()
    (mine := store.of(None, limits)).keep(upload("a.csv"))
    assert store.of(mine.key, limits).open("a.csv").name == "a.csv"
    for key in (None, "", "0" * 32, mine.key.upper(), mine.key[:-1]):
        with pytest.raises(InputError, match="upload it again"):
            store.of(key, limits).open("a.csv")


def test_a_browser_that_arrives_in_two_ways_has_the_limits_of_each():
    store = UploadStore()
    (direct := store.of(None, VisitorLimits())).keep(upload("a.csv"))
    proxied = store.of(direct.key, SHARED)
    assert (proxied.visitor_limits, proxied.names) == (SHARED, [])
    assert store.of(direct.key, VisitorLimits()) is direct


def test_the_oldest_uploads_and_browsers_are_evicted(monkeypatch):
    size = stored_bytes([upload("a")])
    monkeypatch.setattr(upload_store, "MAX_TOTAL_BYTES", 3 * size)
    store, limits = UploadStore(), VisitorLimits(upload_bytes=2 * size)
    first, second = store.of(None, limits), store.of(None, limits)
    for uploads in (first, second):
        for name in "abc":
            uploads.keep(upload(name))
        store.touch(uploads)
    assert store.of(second.key, limits).names == ["b", "c"]
    assert store.of(first.key, limits).names == []


def test_an_archive_offers_every_member_and_its_command_names_the_one_in_use():
    uploads = BrowserUploads()
    members = {"0.txt": b"junk", "a.csv": PLANAR.encode(), "b.csv": ON_EARTH.encode()}
    assert uploads.read("all.zip", pack(members)).name == "all.zip/a.csv"
    assert uploads.names == [f"all.zip/{member}" for member in members]
    source = uploads.open("all.zip/b.csv")
    for name in ("old.csv", "new.csv"):
        source = with_uploaded_times(source, name, b"0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0")
    choices = Choices(source)
    command = solve_command(source.argument, choices.options, choices.settings, source.flags)
    assert command.startswith("mpdptw solve all.zip --part b.csv --matrix new.csv --method")
    assert source.name == "all.zip/b.csv + new.csv"


def test_a_link_to_a_member_of_an_archive_keeps_to_the_limit_on_stops():
    uploads = BrowserUploads(VisitorLimits(stops=2))
    uploads.read("all.zip", pack({"a.csv": PLANAR.encode(), "b.csv": PLANAR.encode()}))
    with pytest.raises(InputError, match="more than 2 stops"):
        uploads.open("all.zip/b.csv")

import pytest

from engine import InputError
from engine.formats.archives import pack
from explorer.jobs.limits import Caps
from explorer.repeat import solve_command
from explorer.state import lockers as locking
from explorer.state.choices import Choices
from explorer.state.lockers import Locker, Lockers
from explorer.state.sources import open_upload, with_uploaded_times
from tests.engine.formats.table_files import ON_EARTH, PLANAR


def upload(name):
    return open_upload(name, PLANAR.encode())


def test_a_locker_opens_to_its_own_key_alone():
    lockers = Lockers(Caps())
    (mine := lockers.of(None)).keep(upload("a.csv"))
    assert lockers.of(mine.key).open("a.csv").name == "a.csv"
    for key in (None, "", "0" * 32, mine.key.upper(), mine.key[:-1]):
        with pytest.raises(InputError, match="upload it again"):
            lockers.of(key).open("a.csv")


def test_the_oldest_uploads_and_lockers_give_way(monkeypatch):
    size = upload("a").size
    monkeypatch.setattr(locking, "KEPT_BYTES", 3 * size)
    lockers = Lockers(Caps(upload_bytes=2 * size))
    first, second = lockers.of(None), lockers.of(None)
    for locker in (first, second):
        for name in "abc":
            locker.keep(upload(name))
        lockers.touch(locker)
    assert lockers.of(second.key).names == ["b", "c"]
    assert lockers.of(first.key).names == []


def test_an_archive_offers_every_member_and_its_command_names_the_one_in_use():
    locker, members = (
        Locker(),
        {"0.txt": b"junk", "a.csv": PLANAR.encode(), "b.csv": ON_EARTH.encode()},
    )
    assert locker.read("all.zip", pack(members)).name == "all.zip/a.csv"
    assert locker.names == [f"all.zip/{member}" for member in members]
    source = locker.open("all.zip/b.csv")
    for name in ("old.csv", "new.csv"):
        source = with_uploaded_times(source, name, b"0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0")
    choices = Choices(source)
    command = solve_command(source.argument, choices.options, choices.settings, source.flags)
    assert command.startswith("mpdptw solve all.zip --part b.csv --matrix new.csv --method")
    assert source.name == "all.zip/b.csv + new.csv"


def test_a_link_to_a_member_of_an_archive_keeps_to_the_cap_on_stops():
    locker = Locker(Caps(stops=2))
    locker.read("all.zip", pack({"a.csv": PLANAR.encode(), "b.csv": PLANAR.encode()}))
    with pytest.raises(InputError, match="more than 2 stops"):
        locker.open("all.zip/b.csv")

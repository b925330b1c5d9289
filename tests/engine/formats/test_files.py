import errno
import os
from types import SimpleNamespace

import pytest

from engine.errors import InputError
from engine.formats.files import read_file, require_writable, write_atomically
from engine.runtime import operating_system
from tests.systems import act_as


@pytest.mark.parametrize(
    ("name", "cause"), [("missing", "no such file"), (".", "is a folder"), ("big", "larger than")]
)
def test_an_unreadable_file_is_refused_with_the_cause(tmp_path, name, cause):
    (tmp_path / "big").write_text("12345")
    with pytest.raises(InputError, match=f"Cannot read .*{cause}"):
        read_file(tmp_path / name, limit=4)


@pytest.mark.parametrize("attempt", [require_writable, lambda path: write_atomically(path, "new")])
@pytest.mark.parametrize(("name", "cause"), [("missing/a", "no folder"), (".", "is a folder")])
def test_an_unwritable_path_is_refused_with_the_cause(tmp_path, attempt, name, cause):
    with pytest.raises(InputError, match=f"Cannot write .*{cause}"):
        attempt(tmp_path / name)


def test_trying_a_path_changes_nothing(tmp_path):
    (tmp_path / "old").write_text("old")
    require_writable(tmp_path / "old")
    require_writable(tmp_path / "new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old": "old"}


def test_a_full_disk_leaves_the_old_file_and_no_temporary_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "run").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(tmp_path / "run", "new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"run": "old"}


@pytest.mark.skipif(os.name == "nt", reason="Windows has other links and permissions")
def test_writing_through_a_link_keeps_the_link_and_the_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    write_atomically(link, "né")
    assert link.is_symlink()
    assert target.read_bytes() == "né".encode()
    assert target.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("attempt", [require_writable, lambda path: write_atomically(path, "new")])
def test_a_name_that_windows_forbids_is_refused_before_any_work(tmp_path, monkeypatch, attempt):
    act_as(operating_system.WINDOWS, monkeypatch)
    with pytest.raises(InputError, match="on Windows, the name of a file cannot contain ':'"):
        attempt(tmp_path / "run 12:30.json")
    assert not list(tmp_path.iterdir())


@pytest.fixture
def held_file(tmp_path, monkeypatch):
    """A file that another program has open, and the function that closes it there."""
    (path := tmp_path / "routes.csv").write_bytes(b"old")
    real_replace = os.replace

    def replace_as_windows_does(source, target):
        if not held.closed:
            raise PermissionError(errno.EACCES, "Access is denied")
        real_replace(source, target)

    if os.name != "nt":
        act_as(operating_system.WINDOWS, monkeypatch)
        monkeypatch.setattr(os, "replace", replace_as_windows_does)
    with path.open("rb") as held:
        yield path, held.close


def test_a_file_that_is_open_for_a_moment_is_still_replaced(held_file, monkeypatch):
    path, close = held_file
    monkeypatch.setattr(operating_system, "time", SimpleNamespace(sleep=lambda seconds: close()))
    write_atomically(path, "new")
    assert path.read_bytes() == b"new"


def test_a_file_that_stays_open_is_kept_and_the_message_says_to_close_it(held_file, monkeypatch):
    path, _ = held_file
    monkeypatch.setattr(operating_system, "REPLACE_PAUSES", (0, 0))
    with pytest.raises(InputError, match="open in another program, close it there"):
        write_atomically(path, "new")
    assert [each.read_bytes() for each in path.parent.iterdir()] == [b"old"]

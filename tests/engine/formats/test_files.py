import errno
import os

import pytest

from engine.errors import InputError
from engine.formats.files import read_file, require_writable, write_atomically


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

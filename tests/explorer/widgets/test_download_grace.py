import sys
from types import SimpleNamespace

import pytest
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.media_file_storage import MediaFileStorageError
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from explorer.widgets.download_grace import GRACE_SECONDS, give_downloads_grace, sweep_with_grace


def test_a_download_outlasts_many_redraws_and_is_swept_away_in_the_end():
    files, seconds = MediaFileManager(storage := MemoryMediaFileStorage("/media")), 0
    sweep_with_grace(files, lambda: seconds)

    def redraw():
        button = files.add_deferred(lambda: "Route 1", "text/plain", "here", "plan.sol")
        files.remove_orphaned_files()
        return button

    clicked = redraw()
    seconds += GRACE_SECONDS
    for _ in range(5):
        redraw()
    name = files.execute_deferred(clicked).removeprefix("/media/")
    seconds += GRACE_SECONDS
    for _ in range(5):
        redraw()
    assert storage.get_file(name).content == b"Route 1"

    seconds += GRACE_SECONDS
    redraw()
    with pytest.raises(MediaFileStorageError):
        files.execute_deferred(clicked)
    with pytest.raises(MediaFileStorageError):
        storage.get_file(name)


@pytest.mark.parametrize(
    "runtime",
    [None, SimpleNamespace(), SimpleNamespace(get_instance=SimpleNamespace)],
    ids=["no module", "no function", "no file manager"],
)
def test_a_streamlit_without_the_private_runtime_is_left_alone(monkeypatch, runtime):
    patched = []
    monkeypatch.setattr("explorer.widgets.download_grace.sweep_with_grace", patched.append)
    monkeypatch.setitem(sys.modules, "streamlit.runtime", runtime)
    give_downloads_grace()
    assert patched == []


def test_the_files_of_the_running_server_get_the_grace_only_once(monkeypatch):
    files = MediaFileManager(MemoryMediaFileStorage("/media"))
    server = SimpleNamespace(media_file_mgr=files)
    monkeypatch.setattr("streamlit.runtime.get_instance", lambda: server)
    give_downloads_grace()
    sweep = vars(files)["remove_orphaned_files"]
    give_downloads_grace()
    assert files.remove_orphaned_files is sweep


def test_a_file_manager_with_other_private_names_keeps_working():
    sweep_with_grace(without_sweep := SimpleNamespace())
    assert vars(without_sweep) == {}

    sweeps = []

    class WithoutFunctions:
        def remove_orphaned_files(self, session):
            sweeps.append(session)

    sweep_with_grace(files := WithoutFunctions(), lambda: 0)
    files.remove_orphaned_files("first")
    files.remove_orphaned_files("too soon")
    assert sweeps == ["first"]

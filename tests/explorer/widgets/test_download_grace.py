import pytest
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.media_file_storage import MediaFileStorageError
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from explorer.widgets.download_grace import GRACE_SECONDS, sweep_with_grace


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

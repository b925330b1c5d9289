"""Gives a download time to arrive.

After each redraw, of anyone's page, Streamlit sweeps away the downloads that no page shows: the
function behind a button that was just redrawn, and a file that is made but not yet fetched. During
a search that is several times a second, and a click would often come to nothing.
"""

import time
from collections.abc import Callable

from streamlit.runtime.media_file_manager import MediaFileManager

GRACE_SECONDS = 20


def sweep_with_grace(files: MediaFileManager, now: Callable[[], float] = time.monotonic) -> None:
    """Sweep seldom, and spare what is found unused for the first time, as Streamlit does files."""
    if "remove_orphaned_files" in vars(files):
        return
    usual, due, spared = files.remove_orphaned_files, 0.0, set[str]()

    def sweep() -> None:
        nonlocal due, spared
        if now() < due:
            return
        due = now() + GRACE_SECONDS
        functions = getattr(files, "_deferred_callables", {})
        before = functions.copy()
        usual()
        spared = before.keys() - functions.keys() - spared
        functions.update({name: before[name] for name in spared})

    vars(files)["remove_orphaned_files"] = sweep

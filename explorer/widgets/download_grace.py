"""Give a download time to arrive.

After each redraw of anyone's page, Streamlit deletes the downloads that no page shows: the function
behind a button that was just redrawn, and a file that is made but not yet fetched. During a search
that happens several times a second, so a click would often fail.
"""

import time
from collections.abc import Callable

from streamlit.runtime.media_file_manager import MediaFileManager

GRACE_SECONDS = 20


def sweep_with_grace(files: MediaFileManager, now: Callable[[], float] = time.monotonic) -> None:
    """Make Streamlit delete unused downloads at most once every `GRACE_SECONDS`.

    A download function survives the first sweep that finds it unused, as a file already does in
    Streamlit.
    """
    if "remove_orphaned_files" in vars(files):
        return
    original_sweep = files.remove_orphaned_files
    due = 0.0
    spared: set[str] = set()

    def sweep() -> None:
        nonlocal due, spared
        if now() < due:
            return
        due = now() + GRACE_SECONDS
        functions = getattr(files, "_deferred_callables", {})
        before = functions.copy()
        original_sweep()
        spared = before.keys() - functions.keys() - spared
        functions.update({name: before[name] for name in spared})

    vars(files)["remove_orphaned_files"] = sweep

"""Give a download time to arrive.

After each redraw of anyone's page, Streamlit deletes the downloads that no page shows: the function
behind a button that was just redrawn, and a file that is made but not yet fetched. During a search
that happens several times a second, so a click would often fail.

Streamlit has no public way to change this. If a release lacks the private names that are used here,
its own behaviour is left as it is.
"""

import time
from collections.abc import Callable
from typing import Any

GRACE_SECONDS = 20


def give_downloads_grace() -> None:
    """Apply `sweep_with_grace` to the files of the running server, if there is one."""
    try:
        from streamlit.runtime import get_instance

        files = get_instance().media_file_mgr
    except (ImportError, AttributeError, RuntimeError):
        return
    sweep_with_grace(files)


def sweep_with_grace(files: Any, now: Callable[[], float] = time.monotonic) -> None:
    """Make Streamlit delete unused downloads at most once every `GRACE_SECONDS`.

    A download function survives the first sweep that finds it unused, as a file already does in
    Streamlit.
    """
    original_sweep = getattr(files, "remove_orphaned_files", None)
    attributes = getattr(files, "__dict__", None)
    if original_sweep is None or attributes is None or "remove_orphaned_files" in attributes:
        return
    due = 0.0
    spared: set[str] = set()

    def sweep(*arguments: Any, **options: Any) -> None:
        nonlocal due, spared
        if now() < due:
            return
        due = now() + GRACE_SECONDS
        functions = getattr(files, "_deferred_callables", {})
        before = functions.copy()
        original_sweep(*arguments, **options)
        spared = before.keys() - functions.keys() - spared
        functions.update({name: before[name] for name in spared})

    attributes["remove_orphaned_files"] = sweep

"""Fill the cache of compiled kernels from other processes, while this one goes on working.

Those processes run this module, with the id of their parent and the groups as arguments.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Collection
from contextlib import ExitStack, suppress

import psutil
from filelock import FileLock

from engine.runtime.kernel_cache import (
    cache_root,
    count_cached_functions,
    delete_expired,
    is_marked,
)
from engine.runtime.operating_system import child_environment, lower_priority

GROUPS = {"heuristics": 20, "general": 14, "pricing": 10, "cuts": 13}
"""Each group of kernels, with about how many compiled functions it adds to the cache."""
GROUPS_PER_PROCESS = (("heuristics", "general"), ("pricing", "cuts"))
"""Groups that share many kernels are compiled by one process, so that each is compiled once."""
COMPILING = "Compiling the inner loops, which takes a minute or two, the first time only"
PROGRESS_STEP = 0.05

_compilers: dict[frozenset[str], threading.Thread] = {}
_compilers_lock = threading.Lock()


def missing(groups: Collection[str] = GROUPS) -> set[str]:
    """Return those of the groups that the cache does not have yet."""
    return {group for group in groups if not is_marked(group)}


def progress(groups: Collection[str] = GROUPS) -> float:
    """Estimate the share of these groups that is compiled."""
    lacking = missing(groups)
    if not lacking:
        return 1.0
    expected = sum(GROUPS[group] for group in lacking | (GROUPS.keys() - missing()))
    steps = int(count_cached_functions() / expected / PROGRESS_STEP)
    return min(steps * PROGRESS_STEP, 1 - PROGRESS_STEP)


def describe_progress(groups: Collection[str] = GROUPS) -> str:
    """Return what the compiler is doing, and how far it has come."""
    return f"{COMPILING}: {progress(groups):.0%}"


def start_compiler(groups: Collection[str] = GROUPS) -> threading.Thread:
    """Start to compile these groups, unless that was done before.

    The thread that is returned ends when they are in the cache, or when compiling has failed.
    """
    key = frozenset(groups)
    with _compilers_lock:
        if key not in _compilers:
            _compilers[key] = threading.Thread(target=_compile, args=(key,), daemon=True)
            _compilers[key].start()
        return _compilers[key]


def _compile(groups: Collection[str]) -> None:
    """Run the compiling processes. The lock keeps other programs from repeating their work."""
    if not missing(groups):
        return
    with suppress(OSError), FileLock(cache_root() / "compiler.lock"), ExitStack() as stack:
        delete_expired()
        lacking = missing(groups)
        processes = []
        for share in GROUPS_PER_PROCESS:
            if own := [group for group in share if group in lacking]:
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, str(os.getpid()), *own],
                    env=child_environment(),
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
                processes.append(stack.enter_context(process))
        for process in processes:
            process.wait()


def main(parent_id: str, *groups: str) -> None:
    """Compile the groups at a low priority, for as long as the parent process lives."""

    def exit_with_parent() -> None:
        with suppress(psutil.NoSuchProcess):
            psutil.Process(int(parent_id)).wait()
        os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
    lower_priority()
    from engine.pipeline.kernel_groups import load  # It imports every algorithm, which is slow.

    for group in groups:
        load(group)


if __name__ == "__main__":
    main(*sys.argv[1:])

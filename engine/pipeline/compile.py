"""Decide how the kernels of a run are executed.

Compiled kernels are loaded if the cache has them. If it does not, a small instance is solved with
uncompiled kernels, and a larger one waits for the compiler. The result is the same either way.
"""

from collections.abc import Callable, Collection
from threading import Thread

from engine.pipeline.background_compiler import GROUPS, describe_progress, missing, start_compiler
from engine.runtime.uncompiled import INTERPRETER

MAX_UNCOMPILED_STOPS = 20
PATIENCE_SECONDS = 8.0
"""Once uncompiled kernels have taken this long in one process, it starts the compiler too."""
POLL_SECONDS = 0.2
LOADING = "Loading the inner loops"
UNCOMPILED = "Starting without compiling, since the instance is small"

_loaded: set[str] = set()
_run_uncompiled: set[str] = set()


def compile_kernels(*, with_cuts: bool = True, general: bool = True) -> None:
    """Compile the solver's inner loops now, so that no `solve` has to wait or to run uncompiled.

    This takes a minute or two the first time, and about a second once the result is cached on
    disk. The time never counts towards a time limit.

    Args:
        with_cuts: Whether to include the separation routines of the cut families.
        general: Whether to include the ALNS for the general problem, which has features such as
            several depots and soft time windows.
    """
    wait_for_kernels(kernel_groups(with_cuts=with_cuts, general=general))


def kernel_groups(*, with_cuts: bool, general: bool) -> set[str]:
    """Return the names of the groups of kernels that a run needs."""
    groups = {"heuristics", "pricing"}
    if with_cuts:
        groups.add("cuts")
    if general:
        groups.add("general")
    return groups


def prepare_kernels(
    stops: int,
    groups: Collection[str] = GROUPS,
    announce: Callable[[str], None] = lambda title: None,
    should_stop: Callable[[], bool] | None = None,
) -> bool:
    """Get the kernels ready for an instance of this size, in the way that answers soonest.

    `announce` is told what is being done. Return False if `should_stop` ended the wait.
    """
    # Another thread may be solving a large instance, so a process never leaves compiled code.
    if stops <= MAX_UNCOMPILED_STOPS and not _loaded and missing({*groups, *_run_uncompiled}):
        announce(UNCOMPILED)
        _run_uncompiled.update(groups)
        INTERPRETER.start(_try_compiled)
        return True
    return wait_for_kernels(groups, announce, should_stop)


def wait_for_kernels(
    groups: Collection[str] = GROUPS,
    announce: Callable[[str], None] = lambda title: None,
    should_stop: Callable[[], bool] | None = None,
) -> bool:
    """Compile and load the kernels. Return False if `should_stop` ended the wait."""
    wanted = set(groups) - _loaded
    if missing(wanted) and not _wait(start_compiler(wanted), wanted, announce, should_stop):
        return False
    if wanted:
        announce(LOADING)
        _load(wanted)
    return True


def _wait(
    compiler: Thread,
    groups: Collection[str],
    announce: Callable[[str], None],
    should_stop: Callable[[], bool] | None,
) -> bool:
    announced = ""
    while compiler.is_alive() and missing(groups):
        if (title := describe_progress(groups)) != announced:
            announce(announced := title)
        compiler.join(POLL_SECONDS)
        if should_stop is not None and should_stop():
            return False
    return True


def _try_compiled() -> None:
    """Switch to compiled kernels if they are ready, or if the compiler has failed."""
    groups = set(_run_uncompiled)
    if missing(groups):
        is_impatient = INTERPRETER.seconds > PATIENCE_SECONDS
        if not is_impatient or start_compiler(groups).is_alive():
            return
    _load(groups)


def _load(groups: Collection[str]) -> None:
    """Load the groups from the cache. What it lacks is compiled in this process."""
    from engine.pipeline.kernel_groups import load  # It imports every algorithm, which is slow.

    INTERPRETER.stop()
    for group in sorted(groups):
        load(group)
        _loaded.add(group)

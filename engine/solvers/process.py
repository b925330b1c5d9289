"""Run a solver in a child process, so that Stop and the time limit work whatever it does."""

import errno
import queue
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import pulp

from engine.errors import SolverError, cause_of, describe_exit
from engine.runtime.clock import Clock, Interrupted
from engine.runtime.operating_system import kill_with_children, running, system

GRACE_SECONDS = 1.0
"""How long an interrupted solver gets to write its answer before it is killed."""
POLL_SECONDS = 0.05


class FolderError(SolverError):
    """The temporary folder could not be used. The solver itself is not at fault."""


@dataclass(frozen=True)
class ProcessExit:
    """How a process ended: its exit code, whether it was interrupted, and its last output."""

    code: int
    interrupted: bool
    last_line: str

    def describe(self) -> str:
        """Return how the process ended, as words that can follow the solver's name."""
        last_output = f'; its last output was "{self.last_line}"' if self.last_line else ""
        return describe_exit(self.code) + last_output


@contextmanager
def private_folder(solver: str) -> Iterator[Path]:
    """Make a temporary folder for one solve, and turn any OSError into a FolderError.

    The solver runs inside the folder, so it sees only simple file names, whatever the folder's
    path.
    """
    try:
        # On Windows, `TemporaryDirectory` of Python 3.11 can fail on a folder that is still in use.
        folder = tempfile.mkdtemp(prefix="mpdptw-")
        try:
            yield Path(folder)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" in [")[0]
        variable = system().temporary_variable
        advice = f"Free some space there, or set {variable} to a writable folder."
        if error.errno == errno.EILSEQ:
            advice = f"Set {variable} to another folder, or choose another solver."
        raise FolderError(
            f"{solver} could not run in the temporary folder: {cause}. {advice}"
        ) from error


def write_model(problem: pulp.LpProblem, folder: Path, clock: Clock) -> dict[str, str]:
    """Write the problem to model.mps, and return each variable's column name in that file.

    PuLP takes many seconds to write a large model, and cannot be stopped. So it runs in a thread,
    which is abandoned if the run ends first.
    """
    written: Future[dict[str, str]] = Future()

    def write() -> None:
        try:
            written.set_result(problem.writeMPS(str(folder / "model.mps"), rename=True)[1])
        except BaseException as error:
            written.set_exception(error)

    threading.Thread(target=write, daemon=True).start()
    while not wait([written], GRACE_SECONDS / 2).done:
        if clock.is_over:
            raise Interrupted
    return written.result()


def seconds_to_answer(clock: Clock) -> float:
    """Return how long before the time limit a solver is interrupted, so that it answers in time."""
    return min(GRACE_SECONDS, 0.1 * clock.time_limit)


def run_process(
    solver: str,
    command: Sequence[str],
    folder: Path,
    clock: Clock,
    on_line: Callable[[str], None],
    has_own_limit: bool = False,
) -> ProcessExit:
    """Run a solver's command in `folder`, and pass each line of its output to `on_line`.

    If the run is stopped or its time is almost over, the process is interrupted, and later killed.
    Where a process cannot be interrupted, it is killed at once. Only one that `has_own_limit`, and
    so is about to answer, is then given some more time.
    """
    with ExitStack() as stack:
        try:
            process, output = stack.enter_context(running(command, folder))
        except OSError as error:
            raise SolverError(f"{solver} could not be started: {cause_of(error)}.") from None
        lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        threading.Thread(target=_forward_lines, args=(output, lines), daemon=True).start()
        kill_at = None
        last_line = ""
        while kill_at is None or time.perf_counter() <= kill_at:
            if kill_at is None and (clock.stopped or clock.remaining <= seconds_to_answer(clock)):
                if system().has_signals:
                    process.send_signal(signal.SIGINT)
                elif clock.stopped or not has_own_limit:
                    kill_with_children(process)  # The lines that it has written are still read.
                kill_at = time.perf_counter() + GRACE_SECONDS
            with suppress(queue.Empty):
                line = lines.get(timeout=POLL_SECONDS)
                if line is None:
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(GRACE_SECONDS)
                    break
                last_line = line or last_line
                on_line(line)
    return ProcessExit(process.returncode, kill_at is not None, last_line)


def _forward_lines(output: IO[bytes], lines: "queue.SimpleQueue[str | None]") -> None:
    """Put each line of the output on the queue, followed by None at the end."""
    # On Linux, a pseudo-terminal ends with an error instead of an end of file.
    with output, suppress(OSError):
        for line in output:
            lines.put(line.decode(errors="replace").strip())
    lines.put(None)

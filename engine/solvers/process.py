"""Run a solver in a child process, so that Stop and the time limit work whatever it does."""

import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import pulp

from engine.errors import SolverError, describe_exit
from engine.runtime.clock import Clock, Interrupted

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
        with tempfile.TemporaryDirectory(prefix="mpdptw-", ignore_cleanup_errors=True) as folder:
            yield Path(folder)
    except OSError as error:
        cause = error.strerror or str(error)
        raise FolderError(
            f"{solver} could not run in the temporary folder: {cause.partition(' in [')[0]}. "
            "Free some space there, or set TMPDIR to a writable folder."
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


def run_process(
    command: Sequence[str], folder: Path, clock: Clock, on_line: Callable[[str], None]
) -> ProcessExit:
    """Run a command in `folder`, and pass each line of its output to `on_line` as it arrives.

    If the run is stopped or its time is almost over, the process is interrupted, and later killed.
    """
    process, output = _start(command, folder)
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    threading.Thread(target=_forward_lines, args=(output, lines), daemon=True).start()
    kill_at = None
    last_line = ""
    # The solver is interrupted early, because its time to answer counts towards the time limit.
    interrupt_margin = min(GRACE_SECONDS, 0.1 * clock.time_limit)
    try:
        while True:
            if kill_at is None and (clock.stopped or clock.remaining <= interrupt_margin):
                kill_at = time.perf_counter() + GRACE_SECONDS
                process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
            if kill_at is not None and time.perf_counter() > kill_at:
                break
            with suppress(queue.Empty):
                line = lines.get(timeout=POLL_SECONDS)
                if line is None:
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(GRACE_SECONDS)
                    break
                last_line = line or last_line
                on_line(line)
    finally:
        process.kill()
        process.wait()
    return ProcessExit(process.returncode, kill_at is not None, last_line)


def _forward_lines(output: IO[bytes], lines: "queue.SimpleQueue[str | None]") -> None:
    """Put each line of the output on the queue, followed by None at the end."""
    # On Linux, a pseudo-terminal ends with an error instead of an end of file.
    with output, suppress(OSError):
        for line in output:
            lines.put(line.decode(errors="replace").strip())
    lines.put(None)


def _start(command: Sequence[str], folder: Path) -> tuple["subprocess.Popen[bytes]", IO[bytes]]:
    """Start the command, and return the process and the stream of its output."""
    if sys.platform == "win32":
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert process.stdout is not None
        return process, process.stdout

    import fcntl
    import termios

    def take_terminal() -> None:
        """Make this the controlling terminal, so the solver gets SIGHUP if its parent dies."""
        fcntl.ioctl(1, termios.TIOCSCTTY, 0)
        for kind in (signal.SIGHUP, signal.SIGINT):  # Under `nohup ... &` it would ignore them.
            signal.signal(kind, signal.SIG_DFL)

    # CBC buffers its log when it writes to a pipe, but not when it writes to a terminal.
    reader, writer = os.openpty()
    try:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=writer,
            stderr=writer,
            start_new_session=True,
            preexec_fn=take_terminal,
        )
    except BaseException:
        os.close(reader)
        raise
    finally:
        os.close(writer)
    return process, os.fdopen(reader, "rb")

"""Run a solver as a process of our own, so that Stop and the time limit hold whatever it does."""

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

from engine.clock import Clock, Interrupted
from engine.errors import SolverError, describe_exit

GRACE_SECONDS = 1.0
"""How long an interrupted solver gets to write its answer before it is killed."""
POLL_SECONDS = 0.05


class FolderError(SolverError):
    """The fault is the temporary folder's, and not the solver's."""


@dataclass(frozen=True)
class Exit:
    code: int
    interrupted: bool
    last_line: str

    def describe(self) -> str:
        last_words = f'; its last words were "{self.last_line}"' if self.last_line else ""
        return describe_exit(self.code) + last_words


@contextmanager
def private_folder(solver: str) -> Iterator[Path]:
    """A temporary folder for one solve. The solver runs inside it and sees only plain names."""
    try:
        with tempfile.TemporaryDirectory(prefix="mpdptw-", ignore_cleanup_errors=True) as folder:
            yield Path(folder)
    except OSError as error:
        cause = error.strerror or str(error)
        raise FolderError(
            f"{solver} could not run in the temporary folder: {cause.partition(' in [')[0]}. "
            "Make room there, or set TMPDIR to a folder that can be written to."
        ) from error


def write_model(problem: pulp.LpProblem, folder: Path, clock: Clock) -> dict[str, str]:
    """As model.mps. Returns the column of each variable.

    PuLP takes many seconds over a large model and cannot be stopped, so it is left behind in a
    thread if the clock ends first.
    """
    written: Future[dict[str, str]] = Future()

    def write() -> None:
        try:
            written.set_result(problem.writeMPS(str(folder / "model.mps"), rename=True)[1])
        except BaseException as error:
            written.set_exception(error)

    threading.Thread(target=write, daemon=True).start()
    while not wait([written], GRACE_SECONDS / 2).done:
        if clock.over:
            raise Interrupted
    return written.result()


def run_process(
    command: Sequence[str], folder: Path, clock: Clock, on_line: Callable[[str], None]
) -> Exit:
    """Run to the end, or until the clock says so, passing on each line of output as it comes."""
    process, output = _start(command, folder)
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    threading.Thread(target=_forward_lines, args=(output, lines), daemon=True).start()
    kill_at, last_line = None, ""
    warning = min(GRACE_SECONDS, 0.1 * clock.time_limit)  # The grace is part of the time limit.
    try:
        while True:
            if kill_at is None and (clock.stopped or clock.remaining <= warning):
                kill_at = time.perf_counter() + GRACE_SECONDS
                process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
            if kill_at is not None and time.perf_counter() > kill_at:
                break
            with suppress(queue.Empty):
                if (line := lines.get(timeout=POLL_SECONDS)) is None:
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(GRACE_SECONDS)
                    break
                last_line = line or last_line
                on_line(line)
    finally:
        process.kill()
        process.wait()
    return Exit(process.returncode, kill_at is not None, last_line)


def _forward_lines(output: IO[bytes], lines: "queue.SimpleQueue[str | None]") -> None:
    # On Linux, a pseudo-terminal ends with an error instead of an end of file.
    with output, suppress(OSError):
        for line in output:
            lines.put(line.decode(errors="replace").strip())
    lines.put(None)


def _start(command: Sequence[str], folder: Path) -> tuple["subprocess.Popen[bytes]", IO[bytes]]:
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
        """As its controlling one, so that the solver is hung up on if this process is killed."""
        fcntl.ioctl(1, termios.TIOCSCTTY, 0)
        for kind in (signal.SIGHUP, signal.SIGINT):  # Under `nohup ... &` it would ignore them.
            signal.signal(kind, signal.SIG_DFL)

    # Through a pipe CBC's log comes in bursts; to a terminal it streams.
    ours, theirs = os.openpty()
    try:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=theirs,
            stderr=theirs,
            start_new_session=True,
            preexec_fn=take_terminal,
        )
    except BaseException:
        os.close(ours)
        raise
    finally:
        os.close(theirs)
    return process, os.fdopen(ours, "rb")

"""The owner's handle on one worker process."""

import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

from engine.runtime.operating_system import (
    TEMPORARY_VARIABLES,
    child_environment,
    kill_with_children,
    memory_of,
    own_process_group,
)
from engine.workers.pipe import receive, send


class WorkerProcess:
    """Starts `python -m module` as a worker, and exchanges messages with it.

    A background thread calls `on_message` with each message from the process, and `on_exit` with
    its exit code once it has ended.
    """

    def __init__(
        self,
        module: str,
        on_message: Callable[[Self, Any], None],
        on_exit: Callable[[Self, int], None],
    ) -> None:
        self.is_killed = False
        self._outgoing: queue.SimpleQueue[object] = queue.SimpleQueue()
        # With a temporary folder of its own, even a killed worker leaves no file behind.
        self._folder = ""
        with suppress(OSError):  # Without one it still gives first plans and root bounds.
            self._folder = tempfile.mkdtemp(prefix="mpdptw-worker-")
        environment = child_environment()
        if self._folder:
            environment |= dict.fromkeys(TEMPORARY_VARIABLES, self._folder)
        try:
            self.process = subprocess.Popen(
                # -P: a folder called `engine` in the current directory must not shadow ours.
                [sys.executable, "-P", "-m", module, self._folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=environment,
                # Ctrl-C is for the owner, which then ends its workers in good order.
                **own_process_group(),
            )
        except OSError:
            shutil.rmtree(self._folder, ignore_errors=True)
            raise
        self._reader = threading.Thread(target=self._read, args=(on_message, on_exit), daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, daemon=True).start()

    def gigabytes(self, with_solver: bool) -> float:
        """Return the memory that the process holds, optionally with that of its solver."""
        return memory_of(self.process.pid, with_children=with_solver) / 1e9

    def send(self, message: object) -> None:
        """Queue a message for the process. This never blocks, whatever state the process is in."""
        self._outgoing.put(message)

    def shut_down(self) -> None:
        """Close the input of the process, which makes it end its run and exit."""
        self._outgoing.put(None)

    def wait(self, seconds: float) -> bool:
        """Wait for at most `seconds`, and return whether the process has ended."""
        self._reader.join(seconds)
        return not self._reader.is_alive()

    def kill(self) -> None:
        """Kill the process and its children. A solver ends with the process that started it."""
        self.is_killed = True
        kill_with_children(self.process)

    def _write(self) -> None:
        assert self.process.stdin is not None
        with suppress(OSError), self.process.stdin as pipe:
            for message in iter(self._outgoing.get, None):
                send(pipe, message)

    def _read(
        self, on_message: Callable[[Self, Any], None], on_exit: Callable[[Self, int], None]
    ) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as pipe:
            for message in receive(pipe):
                on_message(self, message)
        self.shut_down()
        # Wait for its own exit code first, and then kill whatever it has left running.
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        self.kill()
        code = self.process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)
        on_exit(self, code)

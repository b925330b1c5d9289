"""The main loop of a worker process: warm up, then carry out one task after another.

A worker is started as a module of its own, because `multiprocessing` would import its owner again.
"""

import gc
import os
import queue
import shutil
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from engine.errors import MpdptwError
from engine.workers.pipe import Failure, Ready, Stop, receive, send

TaskQueue = queue.SimpleQueue[tuple[Any, threading.Event] | None]
"""The tasks that have arrived, each with its stop signal. None means that the owner has gone."""
Send = Callable[[object], None]
SHUTDOWN_SECONDS = 2.0
"""How long a run is given to stop its solver once the owner has gone."""


def serve_tasks(
    warm_up: Callable[[], object], run_task: Callable[[Any, Send, Callable[[], bool]], None]
) -> None:
    """Warm up, and then run tasks until the owner closes the pipe. This function never returns.

    `run_task` is given a task, a function that sends a message to the owner, and a function that
    says whether to stop. The only argument of the process is its temporary folder, which it removes
    when it ends.
    """
    inbox, outbox = _take_standard_streams()
    tasks: TaskQueue = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inbox, tasks), daemon=True).start()

    def reply(message: object) -> None:
        with suppress(OSError):  # If the owner has gone, `_listen` is already ending the run.
            send(outbox, message)

    warm_up()
    gc.freeze()  # Otherwise full collections would scan all of Numba's objects during a run.
    reply(Ready())
    for task, stop in iter(tasks.get, None):
        try:
            run_task(task, reply, stop.is_set)
        except MpdptwError as error:
            reply(Failure(str(error)))
        except MemoryError:
            reply(Failure("The run used up the memory. Try fewer requests or a smaller model."))
        except Exception as error:
            traceback.print_exc()
            name = type(error).__name__
            reply(Failure(f"A fault in the program ({name}) ended the run; see the terminal."))
    _clean_up_and_exit()


def _take_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Return private copies of the pipes, so that a library that prints cannot garble a message."""
    inbox, outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return inbox, outbox


def _listen(inbox: IO[bytes], tasks: TaskQueue) -> None:
    """Queue the incoming tasks and pass on stop signals. End the process once the pipe closes."""
    stop = threading.Event()
    try:
        for message in receive(inbox):
            if isinstance(message, Stop):
                stop.set()
            else:
                stop = threading.Event()
                tasks.put((message, stop))
    except Exception:  # A task could not be loaded. The owner reports that the worker has ended.
        traceback.print_exc()
    # The pipe closes however the owner ends, even if it is killed.
    stop.set()
    tasks.put(None)
    time.sleep(SHUTDOWN_SECONDS)
    _clean_up_and_exit()


def _clean_up_and_exit() -> None:
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    os._exit(0)

"""The life of a worker process: warm up, then carry out one order after another.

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

Orders = queue.SimpleQueue[tuple[Any, threading.Event] | None]
Tell = Callable[[object], None]
PARTING_SECONDS = 2.0
"""How long a run gets to end its solver once the owner has gone."""


def work(
    warm_up: Callable[[], object], carry_out: Callable[[Any, Tell, Callable[[], bool]], None]
) -> None:
    """`carry_out` is given an order, a way to answer, and a test of whether to stop.

    The one argument of the process is its temporary folder, which it removes when it ends.
    """
    inbox, outbox = _take_standard_streams()
    orders: Orders = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inbox, orders), daemon=True).start()

    def tell(message: object) -> None:
        with suppress(OSError):  # If the owner has gone, `_listen` is already ending the run.
            send(outbox, message)

    warm_up()
    gc.freeze()  # Or each full collection walks through all of Numba, in the middle of a run.
    tell(Ready())
    for order, stop in iter(orders.get, None):
        try:
            carry_out(order, tell, stop.is_set)
        except MpdptwError as error:
            tell(Failure(str(error)))
        except MemoryError:
            tell(Failure("The run used up the memory. Try fewer requests or a smaller model."))
        except Exception as error:
            traceback.print_exc()
            name = type(error).__name__
            tell(Failure(f"A fault in the program ({name}) ended the run; see the terminal."))
    _leave()


def _take_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Keep the pipes to ourselves, so that a library that prints cannot garble a message."""
    inbox, outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return inbox, outbox


def _listen(inbox: IO[bytes], orders: Orders) -> None:
    stop = threading.Event()
    for message in receive(inbox):
        if isinstance(message, Stop):
            stop.set()
        else:
            stop = threading.Event()
            orders.put((message, stop))
    # The pipe closes however the owner ends, even if it is killed.
    stop.set()
    orders.put(None)
    time.sleep(PARTING_SECONDS)
    _leave()


def _leave() -> None:
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    os._exit(0)

"""The program of a worker process: warm up, then take one order or question after another.

It is started as a module of its own, because `multiprocessing` would import the app again.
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
from typing import IO

from engine.compile import compile_kernels
from engine.errors import MpdptwError
from engine.formats.instances import read_instance
from engine.runs.result import Result
from engine.runs.settings import Settings
from engine.solve import solve
from explorer.jobs.messages import Failure, Order, Question, Ready, receive, send
from sample_data import SAMPLES

Orders = queue.SimpleQueue[tuple[Order | Question, threading.Event] | None]
PARTING_SECONDS = 2.0
"""How long a run gets to end its solver once the server has gone."""


def serve(warm_up: Callable[[], object], solve: Callable[..., Result]) -> None:
    """The one argument of the process is its temporary folder, which it removes when it ends."""
    inbox, outbox = _take_standard_streams()
    orders: Orders = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inbox, orders), daemon=True).start()

    def tell(message: object) -> None:
        with suppress(OSError):  # If the server has gone, `_listen` is already ending the run.
            send(outbox, message)

    warm_up()
    gc.freeze()  # Or each full collection walks through all of Numba, in the middle of a run.
    tell(Ready())
    for order, stop in iter(orders.get, None):
        try:
            if isinstance(order, Order):
                tell(solve(order.instance, order.settings, on_event=tell, should_stop=stop.is_set))
            else:
                for answer in order.answers(stop.is_set):
                    tell(answer)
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
        if isinstance(message, Order | Question):
            stop = threading.Event()
            orders.put((message, stop))
        else:
            stop.set()
    # The pipe closes however the server ends, even if it is killed.
    stop.set()
    orders.put(None)
    time.sleep(PARTING_SECONDS)
    _leave()


def _warm_up() -> None:
    """A first run compiles the kernels and tries out the solver, so no visitor's run has to."""
    compile_kernels()
    settings = Settings(method="two-index", root_only=True, warm_start=False)
    solve(read_instance(SAMPLES["tiny"].path), settings)


def _leave() -> None:
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    serve(_warm_up, solve)

"""Let Ctrl-C stop a run, as the Stop button does in the app."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

ECHO_SECONDS = 1.0
"""A wrapper such as `timeout` may pass one Ctrl-C on twice. Signals this close count as one."""


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Yield a function that says whether the user has asked to stop.

    A second Ctrl-C raises KeyboardInterrupt, which abandons the run.
    """
    from engine.runtime.operating_system import stop_signals

    asked_at: float | None = None

    def on_signal(*_: object) -> None:
        nonlocal asked_at
        if asked_at is None:
            asked_at = time.monotonic()
        elif time.monotonic() - asked_at > ECHO_SECONDS:
            raise KeyboardInterrupt

    previous_handlers = {kind: signal.signal(kind, on_signal) for kind in stop_signals()}
    try:
        yield lambda: asked_at is not None
    finally:
        for kind, handler in previous_handlers.items():
            signal.signal(kind, handler)

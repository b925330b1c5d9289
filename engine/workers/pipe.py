"""The messages between a worker and its owner, which travel over the worker's standard streams.

The messages are pickled. Both ends are this program, and nothing that a user supplies is unpickled.
"""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any


@dataclass(frozen=True)
class Stop:
    """Tells a worker to end its current task, if it has one. Any other message is a new task."""


@dataclass(frozen=True)
class Ready:
    """Sent by a worker once it has warmed up."""


@dataclass(frozen=True)
class Failure:
    """Sent by a worker whose task ended without a result. The message is for the user."""

    message: str


def send(stream: IO[bytes], message: object) -> None:
    """Write one message to the stream, and flush it."""
    stream.write(pickle.dumps(message))
    stream.flush()


def receive(stream: IO[bytes]) -> Iterator[Any]:
    """Yield each message until the other end has gone, even if it went in the middle of one."""
    while True:
        try:
            yield pickle.load(stream)
        except (EOFError, OSError, pickle.UnpicklingError):
            return

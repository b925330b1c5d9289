"""What a worker and its owner say to each other, over the worker's standard streams.

The messages are pickled. Both ends are this program, and nothing that a user supplies is unpickled.
"""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any


@dataclass(frozen=True)
class Stop:
    """To a worker: end the current order, if there still is one. Any other message is an order."""


@dataclass(frozen=True)
class Ready:
    """From a worker: its kernels are compiled."""


@dataclass(frozen=True)
class Failure:
    """From a worker: the order ended without a result. The message is for the user."""

    message: str


def send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def receive(stream: IO[bytes]) -> Iterator[Any]:
    """Each message until the other end is gone, even if it went in mid-message."""
    while True:
        try:
            yield pickle.load(stream)
        except (EOFError, OSError, pickle.UnpicklingError):
            return

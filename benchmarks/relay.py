"""Passes one browser's connections on to a server on loopback, and times the server's answers."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress

LOOPBACK = "127.0.0.1"
PING_BYTES = 24
"""A message of up to this size only keeps the connection alive."""


class Relay:
    """A TCP relay that notes when the browser sends and when the server answers."""

    def __init__(self, port: int) -> None:
        self._port = port
        self._exchanges: list[list[float]] = []
        """When the browser asked, and when the last of the answer came."""

    async def start(self) -> str:
        """Start listening, and return the address to give to the browser."""
        self._server = await asyncio.start_server(self._serve, LOOPBACK, 0)
        return f"http://{LOOPBACK}:{self._server.sockets[0].getsockname()[1]}/"

    def take_seconds(self) -> float:
        """Return how long the browser has waited for the server since the last call."""
        exchanges, self._exchanges = self._exchanges, []
        return sum(answered - asked for asked, answered in exchanges)

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(OSError, asyncio.CancelledError):
            first = await reader.read(2**16)
            their_reader, their_writer = await asyncio.open_connection(LOOPBACK, self._port)
            their_writer.write(first)
            asked = answered = _ignore
            if b"/_stcore/stream" in first[:100]:  # Only the app's own connection is timed.
                asked, answered = self._asked, self._answered
            await asyncio.gather(
                _pass_on(reader, their_writer, asked), _pass_on(their_reader, writer, answered)
            )

    def _asked(self) -> None:
        """Note a message from the browser. Messages before any answer count as one request."""
        if not self._exchanges or self._exchanges[-1][0] < self._exchanges[-1][1]:
            self._exchanges.append([time.perf_counter()] * 2)

    def _answered(self) -> None:
        if self._exchanges:
            self._exchanges[-1][1] = time.perf_counter()


def _ignore() -> None:
    pass


async def _pass_on(
    reader: asyncio.StreamReader, writer: asyncio.StreamWriter, note: Callable[[], None]
) -> None:
    try:
        while data := await reader.read(2**20):
            if len(data) > PING_BYTES:
                note()
            writer.write(data)
    finally:
        writer.close()

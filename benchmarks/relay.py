"""Passes one browser's connections on to a server on loopback, and times the server's answers."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress

LOOPBACK = "127.0.0.1"
PING_BYTES = 24
"""A message of up to this size only keeps the connection alive."""


class Relay:
    def __init__(self, port: int) -> None:
        self._port = port
        self._exchanges: list[list[float]] = []
        """When the browser asked, and when the last of the answer came."""

    async def start(self) -> str:
        """Returns the address to give to the browser."""
        self._server = await asyncio.start_server(self._serve, LOOPBACK, 0)
        return f"http://{LOOPBACK}:{self._server.sockets[0].getsockname()[1]}/"

    def take_seconds(self) -> float:
        """For which the browser has waited for the server, since the last call."""
        exchanges, self._exchanges = self._exchanges, []
        return sum(answered - asked for asked, answered in exchanges)

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(OSError, asyncio.CancelledError):
            first = await reader.read(2**16)
            their_reader, their_writer = await asyncio.open_connection(LOOPBACK, self._port)
            their_writer.write(first)
            is_app = b"/_stcore/stream" in first[:100]
            asked, answered = (self._asked, self._answered) if is_app else (lambda: None,) * 2
            await asyncio.gather(
                _pass_on(reader, their_writer, asked), _pass_on(their_reader, writer, answered)
            )

    def _asked(self) -> None:
        """What is asked before any answer has come goes on waiting for the same one."""
        if not self._exchanges or self._exchanges[-1][0] < self._exchanges[-1][1]:
            self._exchanges.append([time.perf_counter()] * 2)

    def _answered(self) -> None:
        if self._exchanges:
            self._exchanges[-1][1] = time.perf_counter()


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

"""How much the server does at once, and how much of that one visitor may have."""

import math
from dataclasses import dataclass, field

from engine.formats.sizes import MAX_FILE_BYTES, MAX_STOPS
from engine.workers.machine import CORES

SEARCHES = min(4, max(1, CORES - 1))


@dataclass(frozen=True)
class VisitorLimits:
    """The limits on each visitor. The defaults suit someone alone on their own machine."""

    seconds: float = math.inf
    """The time limit of one run."""
    gigabytes: float = math.inf
    """The memory of one run: its worker, together with any solver that the worker starts."""
    jobs: int = 64
    """The number of jobs of one kind that may be waiting or running."""
    running: float = math.inf
    """The number of jobs of one kind that may be running."""
    stops: int = MAX_STOPS
    upload_bytes: int = MAX_FILE_BYTES


SHARED = VisitorLimits(
    seconds=120, gigabytes=1.5, jobs=24, running=1, stops=1_000, upload_bytes=20_000_000
)
"""The limits on a visitor who may be on another machine."""


@dataclass(frozen=True)
class Visitor:
    """One browser, with the limits that apply to the way in which it reached the server."""

    key: str = field(repr=False)
    limits: VisitorLimits = VisitorLimits()


@dataclass(frozen=True)
class ServerLimits:
    """The limits of the worker pool as a whole."""

    searches: int = SEARCHES
    """The number of integer searches that may run at once."""
    workers: int = SEARCHES + 4
    """Enough for the searches and one job of each other kind, so a relaxation need not wait."""
    cores: int = CORES
    queue: int = 256
    """The number of jobs of each kind that may wait."""
    results: int = 256
    """The number of finished jobs that are cached."""
    stop_seconds: float = 5.0
    """How long a worker may take to obey Stop before it is killed."""
    overtime_seconds: float = 15.0
    """How far a run may overshoot its time limit before its worker is killed."""
    away_seconds: float = 15.0
    """How long a job outlives its last visitor's tab, so that a reload finds it again."""
    idle_gigabytes: float = 0.8
    """A worker that still holds more memory than this after its job is replaced."""

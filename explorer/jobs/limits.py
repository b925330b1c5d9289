"""How much the server does at once, and how much of that one visitor may have."""

import math
from dataclasses import dataclass

from engine.formats.sizes import LARGEST_FILE, MOST_STOPS
from engine.workers.machine import CORES

SEARCHES = min(4, max(1, CORES - 1))


@dataclass(frozen=True)
class Caps:
    """On each visitor. The defaults are for someone alone on their own machine."""

    seconds: float = math.inf
    """Of one run."""
    gigabytes: float = math.inf
    """Of one run: its worker, with the solver that this has started."""
    jobs: int = 64
    """Of one kind, waiting or running."""
    running: float = math.inf
    """Of one kind."""
    stops: int = MOST_STOPS
    upload_bytes: int = LARGEST_FILE


SHARED = Caps(seconds=120, gigabytes=1.5, jobs=24, running=1, stops=1_000, upload_bytes=20_000_000)


@dataclass(frozen=True)
class Limits:
    searches: int = SEARCHES
    workers: int = SEARCHES + 4
    """So many that a relaxation never waits for searches and one job of each other kind."""
    cores: int = CORES
    queue: int = 256
    """Waiting jobs of each kind."""
    results: int = 256
    stop_seconds: float = 5.0
    """How long a worker may take to obey Stop before it is killed."""
    overtime_seconds: float = 15.0
    """How far a run may overshoot its time limit before its worker is killed."""
    away_seconds: float = 15.0
    """How long a job outlives its last visitor's tab, so that a reload finds it again."""
    idle_gigabytes: float = 0.8
    """A worker that still holds more after its job is replaced."""
    caps: Caps = Caps()

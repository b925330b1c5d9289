"""Results and waiting for the tests of the explorer that need no solver."""

import time

import psutil

from engine.runs.result import Result
from engine.runs.settings import Settings


def result_of(events=(), **fields):
    blank = dict.fromkeys(
        ["plan", "objective", "distance", "lower_bound", "lp_bound", "root_bound"]
    )
    usual = {"status": "unknown", "ending": "finished", "message": "", "nodes": 0, "seconds": 1.0}
    return Result(**{**blank, **usual, "settings": Settings(), "events": tuple(events), **fields})


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def eventually(condition, seconds=90):
    """The first true value of `condition`. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never became true"
        time.sleep(0.05)
    return value

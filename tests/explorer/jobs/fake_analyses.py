"""Stand-ins for the functions of `engine.analysis`, which a worker can import."""

import os
import time

from engine.errors import InputError


def process_of(_, clock):
    return os.getpid(), time.monotonic()


def count_on(_, clock):
    for number in range(10**6):
        yield number
        time.sleep(0.02)
        clock.check()


def refuse(clock):
    raise InputError("That cannot be asked.")

"""A study's worker with a stand-in for the engine, which does what the seed says."""

import os
import time
from pathlib import Path

import psutil

from engine.errors import ModelTooLargeError
from engine.studies.outcome import RunOutcome
from engine.workers.loop import serve_tasks

FINE, REFUSED, CRASHES, CRASHES_ONCE, HANGS = range(5)


def run_task(task, reply, should_stop):
    seed = task[1].seed
    if seed == REFUSED:
        raise ModelTooLargeError("The model is too large.")
    if seed == CRASHES or (seed == CRASHES_ONCE and not Path("crashed").exists()):
        Path("crashed").touch()
        psutil.Process().kill()
    if seed == HANGS:
        time.sleep(300)
    reply(RunOutcome(ending="finished", message=str(os.getpid())))


if __name__ == "__main__":
    serve_tasks(lambda: None, run_task)

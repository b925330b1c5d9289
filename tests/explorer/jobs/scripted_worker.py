"""A real worker process with a stand-in for the engine, which does what the method's name says."""

import os
import subprocess
import sys
import tempfile
import time

from engine.errors import ModelTooLargeError
from engine.problem.plan import Plan
from engine.runs.events import Bound, Incumbent, Notice
from explorer.jobs.worker_main import serve
from tests.explorer.made_up import result_of

HOARD = []


def solve(instance, settings, on_event, should_stop, explain):
    script = "quick" if settings.method == "auto" else settings.method
    print("a library that prints must not garble the messages", flush=True)
    if script == "refuse":
        raise ModelTooLargeError("The model is too large.")
    if script == "fault":
        raise KeyError("a detail for the terminal")
    if script == "mute":
        time.sleep(300)
    child = None
    if script == "with-child":
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"])
    about = f"{os.getpid()} {child.pid if child else 0} {tempfile.gettempdir()}"
    events = [
        Notice(seconds=0.0, message=about),
        Bound(seconds=0.0, value=7.0, nodes=0),
        Incumbent(seconds=0.0, objective=9.0, plan=Plan.from_stops([[1, 2]]), source="", nodes=0),
    ]
    for event in events:
        on_event(event)
    hoard = b"x" * 600_000_000 if script in ("greedy", "hoarder") else b""
    if script == "hoarder":
        HOARD.append(hoard)
        script = "quick"
    if script == "limits":
        return result_of(
            [Notice(seconds=0.0, message=f"{settings.time_limit} {settings.memory_limit}")]
        )
    while script == "deaf" or (script != "quick" and not should_stop()):
        time.sleep(0.01)
    if child:
        child.kill()
        child.wait()
    ending = "finished" if script == "quick" else "stopped"
    return result_of(events, ending=ending, objective=9.0, lower_bound=7.0)


if __name__ == "__main__":
    serve(lambda: None, solve)

"""The facts whose names contain the numbers of stops, such as `x_2_7` and `latest_5`.

With them, a lesson can quote and check what it says about a single stop or arc.
"""

import re

from engine.problem.instance import Instance
from explorer.state.runs import Runs

_OF_ARC = re.compile(r"x_([0-9]{1,9})_([0-9]{1,9}|E)")
_OF_STOP = re.compile(r"(earliest|latest|delivery_of)_([0-9]{1,9})")


def stop_fact(name: str, instance: Instance, runs: Runs) -> float | None:
    """Return the value of such a fact, or None if there is none of this name or it is not known."""
    if match := _OF_ARC.fullmatch(name):
        head = instance.depots[0] if match[2] == "E" else int(match[2])
        return _flow(instance, runs, int(match[1]), head)
    if not (match := _OF_STOP.fullmatch(name)):
        return None
    kind, stop = match[1], int(match[2])
    if stop >= len(instance.locations):
        return None
    if kind == "earliest":
        return instance.locations[stop].earliest
    if kind == "latest":
        return instance.locations[stop].latest
    request = instance.request_of.get(stop)
    if request and stop in request.pickups and len(request.deliveries) == 1:
        return request.deliveries[0]
    return None


def _flow(instance: Instance, runs: Runs, tail: int, head: int) -> float | None:
    """Return the flow on an arc in the last LP solution of the cutting-plane loop."""
    root = runs.root
    is_arc = tail != head and max(tail, head) < len(instance.locations)
    if root.active or not is_arc or not root.rounds or not root.rounds[-1].flow:
        return None
    return next((value for i, j, value in root.rounds[-1].flow if (i, j) == (tail, head)), 0.0)

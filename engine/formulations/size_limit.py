"""The size beyond which a model is refused before it is built."""

import math

from engine.errors import ModelTooLargeError
from engine.preprocess.graph import Graph

MAX_MODEL_SIZE = 600_000
ADVICE = "Use more preprocessing, a smaller formulation or fewer requests."


def require_within_size_limit(
    graph: Graph,
    title: str,
    arc_variables: int,
    *,
    extra_per_arc: int = 0,
    extra: int = 0,
    has_times: bool = True,
) -> None:
    """Raise ModelTooLargeError if a model would have too many variables and constraints.

    Only what grows with the number of arcs is counted: the arc variables, and the constraints on
    time, load and route duration. A formulation states its other constraints as `extra_per_arc`
    for each arc, and `extra` in total.
    """
    per_arc = extra_per_arc
    if has_times:
        per_arc += 1
        if math.isfinite(graph.net.capacity):
            per_arc += 1
        if math.isfinite(graph.net.ride[graph.start]):  # The duration of a route is limited.
            per_arc += 1
    constraints = int(graph.allowed.sum()) * per_arc + extra
    if arc_variables + constraints > MAX_MODEL_SIZE:
        raise ModelTooLargeError(
            f"The {title} model would have about {arc_variables:,} variables and {constraints:,} "
            f"constraints; the limit is {MAX_MODEL_SIZE:,} together. {ADVICE}"
        )

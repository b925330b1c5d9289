"""The size beyond which a model is refused before it is built."""

import math

from engine.errors import ModelTooLargeError
from engine.preprocess.graph import Graph

MOST_VARIABLES_AND_ROWS = 600_000
COUNT_SHARE = 0.1
"""Of the time limit, for counting a model before the warm start. Past that, the run goes on."""
ADVICE = "Use more preprocessing, a smaller formulation or fewer requests."


def require_room(
    graph: Graph,
    title: str,
    arc_variables: int,
    more_rows_per_arc: int = 0,
    *,
    more_rows: int = 0,
    has_times: bool = True,
) -> None:
    """Only what grows with the arcs is counted: their variables, and their time and load rows."""
    limits = (graph.net.capacity, graph.net.ride[graph.start])
    rows_per_arc = has_times * (1 + sum(map(math.isfinite, limits))) + more_rows_per_arc
    rows = int(graph.allowed.sum()) * rows_per_arc + more_rows
    if arc_variables + rows > MOST_VARIABLES_AND_ROWS:
        raise ModelTooLargeError(
            f"The {title} model would have about {arc_variables:,} variables and {rows:,} rows; "
            f"the limit is {MOST_VARIABLES_AND_ROWS:,} together. {ADVICE}"
        )

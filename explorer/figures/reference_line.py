"""The horizontal line at the best known cost, with which bounds are compared."""

from collections.abc import Sequence

from explorer.figures.formatting import format_cost
from explorer.figures.frame import Trace
from explorer.figures.palette import INK
from explorer.jobs.report import BestKnown


def reference_line(best: BestKnown, x_range: Sequence[float]) -> Trace:
    """Return the line. It is labelled as the optimum only if that has been proven."""
    return {
        "name": f"{'optimum' if best.proven else 'best known'} {format_cost(best.cost)}",
        "x": list(x_range),
        "y": [best.cost, best.cost],
        "mode": "lines",
        "line": {"color": INK, "width": 2.5, "dash": "dot"},
        "hoverinfo": "skip",
    }

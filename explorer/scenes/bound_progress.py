"""Shows how much of the gap a bound has closed."""

from explorer.figures.formatting import Share, format_cost
from explorer.figures.markdown import escape_markdown
from explorer.jobs.report import BestKnown
from explorer.scenes.scene import Note, ProgressBar


def bound_progress(first: float, now: float, best: BestKnown | None) -> Note | ProgressBar:
    """Return a bar for the rise of the bound from `first` to `now`, as a share of the gap.

    If there is no known gap, return a note with the bound alone.
    """
    bound = f"Bound **{format_cost(now)}**"
    gap = best.gap_above(first) if best else None
    if best is None or gap is None:
        return Note("text", bound)
    closed = Share((now - first) / gap)
    target = f"{'the optimum' if best.proven else 'the best known'}, {format_cost(best.cost)}"
    return ProgressBar(closed, f"{bound} · {escape_markdown(str(closed))} of the way to {target}")

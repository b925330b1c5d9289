"""How far a bound has come on its way to the optimum."""

from explorer.figures.markdown import plain
from explorer.figures.wording import Share, amount
from explorer.jobs.report import BestKnown
from explorer.scenes.scene import Note, Progress


def bound_progress(first: float, now: float, best: BestKnown | None) -> Note | Progress:
    bound = f"Bound **{amount(now)}**"
    if best is None or (gap := best.gap_above(first)) is None:
        return Note("text", bound)
    closed = Share((now - first) / gap)
    target = f"{'the optimum' if best.proven else 'the best known'}, {amount(best.cost)}"
    return Progress(closed, f"{bound} · {plain(str(closed))} of the way to {target}")

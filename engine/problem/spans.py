"""The least time between two visits of a route, given its windows. Messages quote these numbers."""

from collections.abc import Sequence

Window = tuple[float, float]


def earliest_starts(windows: Sequence[Window], gaps: Sequence[float]) -> list[float]:
    """Return the earliest start of each visit. `gaps` are the least times between their starts."""
    starts = [windows[0][0]]
    for (opens, _), gap in zip(windows[1:], gaps, strict=True):
        starts.append(max(opens, starts[-1] + gap))
    return starts


def least_span(windows: Sequence[Window], gaps: Sequence[float], first: int, last: int) -> float:
    """Return the least time from the start of visit `first` to the start of visit `last`.

    It includes the waiting that no schedule avoids. A visit that is late anyway is not delayed.
    """
    earliest = earliest_starts(windows, gaps)
    latest = max(windows[-1][1], earliest[-1])
    for k in reversed(range(first, len(gaps))):
        latest = min(max(windows[k][1], earliest[k]), latest - gaps[k])
    return max(sum(gaps[first:last]), earliest[last] - latest)

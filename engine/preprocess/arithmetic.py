"""The sums in the reasons for changes to time windows, written so that a reader can check them."""

from collections.abc import Sequence

DECIMALS = 2
"""Times are shown with this many decimals, unless a sum needs more to come out right."""
MAX_DECIMALS = 7


def time_text(time: float, decimals: int = DECIMALS) -> str:
    """Return a time without trailing zeros."""
    return f"{time:z.{decimals}f}".rstrip("0").rstrip(".")


def sum_text(first: float, plus: Sequence[float] = (), minus: Sequence[float] = ()) -> str:
    """Return a sum and its result, such as "10 + 2.5 = 12.5".

    The terms that are shown add up exactly to the result that is shown. They have the fewest
    decimals with which that result rounds to the same time as the true sum.
    """
    exact = first + sum(plus) - sum(minus)
    terms = [float(term) for term in (first, *plus, *(-term for term in minus))]
    for decimals in range(DECIMALS, MAX_DECIMALS + 1):
        result = round(sum(round(term, decimals) for term in terms), decimals)
        if time_text(result) == time_text(exact):
            break
    parts = [time_text(first, decimals)]
    parts += [f"+ {time_text(term, decimals)}" for term in plus]
    parts += [f"- {time_text(term, decimals)}" for term in minus]
    return f"{' '.join(parts)} = {time_text(result, decimals)}"


def with_limit_on_opening(reason: str, time: float, closes: float) -> str:
    """Complete the reason for opening a window at `time`, if its closing time prevents that."""
    if time <= closes or time_text(time) == time_text(closes):
        return reason
    return (
        f"{reason} But the window closes at {time_text(closes)}, so it shrinks to that moment: "
        f"min({time_text(time)}, {time_text(closes)}) = {time_text(closes)}."
    )


def with_limit_on_closing(reason: str, time: float, opens: float) -> str:
    """Complete the reason for closing a window at `time`, if its opening time prevents that."""
    if time >= opens or time_text(time) == time_text(opens):
        return reason
    return (
        f"{reason} But the window opens at {time_text(opens)}, so it shrinks to that moment: "
        f"max({time_text(time)}, {time_text(opens)}) = {time_text(opens)}."
    )

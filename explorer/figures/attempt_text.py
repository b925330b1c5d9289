"""The arithmetic of an attempt in words. The numbers add up as they are written."""

from typing import NamedTuple

from engine.analysis.reasons.pattern import END
from engine.analysis.reasons.timing import TimedOrder, at_first_miss
from engine.problem.instance import Instance
from engine.problem.units import clock_time
from explorer.figures.algebra import format_number


class MissNumbers(NamedTuple):
    """A miss as text: `begin` plus `span` is `end`, and `amount` is the excess over `limit`."""

    begin: str
    span: str
    end: str
    limit: str
    amount: str


class _Units(NamedTuple):
    """Rounds times to whole steps: seconds on a clock, or else a number of decimals."""

    has_clock: bool
    digits: int = 2

    def steps(self, time: float) -> int:
        return round(time * (60 if self.has_clock else 10**self.digits))

    def moment(self, steps: int) -> str:
        if self.has_clock:
            return clock_time(steps / 60, seconds=True)
        return format_number(steps / 10**self.digits, self.digits)

    def span(self, steps: int) -> str:
        if not self.has_clock:
            return self.moment(steps)
        minutes, seconds = divmod(steps, 60)
        parts = [f"{minutes} min"] if minutes or not seconds else []
        return " ".join([*parts, f"{seconds} s"] if seconds else parts)


def moment(instance: Instance, time: float) -> str:
    """Return a time as a number, or as a time of day."""
    units = _Units(instance.has_clock)
    return units.moment(units.steps(time))


def miss_numbers(instance: Instance, attempt: TimedOrder) -> MissNumbers:
    """Return the numbers of an attempt's miss, with enough decimals to see it."""
    miss, visits = attempt.miss, attempt.visits
    assert miss is not None
    choices = [_Units(instance.has_clock and miss.kind != "capacity")]
    choices += [_Units(False, digits) for digits in range(3, 8)]
    units = next(u for u in choices if u.steps(miss.value) - u.steps(miss.limit) > 0)
    value, limit = units.steps(miss.value), units.steps(miss.limit)
    if miss.kind == "capacity":
        begin, end = units.steps(visits[miss.position - 1].load), value
    elif miss.kind == "window":
        begin, end = units.steps(visits[miss.position - 1].departure), value
    else:
        begin = units.steps(visits[miss.since].departure)
        end = begin + value
    return MissNumbers(
        units.moment(begin),
        units.span(end - begin),
        units.moment(end),
        units.moment(limit) if miss.kind == "window" else units.span(limit),
        units.span(value - limit),
    )


def describe_miss(instance: Instance, attempt: TimedOrder) -> str:
    """Return in Markdown what the vehicle does, beginning with a verb, and by how much it fails.

    The arithmetic is that of the first miss, so that it starts from a possible time or load.
    """
    if attempt.no_road is not None:
        origin, target = (_name(instance, node) for node in attempt.no_road)
        return f"goes from {origin} to {target}, but there is **no road**."
    first, largest = at_first_miss(instance, attempt), attempt.miss
    assert largest is not None
    text = _describe_one_miss(instance, first)
    if first.miss == largest:
        return text
    amount = miss_numbers(instance, attempt).amount
    stop = _name(instance, attempt.visits[largest.position].stop)
    return f"{text} At {stop} it is {amount} too {'late' if largest.kind == 'window' else 'much'}."


def _describe_one_miss(instance: Instance, attempt: TimedOrder) -> str:
    miss, visits = attempt.miss, attempt.visits
    assert miss is not None
    begin, span, end, limit, amount = miss_numbers(instance, attempt)
    stop = _name(instance, visits[miss.position].stop)
    if miss.kind == "capacity":
        return (
            f"carries {begin} and picks up {span} at {stop}. That makes {end}, but the capacity "
            f"is {limit}: **{amount} too much**."
        )
    if miss.kind == "window":
        previous = visits[miss.position - 1].stop
        by_detour = (previous, visits[miss.position].stop) in attempt.detours
        how = " by the quickest detour" if by_detour else ""
        return (
            f"leaves {_name(instance, previous)} at {begin}, travels {span}{how} and arrives at "
            f"{end}, but {_deadline(instance, visits[miss.position].stop, miss.limit)} {limit}: "
            f"**{amount} too late**."
        )
    if miss.kind == "duration":
        ends = "is back" if _name(instance, END) == "the depot" else "ends its route"
        return (
            f"leaves the depot at {begin} and {ends} at {end}, with as little waiting as "
            f"possible. That takes {span}, but the limit is {limit}: **{amount} too long**."
        )
    return (
        f"leaves {visits[miss.since].stop} at {begin} and serves {stop} at {end}, with as little "
        f"waiting as possible. That ride takes {span}, but the limit is {limit}: "
        f"**{amount} too long**."
    )


def describe_drive(instance: Instance, attempt: TimedOrder) -> str:
    """Return the times of a drive from the depot by one stop to another, without waiting."""
    units = _Units(instance.has_clock)
    _, by, to = attempt.visits
    there, leaves, arrives = map(units.steps, (by.start, by.departure, to.start))
    return (
        f"A vehicle can be at {by.stop} at {units.moment(there)} at the earliest. It serves for "
        f"{units.span(leaves - there)} and travels {units.span(arrives - leaves)}, so it reaches "
        f"{to.stop} at **{units.moment(arrives)}** or later."
    )


def describe_early_start(instance: Instance, required: float, start: float) -> str:
    """Compare the weighted sum of such arrival times with the start of service at a point."""
    units = _Units(instance.has_clock)
    later, earlier = units.steps(required), units.steps(start)
    return (
        f"Weighted by the flows, such times add up to {units.moment(later)}, but this point starts "
        f"service at {units.moment(earlier)}: **{units.span(later - earlier)} too early**."
    )


def _deadline(instance: Instance, node: int, limit: float) -> str:
    """Return the words before the time by which a node must be reached."""
    vehicles = instance.fleet[0]
    location = vehicles.end_from(vehicles.depot) if node == END else node
    if limit < instance.locations[location].latest:
        return "no route along the roads lasts beyond"
    if node == END and not vehicles.returns:
        return "the route must end by"
    return f"{_name(instance, node)} closes at"


def _name(instance: Instance, node: int) -> str:
    if node == END and not instance.fleet[0].returns:
        return "the end of the route"
    if node == END and instance.fleet[0].end_point is not None:
        return "the end point"
    return "the depot" if node == END or node in instance.depots else str(node)

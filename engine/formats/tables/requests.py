"""The requests of a table: which stops belong together, their loads and their ride limits."""

from engine.formats.tables.column_roles import IGNORE
from engine.formats.tables.row_types import DELIVERY, DEPOT, END, PICKUP
from engine.formats.tables.stop_rows import StopRows
from engine.formats.tables.time_columns import TimeColumns
from engine.formats.text import quoted
from engine.problem.instance import Request
from engine.problem.numerics import TOLERANCE


def read_requests(table: StopRows, times: TimeColumns) -> list[Request]:
    """Return the requests. If there are only deliveries or only pickups, they use the depot."""
    served = table.of_type(PICKUP, DELIVERY)
    types = {table.stops[stop].type for stop in served}
    if types == {DELIVERY}:
        table.notes.append("The table has no pickups, so all cargo is loaded at the depot.")
    if types == {PICKUP}:
        table.notes.append("The table has no deliveries, so all cargo is taken to the depot.")
    are_unnamed = len(types) == 1 and not any(table.stops[stop].request for stop in served)
    members: dict[str, list[int]] = {}
    for stop in served:
        if not (name := str(stop) if are_unnamed else table.stops[stop].request):
            cause = f"This {table.stops[stop].type} has no request. Each row needs its own."
            raise table.refusal(stop, cause)
        members.setdefault(name, []).append(stop)
    if len(types) == 1:
        _refuse_ride_limits(table)
    usual_limit = _ride_limit(table, times, table.of_type(DEPOT, END), "The depots have")
    if usual_limit is not None:
        table.notes.append(
            f"The ride limit of {usual_limit:g} on the depot's row applies to every request that "
            "has none of its own."
        )
    requests = []
    for name, stops in members.items():
        pickups = tuple(stop for stop in stops if table.stops[stop].type == PICKUP)
        deliveries = tuple(stop for stop in stops if table.stops[stop].type == DELIVERY)
        if len(types) > 1 and not (pickups and deliveries):
            has, lacks = (PICKUP, DELIVERY) if pickups else (DELIVERY, PICKUP)
            raise table.refusal(stops[0], f"Request {quoted(name)} has a {has} but no {lacks}.")
        own = _ride_limit(table, times, stops, f"Request {quoted(name)} has")
        with table.errors_at(stops[0]):
            requests.append(Request(name, pickups, deliveries, usual_limit if own is None else own))
    return requests


def balance(table: StopRows, request: Request, loads: list[float]) -> None:
    """Check that a request delivers what it picks up.

    If one delivery has no load, it gets the remainder, and `loads` is updated in place.
    """
    if not (request.pickups and request.deliveries):
        return
    collected = sum(loads[stop] for stop in request.pickups)
    remainder = sum(loads[stop] for stop in sorted(request.stops))
    unstated = [stop for stop in request.deliveries if not table.stops[stop].loads]
    if len(unstated) == 1 and remainder > 0:
        loads[unstated[0]] = -remainder
    elif abs(remainder) > TOLERANCE:
        hint = " Only one delivery can leave its load empty." if len(unstated) > 1 else ""
        raise table.refusal(
            (unstated or request.deliveries)[-1],
            f"The loads of request {quoted(request.name)} do not balance: it picks up "
            f"{collected:g} but delivers {collected - remainder:g}.{hint}",
        )


def _ride_limit(table: StopRows, times: TimeColumns, stops: list[int], who: str) -> float | None:
    """Return the one ride limit that the rows of these stops give, or None."""
    limit = None
    for stop in stops:
        own = times.duration(table.stops[stop].entries.get("ride_limit"), "ride_limit")
        if None not in (own, limit) and own != limit:
            raise table.refusal(stop, f"{who} a second, different ride limit.")
        if own is not None:
            limit = own
    return limit


def _refuse_ride_limits(table: StopRows) -> None:
    for stop, row in enumerate(table.stops):
        if entry := row.entries.get("ride_limit"):
            raise table.refusal(
                stop,
                "A ride limit counts from a pickup to a delivery, so it cannot apply to cargo "
                "from or to the depot.",
                "To solve the problem without it, use "
                f"{table.header.option(IGNORE, entry.position)}.",
            )

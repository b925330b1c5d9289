"""Rows of the type "end": where the routes of a depot end, and by when."""

import math
from dataclasses import replace

from engine.formats.tables.row_types import DEPOT, END
from engine.formats.tables.stop_rows import UNLIMITED, StopRows
from engine.problem.instance import Location


def ends_of_depots(table: StopRows) -> dict[int, int]:
    """Return the end of each depot that has one.

    An end belongs to the depots with the same text in the column of the request. The only end of a
    table needs no such text, and then belongs to every depot.
    """
    depots, ends = table.of_type(DEPOT), table.of_type(END)
    labelled: dict[str, list[int]] = {}
    for depot in depots:
        labelled.setdefault(table.stops[depot].request, []).append(depot)
    end_of: dict[int, int] = {}
    for end in ends:
        label = table.stops[end].request
        own = labelled.get(label) if label else None
        if own is None and len(ends) == 1:
            own = depots
        if own is None or own[0] in end_of:
            raise table.refusal(
                end,
                "It is not clear whose routes end here. Give each end and its depot the same text "
                "in the column 'request'. A depot can have only one end.",
            )
        end_of |= dict.fromkeys(own, end)
    if 0 < len(end_of) < len(depots):
        table.notes.append("The routes of a depot that has no end of its own return to that depot.")
    if any(table.stops[end].cell("service") for end in ends):
        table.notes.append("A route ends on arrival, so the service time of an end is not counted.")
    return end_of


def close_ends(table: StopRows, end_of: dict[int, int], locations: list[Location]) -> None:
    """Give an end without a latest time the closing time of its depots, in `locations`.

    Only the window of its end limits a route, so the depot's closing time would otherwise be lost.
    """
    closing: dict[int, float] = {}
    for depot, end in end_of.items():
        if "latest" not in table.stops[end].entries:
            closing[end] = max(closing.get(end, 0), locations[depot].latest)
    closed = [end for end, time in closing.items() if time < math.inf]
    for end in closed:
        locations[end] = replace(locations[end], latest=closing[end])
    if closed:
        table.notes.append(
            "The end has no latest time, so routes must reach it before their depot closes. "
            f"For no limit, write {UNLIMITED!r} as its latest time."
        )

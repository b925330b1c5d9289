"""Requests from rows in which a pickup names its delivery, and a delivery its pickup."""

from collections.abc import Sequence

from engine.formats.rows import LineCells
from engine.problem.instance import Instance, Request

PARTNER_COLUMNS = ("pickup id", "delivery id")

Partners = dict[int, tuple[int, int]]
"""The pickup id and the delivery id of each row, by the row's id. One of the two is 0."""


def read_requests(rows: Sequence[LineCells], first_id: int, noun: str) -> list[Request]:
    """Pair the rows into requests, each of which is named after the number of its pickup.

    Row 0 is the depot, whose id is `first_id`. `noun` is the format's word for a location in error
    messages, such as "stop" or "node".
    """
    by_id = dict(enumerate(rows, first_id))
    for expected, row in by_id.items():
        if (stated := row.integer("id")) != expected:
            raise row.line.error(
                f"The id is {stated}, where {expected} was expected. The ids must count up from "
                f"{first_id}, because the last two columns refer to them."
            )
    partners = {k: (r.integer("pickup id"), r.integer("delivery id")) for k, r in by_id.items()}
    if partners.pop(first_id) != (0, 0):
        raise rows[0].line.error("The depot must have pickup id 0 and delivery id 0.")
    for require in (_require_one_partner, _require_mutual):
        for k in partners:
            require(by_id, partners, k, noun)
    return [
        Request(str(k - first_id), (k - first_id,), (delivery - first_id,))
        for k, (_, delivery) in partners.items()
        if delivery
    ]


def partner_cells(instance: Instance, first_id: int) -> Partners:
    """Return the last two cells of each stop's row, by the stop's number."""
    cells = {0: (0, 0)}
    for request in instance.requests:
        pickup, delivery = request.stops
        cells |= {pickup: (0, delivery + first_id), delivery: (pickup + first_id, 0)}
    return cells


def _require_one_partner(rows: dict[int, LineCells], partners: Partners, k: int, noun: str) -> None:
    """Check that row k names exactly one partner, and that this partner exists."""
    pickup, delivery = partners[k]
    if (pickup == 0) == (delivery == 0):
        raise rows[k].line.error(
            f"{noun.capitalize()} {k} has pickup id {pickup} and delivery id {delivery}; "
            "exactly one of the two must be 0."
        )
    partner, role = (pickup, "pickup") if pickup else (delivery, "delivery")
    if partner not in partners:
        hint = " Is the file truncated?" if partner > max(partners) else ""
        raise rows[k].line.error(
            f"{noun.capitalize()} {k} names {noun} {partner} as its {role}, "
            f"but the stops run from {min(partners)} to {max(partners)}.{hint}"
        )


def _require_mutual(rows: dict[int, LineCells], partners: Partners, k: int, noun: str) -> None:
    """Check that the partner of row k names row k in return."""
    pickup, delivery = partners[k]
    partner = pickup or delivery
    role, own_role = ("pickup", "delivery") if pickup else ("delivery", "pickup")
    if partners[partner] != ((0, k) if pickup else (k, 0)):
        other = rows[partner]
        raise rows[k].line.error(
            f"{noun.capitalize()} {k} names {noun} {partner} as its {role}, but the {own_role} id "
            f"of {noun} {partner} (line {other.line.number}) is {other.integer(f'{own_role} id')}."
        )

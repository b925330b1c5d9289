"""The format of Li and Lim (2001), where each request has one pickup.

Header: vehicles, capacity, speed. Rows: id, x, y, load, earliest, latest, service, pickup id,
delivery id. A pickup names its delivery, a delivery names its pickup, and the other column is 0.
"""

from collections.abc import Sequence

from engine.formats.instance_format import LineFormat
from engine.formats.partner_ids import PARTNER_COLUMNS, partner_cells, read_requests
from engine.formats.stop_table import format_table, read_table, table_outline
from engine.formats.text import Line
from engine.problem.features import Feature
from engine.problem.instance import Instance


def recognises(lines: Sequence[Line]) -> bool:
    """Return whether the lines are a stop table with a speed, or with a depot row ending in 0 0."""
    table = table_outline(lines)
    return table is not None and (table.depot_marks == (0, 0) or table.header_width == 3)


def parse(lines: Sequence[Line], name: str) -> Instance:
    """Read the instance from the lines of a file, and give it this name."""
    table = read_table(lines, PARTNER_COLUMNS)
    return table.instance(name, read_requests(table.rows, 0, "stop"))


def format_li_lim(instance: Instance) -> str:
    """Return the text of the instance in this format, with a speed of 1."""
    return format_table(instance, partner_cells(instance, 0), "\t", header_end=[1])


LI_LIM = LineFormat(
    name="li-lim",
    title="Li & Lim",
    explanation="A line with vehicles, capacity and speed, then rows of nine numbers.",
    citation="Li and Lim (2001)",
    handles=frozenset({Feature.CAPACITY}),
    recognises=recognises,
    parse=parse,
    format=format_li_lim,
)

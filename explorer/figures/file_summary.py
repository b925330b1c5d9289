"""What was read from a file, in a few lines that its author can check."""

import math
from html import escape

from engine.formats.instance_file import InstanceFile
from engine.formats.tables.column_roles import IGNORE
from engine.problem.instance import Instance
from engine.problem.limits import limits_note
from engine.problem.units import time_text, units_note
from engine.problem.wording import fleet_note, listed
from explorer.figures.formatting import sizes

_NO_UNITS = "The file names no units. A distance of 1 takes a time of 1."


def file_summary(file: InstanceFile) -> dict[str, str]:
    """Return plain text on the requests, the fleet, the units, the day and the unused columns."""
    instance = file.instance()
    origin = f"{file.format.title} format" if file.format else "from a saved run"
    units = units_note(instance) or _NO_UNITS
    if converted := [unit for unit in file.time_units if unit != "minutes"]:
        units += f" Times in {listed(converted)} were converted to minutes."
    lines = {
        "Requests": f"{sizes(instance)}, {origin}.",
        "Fleet": f"{fleet_note(instance)} {file.capacity_note()}",
        "Limits": limits_note(instance),
        "Units": units,
        "Day": _day(instance),
    }
    if file.preview is not None:
        roles = zip(file.preview.titles, file.preview.roles, strict=True)
        ignored = [title for title, role in roles if role == IGNORE]
        unused = [f'"{title}"' for title in dict.fromkeys([*file.unused_columns, *ignored])]
        lines["Columns not used"] = f"{listed(unused) or 'None'}."
    return {title: text for title, text in lines.items() if text}


def file_summary_html(file: InstanceFile) -> str:
    """Return the summary as HTML, in which the user's text is escaped."""
    lines = file_summary(file).items()
    items = "".join(f"<dt>{title}</dt><dd>{escape(text)}</dd>" for title, text in lines)
    return f"<dl class=mpdptw-read>{items}</dl>"


def _day(instance: Instance) -> str:
    """Describe the span from the first to the last time in any window."""
    starts = [place.earliest for place in instance.locations if place.earliest > 0]
    ends = [place.latest for place in instance.locations if math.isfinite(place.latest)]
    if not (starts or ends):
        return "There are no time windows."
    # An earliest time of 0 is also what an empty cell gives, so it counts only in a depot's hours.
    depots = [instance.locations[depot] for depot in instance.depots]
    starts += [depot.earliest for depot in depots if math.isfinite(depot.latest)]
    first = min(starts + ends) if starts else 0
    start = time_text(instance, first, ",.10g")
    if not ends:
        return f"From {start}, with no latest time."
    last = max(starts + ends)
    span = f"From {start} to {time_text(instance, last, ',.10g')}"
    if not instance.has_clock:
        return f"{span}."
    hours = round((last - first) / 60, 1)
    return f"{span}, which is {hours:,g} {'hour' if hours == 1 else 'hours'}."

"""The tooltip of a toggle."""

from engine.entry import Entry
from explorer.figures.markdown import plain


def entry_help(entry: Entry, unavailable: str | None = None) -> str:
    """The sentence, formula and source of a rule, family, formulation or solver."""
    parts = [
        f"**{plain(unavailable)}**" if unavailable else "",
        plain(entry.explanation),
        f"$$\n{entry.latex}\n$$" if entry.latex else "",
        f":gray[{plain(entry.citation)}]" if entry.citation else "",
        f":gray[{plain(entry.correction)}]" if entry.correction else "",
    ]
    return "\n\n".join(filter(None, parts))

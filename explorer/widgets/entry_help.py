"""The tooltip of a toggle."""

from engine.cuts.cut import CutFamily
from engine.registry.entry import Entry
from explorer.figures.markdown import escape_markdown


def entry_help(entry: Entry, unavailable: str | None = None) -> str:
    """Return Markdown with the explanation, formula and source of a registry entry.

    A family of cuts also has its symbols, conditions and proof. `unavailable` is the reason why the
    entry cannot be used. It comes first, in bold.
    """
    parts = []
    if unavailable:
        parts.append(f"**{escape_markdown(unavailable)}**")
    if entry.explanation:
        parts.append(escape_markdown(entry.explanation))
    if entry.latex:
        parts.append(f"$$\n{entry.latex}\n$$")
    if isinstance(entry, CutFamily):
        parts.append(" ".join(entry.symbols))
        if entry.conditions:
            parts.append(f"**Conditions.** {entry.conditions}")
        if entry.proof:
            parts.append(f"**Proof.** {entry.proof}")
    for note in (entry.citation, entry.correction):
        if note:
            parts.append(f":gray[{escape_markdown(note)}]")
    return "\n\n".join(filter(None, parts))

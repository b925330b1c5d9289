"""Describes a cut family, and the witness of a cut, in words and formulas."""

from engine.analysis.reasons.pattern import END, node_name, path_text
from engine.cuts.cut import CutFamily
from engine.runs.events import Witness
from explorer.figures.formatting import format_count
from explorer.figures.light_math import light_math
from explorer.figures.markdown import escape_markdown
from explorer.scenes.scene import Details, Item, Note

MAX_LISTED = 16


def family_title(family: CutFamily) -> Note:
    """Return the heading of a family."""
    return Note("title", escape_markdown(family.title))


def general_form(family: CutFamily) -> list[Item]:
    """Return a family's general inequality, with its symbols, proof and source folded away."""
    items: list[Item] = [Note("formula", form) for form in (family.latex, family.as_added) if form]
    items.append(Note("text", escape_markdown(family.explanation)))
    parts = ["\n".join(f"- {symbol}" for symbol in family.symbols)]
    if family.conditions:
        parts.append(f"**Conditions.** {family.conditions}")
    if family.proof:
        parts.append(f"**Proof.** {family.proof}")
    if family.citation:
        parts.append(f"**Source.** {escape_markdown(family.citation)}.")
    if any(parts):
        items.append(Details("Symbols and proof", [Note("text", light_math("\n\n".join(parts)))]))
    return items


def describe_witness(witness: Witness, depot: int) -> str:
    """Describe the path, the sets or the fork from which a cut is built."""
    path = [END if k and stop == depot else stop for k, stop in enumerate(witness.path)]
    parts = [path_text(path)] if path else []
    if witness.prongs:
        return f"Backbone {parts[0]}, with {format_count(len(witness.prongs), 'prong')}"
    for name, stops in witness.sets:
        if stops and not (witness.path and set(stops) <= set(witness.path)):
            in_order = sorted(set(stops), key=lambda stop: (stop == depot, stop))
            names = [node_name(END if stop == depot else stop) for stop in in_order]
            members = ", ".join(names[:MAX_LISTED])
            if len(names) > MAX_LISTED:
                members += f" and {len(names) - MAX_LISTED} more"
            parts.append(f"{name} = {{{members}}}" if name[0].isupper() else f"{name}: {members}")
    return "; ".join(parts)

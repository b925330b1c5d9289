"""A family and a witness, in words and formulas."""

from engine.cuts.cut import Family
from engine.runs.events import Witness
from explorer.figures.markdown import plain
from explorer.figures.wording import counted, listed
from explorer.scenes.scene import (
    Note,
)

NOTATION = {
    "x(": "*x*(*S*): the flow on the arcs inside *S*.",
    " : ": "*x*(*S* : *T*): that from *S* to *T*.",
    r"\bar S": r"$\bar S$: all that is not in *S*.",
    r"\sigma": "*\N{GREEK SMALL LETTER SIGMA}*(*S*): the deliveries of the pickups in *S*.",
    r"\pi": "*π*(*S*): the pickups of the deliveries in *S*.",
    r"\delta": "*δ*⁻(*S*), *δ*⁺(*S*): the arcs into and out of *S*.",
    "A_T": "*A*⁻, *A*⁺: those that a route can use before, or after, a stop of *T*.",
    "d_r": "*P*, *d*: the pickups and the delivery of a request.",
    "E": "*E*: the depot, at the end of a route.",
    "q(S)": "*q*(*S*): the load of *S*. *Q*: the capacity.",
    "W": "*W*: the pairs of requests that cannot share a vehicle.",
}
"""By what a formula must contain for it to be explained. LaTeX here would slow every step."""


def family_notes(family: Family, equation: str = "") -> list[Note]:
    """The general form, and why it holds."""
    forms = [family.latex, family.as_added]
    return [
        Note("title", plain(f"{family.title} {equation}")),
        *(Note("formula", form) for form in forms if form),
        Note("text", plain(family.explanation)),
    ]


def notation_note(family: Family) -> Note:
    return Note("small", " ".join(text for sign, text in NOTATION.items() if sign in family.latex))


def witness_words(witness: Witness, depot: int) -> str:
    parts = [" → ".join(map(str, witness.path))] * bool(witness.path)
    if witness.prongs:
        return f"Backbone {parts[0]}, with {counted(len(witness.prongs), 'prong')}"
    for name, stops in witness.sets:
        if stops and not (witness.path and set(stops) <= set(witness.path)):
            members = listed(sorted(stops, key=lambda stop: (stop == depot, stop)), depot)
            parts.append(f"{name} = {{{members}}}" if name[0].isupper() else f"{name}: {members}")
    return "; ".join(parts)

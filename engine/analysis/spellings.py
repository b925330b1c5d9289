"""Rewrites what students copy from LaTeX or a textbook into the plain notation of `notation.py`."""

import re

from engine.errors import InputError

MAX_TEXT_LENGTH = 60_000
_SUBSCRIPTS = re.compile(r"[xX]_(?:\{(\w{1,9}), ?(\w{1,9})\}|([0-9]{1,9})_([0-9]{1,9}|E))")
"""Matches x_{1,2} and x_1_2, which are read as x(1,2)."""
DELTA = "\N{GREEK SMALL LETTER DELTA}"
_SPELLINGS = {
    r"\\leq?(?![a-z])": "<=",
    r"\\geq?(?![a-z])": ">=",
    r"\\([{}])": r"\1",
    r"\\?[dD]elta": DELTA,
    DELTA + r"\s*\^\s*\{([+-])\}": DELTA + r"\1",
    DELTA + r"\s*\^": DELTA,
    "(" + DELTA + r"[+⁺⁻-]?) ?(\{[^{}]*\})": r"\1(\2)",
    r"x\(A\(([^()]*)\)\)": r"x(\1)",
}
"""Patterns for what may be written as in LaTeX or in a textbook, with their replacements."""
_SET_NAME = "[A-DF-WYZ]"
"""Any capital letter but E, which is the end of a route, and X, which is read as x."""
_WRITTEN_SET = r"\{[^{}]*\}"
_DEFINITION = re.compile(
    rf"(?:\b(?:for|with|where|and) +|[,;] *)?(?<![\w|])({_SET_NAME}) *= *({_WRITTEN_SET})"
)


def spelled_out(text: str) -> str:
    """Return the text with one spelling for each symbol, and each named set written out."""
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(f"The text is longer than {MAX_TEXT_LENGTH:,} characters.")
    text = _SUBSCRIPTS.sub(lambda m: f"x({m[1] or m[3]},{m[2] or m[4]})", text)
    for pattern, replacement in _SPELLINGS.items():
        text = re.sub(pattern, replacement, text)

    sets: dict[str, str] = {}
    for name, members in _DEFINITION.findall(text):
        if name in sets:
            raise InputError(f"The set {name} is defined twice.")
        sets[name] = members
    if sets:
        text = _DEFINITION.sub(" ", text).strip().strip(",;:")
    else:
        written = {_members(each): each for each in re.findall(_WRITTEN_SET, text)}
        if len(written) == 1:
            (sets["S"],) = written.values()

    names = re.compile(rf"(?<![A-Za-z]){_SET_NAME}(?![A-Za-z])")
    used = names.findall(text)
    for name in used:
        if name not in sets:
            raise InputError(
                f"It is not clear which set {name} is. Write its stops in its place, as in "
                f"|{{1,2,3}}|, or add a definition at the end, as in: , {name} = {{1,2,3}}."
            )
    if sum(len(sets[name]) for name in used) > MAX_TEXT_LENGTH:
        raise InputError("With its sets written out, the text is too long.")
    return names.sub(lambda match: sets[match[0]], text)


def _members(written_set: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", written_set))

"""Rewrites the simple formulas in a text as italic letters and Unicode signs.

The browser takes several milliseconds for each formula in LaTeX, and a proof has dozens of them.
"""

import re
from functools import lru_cache

_SIGNS = {
    r"\le": "≤",
    r"\ge": "≥",
    r"\in": "∈",
    r"\cup": "\N{UNION}",
    r"\dots": "…",
    r"\sigma": "\N{GREEK SMALL LETTER SIGMA}",
    r"\pi": "π",
    r"\delta": "δ",
    r"\lceil ": "⌈",
    r" \rceil": "⌉",
    r"\{": "{",
    r"\}": "}",
    "^-": "⁻",
    "^+": "⁺",
    "-": "\N{MINUS SIGN}",
}
_SIGN = re.compile("|".join(re.escape(sign) + r"\b" * sign[-1].isalpha() for sign in _SIGNS))
# The subscript l is left to LaTeX, because in most fonts it looks like a 1.
_SUBSCRIPTS = str.maketrans("0123456789+hijkmrs", "₀₁₂₃₄₅₆₇₈₉₊ₕᵢⱼₖₘᵣₛ")
_SUBSCRIPT = re.compile(r"_(?:([0-9h-kmrs])|\{([0-9+h-kmrs]+)\})")
_LETTERS = re.compile("[A-Za-z]+")


@lru_cache(maxsize=256)
def light_math(markdown: str) -> str:
    """Return the Markdown with its simple formulas rewritten. The others stay in LaTeX."""
    return re.sub(r"\$([^$]+)\$", _rewritten, markdown)


def _rewritten(formula: re.Match[str]) -> str:
    text = _SUBSCRIPT.sub(lambda m: (m[1] or m[2]).translate(_SUBSCRIPTS), formula[1])
    text = _SIGN.sub(lambda m: _SIGNS[m[0]], text)
    if any(character in text for character in "\\_^"):
        return formula[0]
    return _LETTERS.sub(r"*\g<0>*", text).replace(" ", "\N{NO-BREAK SPACE}")

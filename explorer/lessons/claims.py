"""How a lesson refers to the engine's numbers.

It can quote a fact in its text, as in {{lp_bound}}, and make claims about facts, as in `root_bound
> lp_bound`.
"""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from engine.errors import InputError
from explorer.figures.formatting import Share, format_cost
from explorer.figures.markdown import escape_markdown

BEFORE_ANSWER = "before"
"""The step name that means the current step, before its answer is revealed."""
Value = float | str

_FACT = r"(?:([a-z_0-9]+)\.)?([A-Za-z][A-Za-z_0-9]*)"
_QUOTED = re.compile(rf"\{{\{{\s*{_FACT}\s*\}}\}}")
_SIDE = r"(-?[0-9]+(?:\.[0-9]+)?%?|'[^']*'|[\w.]+)"
_CLAIM = re.compile(rf"\s*{_SIDE}\s*(<=|>=|==|!=|<|>)\s*{_SIDE}\s*")


class Fact(NamedTuple):
    """A reference to a value that the engine computes for a step."""

    step: str
    """The name of the step, or empty for the current one."""
    name: str

    def __str__(self) -> str:
        return f"{self.step}.{self.name}" if self.step else self.name


LookUp = Callable[[Fact], Value | None]


def quoted_facts(text: str) -> list[Fact]:
    """Return the facts that a text quotes between double braces."""
    return [Fact(*match) for match in _QUOTED.findall(text)]


def fill_in(text: str, look_up: LookUp) -> str:
    """Return the text as Markdown, with the value of each quoted fact filled in.

    An image would be fetched from another server, so it is turned into a link.
    """

    def number(match: re.Match[str]) -> str:
        return escape_markdown(format_fact(look_up(Fact(match[1] or "", match[2]))))

    return _QUOTED.sub(number, text.strip().replace("![", "!\N{WORD JOINER}["))


def format_fact(value: Value | None) -> str:
    """Format the value of a fact. One that is not known yet is shown as an ellipsis."""
    if value is None:
        return "…"
    if isinstance(value, str | Share):
        return str(value)
    return f"{value:,}" if isinstance(value, int) else format_cost(value).removesuffix(".00")


class Claim(NamedTuple):
    """A comparison that a step expects to hold.

    Examples are `root_bound > lp_bound`, `gap_closed >= 50%` and `verdict == 'invalid'`.
    """

    left: Fact | Value
    relation: str
    right: Fact | Value

    @classmethod
    def parse(cls, text: str) -> "Claim":
        """Parse a claim. Raise InputError if the text is not a comparison."""
        if not (match := _CLAIM.fullmatch(text)):
            raise InputError(f"Cannot read {text[:60]!r}: write it like root_bound > lp_bound.")
        return cls(_side(match[1]), match[2], _side(match[3]))

    @property
    def facts(self) -> list[Fact]:
        """The facts that the claim refers to."""
        return [side for side in (self.left, self.right) if isinstance(side, Fact)]

    def holds(self, look_up: LookUp) -> bool | None:
        """Return whether the claim is true, or None while one of its values is not known.

        Numbers that agree to six digits count as equal.
        """
        left, right = (look_up(s) if isinstance(s, Fact) else s for s in (self.left, self.right))
        if left is None or right is None:
            return None
        if isinstance(left, str) or isinstance(right, str):
            order = "=" if left == right else "!"
        elif math.isclose(left, right, rel_tol=1e-6, abs_tol=1e-6):
            order = "="
        else:
            order = "<" if left < right else ">"
        if self.relation == "!=":
            return order != "="
        return order in self.relation


def _side(word: str) -> Fact | Value:
    if word.startswith("'"):
        return word[1:-1]
    if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?%?", word):
        return float(word.rstrip("%")) / (100 if word.endswith("%") else 1)
    if not (match := re.fullmatch(_FACT, word)):
        raise InputError(f"{word[:60]!r} is neither a number nor the name of a fact.")
    return Fact(match[1] or "", match[2])

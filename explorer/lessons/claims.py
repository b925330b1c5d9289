"""How a lesson refers to the engine's numbers: {{lp_bound}} in its words, and claims about them."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from engine.errors import InputError
from explorer.figures.markdown import plain
from explorer.figures.wording import Share, amount

OWN_START = "before"
"""As the name of a step: this one, before its answer is revealed."""
Value = float | str

_FACT = r"(?:([a-z_0-9]+)\.)?([A-Za-z][a-z_0-9]*)"
_QUOTED = re.compile(rf"\{{\{{\s*{_FACT}\s*\}}\}}")
_SIDE = r"(-?[0-9]+(?:\.[0-9]+)?%?|'[^']*'|[\w.]+)"
_CLAIM = re.compile(rf"\s*{_SIDE}\s*(<=|>=|==|!=|<|>)\s*{_SIDE}\s*")


class Fact(NamedTuple):
    step: str
    """The name of a step; empty for this one."""
    name: str

    def __str__(self) -> str:
        return f"{self.step}.{self.name}" if self.step else self.name


LookUp = Callable[[Fact], Value | None]


def quoted_facts(text: str) -> list[Fact]:
    return [Fact(*match) for match in _QUOTED.findall(text)]


def fill_in(text: str, look_up: LookUp) -> str:
    """As Markdown. An image would be fetched from elsewhere, so it becomes a link."""

    def number(match: re.Match[str]) -> str:
        return plain(written(look_up(Fact(match[1] or "", match[2]))))

    return _QUOTED.sub(number, text.strip().replace("![", "!\N{WORD JOINER}["))


def written(value: Value | None) -> str:
    if value is None:
        return "…"
    if isinstance(value, str | Share):
        return str(value)
    return f"{value:,}" if isinstance(value, int) else amount(value).removesuffix(".00")


class Claim(NamedTuple):
    """Such as `root_bound > lp_bound`, `gap_closed >= 50%` or `verdict == 'invalid'`."""

    left: Fact | Value
    relation: str
    right: Fact | Value

    @classmethod
    def parse(cls, text: str) -> "Claim":
        if not (match := _CLAIM.fullmatch(text)):
            raise InputError(f"Cannot read {text[:60]!r}: write it like root_bound > lp_bound.")
        return cls(_side(match[1]), match[2], _side(match[3]))

    @property
    def facts(self) -> list[Fact]:
        return [side for side in (self.left, self.right) if isinstance(side, Fact)]

    def holds(self, look_up: LookUp) -> bool | None:
        """None while a number is not known. Numbers that agree to six digits are equal."""
        left, right = (look_up(s) if isinstance(s, Fact) else s for s in (self.left, self.right))
        if left is None or right is None:
            return None
        if isinstance(left, str) or isinstance(right, str):
            order = "=" if left == right else "!"
        else:
            is_equal = math.isclose(left, right, rel_tol=1e-6, abs_tol=1e-6)
            order = "=" if is_equal else "<" if left < right else ">"
        return order != "=" if self.relation == "!=" else order in self.relation


def _side(word: str) -> Fact | Value:
    if word.startswith("'"):
        return word[1:-1]
    if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?%?", word):
        return float(word.rstrip("%")) / (100 if word.endswith("%") else 1)
    if not (match := re.fullmatch(_FACT, word)):
        raise InputError(f"{word[:60]!r} is neither a number nor the name of a fact.")
    return Fact(match[1] or "", match[2])

"""An inequality with the numbers of one point, in LaTeX."""

from collections.abc import Sequence

from engine.runs.events import Term
from explorer.figures.wording import LEAST_SHOWN

MOST_TERMS = 14


def variable(letter: str, indices: Sequence[int]) -> str:
    """A third index is the vehicle's."""
    below, above = ",".join(map(str, indices[:2])), ",".join(map(str, indices[2:]))
    return f"{letter if letter.isalpha() else 'z'}_{{{below}}}" + f"^{{{above}}}" * bool(above)


def left_side(terms: Sequence[Term]) -> str:
    """Each variable, with its value below it. Many small terms at the end are summed."""
    if len(terms) > MOST_TERMS:
        terms = sorted(terms, key=lambda term: -abs(term.weight * term.value))
    shown = terms if len(terms) <= MOST_TERMS else terms[: MOST_TERMS - 2]
    parts = [_term(term) for term in shown]
    if rest := terms[len(shown) :]:
        total = _number(sum(term.weight * term.value for term in rest))
        parts.append(rf"+ \underset{{\textstyle {total}}}{{\text{{{len(rest)} more}}}}")
    return " ".join(parts).removeprefix("+ ") or "0"


def comparison(value: float, limit: float, *, at_least: bool = False, violated: bool) -> str:
    """Such as 1.5 > 1, with as many decimals as it takes to show a violation."""
    digits = next((d for d in range(2, 7) if round(value, d) != round(limit, d)), 2)
    sign = ("<" if at_least else ">") if violated else (r"\ge" if at_least else r"\le")
    return f"{_number(value, digits if violated else 2)} {sign} {_number(limit, max(digits, 4))}"


def _term(term: Term) -> str:
    weight = "" if abs(term.weight) == 1 else rf"{_number(abs(term.weight))}\,"
    value = _number(term.value, 2 if term.value >= LEAST_SHOWN else 4)
    name = variable(term.letter, term.indices)
    return rf"{'-' if term.weight < 0 else '+'} {weight}\underset{{\textstyle {value}}}{{{name}}}"


def _number(value: float, digits: int = 2) -> str:
    return f"{value:z.{digits}f}".rstrip("0").rstrip(".")

"""Writes an inequality in LaTeX, with the values that its variables have at one point."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from engine.runs.events import Term

PRINTED_LETTERS = {"S": "B"}
"""The start of service is printed as B, because S is a set of stops."""
MAX_TERMS = 10
MAX_DENOMINATOR = 60
RECORDED_DIGITS = 6
"""A run records its values with this many decimals."""


class WrittenSum(NamedTuple):
    """The numbers of a weighted sum as text. As they are written, they add up to the total."""

    weights: list[str]
    values: list[str]
    total: str


def write_sum(
    values: Sequence[float],
    weights: Sequence[float] | None = None,
    is_clear: Callable[[Fraction], bool] = lambda total: True,
) -> WrittenSum:
    """Round the terms of a sum so that a reader who adds them up gets the total that is shown.

    It uses the fewest decimals, from two to four, with which that is also the true total rounded.
    Thirds never add up in decimals, so simple fractions such as 1/3 come next. Otherwise the total
    is that of the rounded terms. `is_clear` can refuse a total, such as one that hides a violation.
    """
    factors = [1.0] * len(values) if weights is None else weights
    true_total = sum(w * v for w, v in zip(factors, values, strict=True))

    def in_decimals(digits: int) -> tuple[WrittenSum, bool]:
        ws, vs = ([format_number(n, digits) for n in numbers] for numbers in (factors, values))
        total = format_number(float(_total(ws, vs)), digits)
        hides_term = any(value and text == "0" for value, text in zip(values, vs, strict=True))
        is_right = total == format_number(true_total, digits) and not hides_term
        return WrittenSum(ws, vs, total), is_right

    for digits in (2, 3, 4):
        written, is_right = in_decimals(digits)
        if is_right and is_clear(Fraction(written.total)):
            return written
    ws, vs = ([_simple_fraction(n) for n in numbers] for numbers in (factors, values))
    if all(ws) and all(vs) and is_clear(_total(ws, vs)):
        return WrittenSum(ws, vs, str(_total(ws, vs)))
    for digits in range(3, RECORDED_DIGITS + 1):
        written, _ = in_decimals(digits)
        if "0" not in written.values and is_clear(Fraction(written.total)):
            break
    return written


def variable(letter: str, indices: Sequence[int], depot: int | None = None) -> str:
    """Return a variable in LaTeX. A third index is the vehicle, and becomes a superscript.

    If `depot` is given, an arc into it is written with E, the end of the route.
    """
    names = list(map(str, indices))
    if letter == "x" and len(indices) > 1 and indices[1] == depot:
        names[1] = "E"
    symbol = PRINTED_LETTERS.get(letter, letter) if letter.isalpha() else "z"
    superscript = f"^{{{','.join(names[2:])}}}" if names[2:] else ""
    return f"{symbol}_{{{','.join(names[:2])}}}{superscript}"


def evaluation(
    terms: Sequence[Term], limit: float, depot: int, *, sense: str = "<=", violated: bool
) -> str:
    """Return in LaTeX the terms with their values below them, their total, and the right side.

    `sense` is "<=", ">=" or "=". If there are too many terms, the smallest are shown as one.
    """
    if len(terms) > MAX_TERMS:
        terms = sorted(terms, key=lambda term: -abs(term.weight * term.value))
    shown = terms if len(terms) <= MAX_TERMS else terms[: MAX_TERMS - 2]
    names = [variable(term.letter, term.indices, depot) for term in shown]
    weights, values = [term.weight for term in shown], [term.value for term in shown]
    if rest := terms[len(shown) :]:
        together = sum(term.weight * term.value for term in rest)
        names.append(rf"\text{{{len(rest)} more}}")
        weights.append(-1.0 if together < 0 else 1.0)
        values.append(abs(together))

    right = format_number(limit, RECORDED_DIGITS)
    if len(right.partition(".")[2]) == RECORDED_DIGITS:
        right = _simple_fraction(limit) or right
    is_above = sum(term.weight * term.value for term in terms) > limit
    sign = {"<=": r"\le", ">=": r"\ge", "=": "="}[sense]
    if violated:
        sign = ">" if is_above else "<"

    def agrees_with_sign(total: Fraction) -> bool:
        excess = total - Fraction(right)
        if violated:
            return excess > 0 if is_above else excess < 0
        return {"<=": excess <= 0, ">=": excess >= 0, "=": excess == 0}[sense]

    written = write_sum(values, weights, agrees_with_sign)
    parts = map(_term, names, written.weights, written.values)
    left = " ".join(parts).removeprefix("+ ")
    outcome = rf"{{\Large \boldsymbol{{{written.total} {sign} {right}}}}}"
    return f"{left} = {outcome}" if left else outcome


def comparison(value: float, limit: float) -> str:
    """Write a violation without its terms, as in 1.5 > 1, with enough decimals to see it."""
    digits = next((d for d in range(2, 7) if round(value, d) != round(limit, d)), 2)
    return f"{format_number(value, digits)} > {format_number(limit, max(digits, 4))}"


def format_number(value: float, digits: int = 2) -> str:
    """Round a number to at most this many decimals, and leave out zeros at its end."""
    return f"{value:z.{digits}f}".rstrip("0").rstrip(".")


def _term(name: str, weight: str, value: str) -> str:
    size = weight.removeprefix("-")
    factor = "" if size == "1" else rf"{size}\,"
    return rf"{'+' if size == weight else '-'} {factor}\underset{{\textstyle {value}}}{{{name}}}"


def _total(weights: Sequence[str], values: Sequence[str]) -> Fraction:
    products = (Fraction(w) * Fraction(v) for w, v in zip(weights, values, strict=True))
    return sum(products, Fraction(0))


def _simple_fraction(value: float) -> str:
    """Return the fraction with a small denominator that a recorded value stands for, or ""."""
    fraction = Fraction(value).limit_denominator(MAX_DENOMINATOR)
    return str(fraction) if abs(fraction - value) < 5 * 10**-RECORDED_DIGITS else ""

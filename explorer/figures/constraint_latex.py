"""Writes a constraint of a built model in LaTeX, with its values at an LP point."""

from typing import NamedTuple

from engine.analysis.listed_constraints import Addend, ListedConstraint, Side

_SIGNS = {"<=": r"\le", ">=": r"\ge", "=": "="}
_VIOLATED_SIGNS = {"<=": ">", ">=": "<", "=": r"\ne"}
MAX_DECIMALS = 7


class Decimals(NamedTuple):
    """The decimals of the numbers in one constraint."""

    plain: int
    multiplied: int
    """Those of a value that a coefficient multiplies. With a big M, it needs more."""

    def of_value(self, addend: Addend) -> int:
        """Return the decimals for the value of this addend's variable."""
        return self.plain if abs(addend.weight) == 1 else self.multiplied


def constraint_latex(constraint: ListedConstraint) -> str:
    """Return the constraint with each variable's value below it, and then what it comes to."""
    decimals = _fewest_decimals(constraint)
    sides = [_side(side, decimals) for side in constraint.sides]
    parts = [constraint.caption, f" {_SIGNS[constraint.sign]} ".join(sides), _outcome(constraint)]
    return r" \quad ".join(part for part in parts if part)


def _fewest_decimals(constraint: ListedConstraint) -> Decimals:
    """Return the fewest decimals, at least two, with which each side adds up to its shown value."""
    shown = _decimals_of_outcome(constraint)
    totals = [_number(value, shown) for value in constraint.values]
    for plain in range(shown, MAX_DECIMALS):
        for multiplied in range(plain, plain + 4):
            decimals = Decimals(plain, multiplied)
            sums = [_rounded_sum(side, decimals) for side in constraint.sides]
            if [_number(value, shown) for value in sums] == totals:
                return decimals
    return Decimals(shown + 1, shown + 4)  # A side lies halfway between two rounded values.


def _rounded_sum(side: Side, decimals: Decimals) -> float:
    """Return what a reader gets who adds up the numbers that are shown."""
    total = 0.0
    for addend in side:
        weight = round(addend.weight, decimals.plain)
        value = round(addend.value, decimals.of_value(addend))
        total += addend._replace(weight=weight, value=value).amount
    return total


def _decimals_of_outcome(constraint: ListedConstraint) -> int:
    """Return the fewest decimals, at least two, that show a slack or a violation."""
    if constraint.status in ("", "tight"):
        return 2
    values = constraint.values
    return next((d for d in range(2, 6) if len({round(v, d) for v in values}) == len(values)), 6)


def _outcome(constraint: ListedConstraint) -> str:
    """Compare the values of the sides, and say whether the constraint holds."""
    status = constraint.status
    decimals = _decimals_of_outcome(constraint)
    values = [_number(value, decimals) for value in constraint.values]
    if not status:
        return rf"\text{{(in all }} {values[0]})"
    if constraint.must_be_integer:
        return r"\textbf{(fractional)}" if status == "fractional" else ""
    if len(values) > 2:
        return rf"\text{{({status})}}"
    if status == "violated":
        sign = _VIOLATED_SIGNS[constraint.sign]
        return rf"{{\textbf{{(violated: }} {values[0]} {sign} {values[1]})}}"
    if status == "tight":
        word = "holds" if constraint.sign == "=" else "tight"
        return rf"{{\text{{({word}: }} {values[0]} = {values[0]})}}"
    sign = "<" if constraint.sign == "<=" else ">"
    return rf"{{\text{{(slack: }} {values[0]} {sign} {values[1]})}}"


def _side(side: Side, decimals: Decimals) -> str:
    parts = (f"{'-' if each.weight < 0 else '+'} {_addend(each, decimals)}" for each in side)
    return " ".join(parts).removeprefix("+ ")


def _addend(addend: Addend, decimals: Decimals) -> str:
    """Return an addend without its sign."""
    size = _number(abs(addend.weight), decimals.plain)
    if not (addend.variable or addend.gathers):
        return size
    name = rf"\text{{{addend.gathers} more}}" if addend.gathers else addend.variable
    value = _number(addend.value, decimals.of_value(addend))
    term = rf"\underset{{\textstyle {value}}}{{{name}}}"
    if addend.is_complement:
        term = f"(1 - {term})"
    return "{" + (term if size == "1" else rf"{size}\,{term}") + "}"


def _number(value: float, decimals: int) -> str:
    return f"{value:z.{decimals}f}".rstrip("0").rstrip(".")

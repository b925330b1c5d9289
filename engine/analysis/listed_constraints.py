"""Single constraints of a built model, arranged as in their formula, with values at an LP point."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from engine.problem.network import Arc

MAX_ADDENDS = 16
"""In a longer sum, the smallest addends are gathered into one."""
TOLERANCE = 2e-4
"""Two sides that differ by less than this are equal. The models relax times by nearly as much."""

Sign = Literal["<=", ">=", "="]
Status = Literal["violated", "fractional", "tight", "slack", ""]


class Addend(NamedTuple):
    """A coefficient times a variable, or a constant.

    Attributes:
        weight: The coefficient, or the constant.
        variable: The variable in LaTeX. It is empty for a constant.
        value: The value of the variable at the LP point.
        arc: The arc of the variable, in the stop numbers of the instance, if it has one.
        is_complement: Whether the addend is `weight * (1 - variable)`, as in a big-M constraint.
        gathers: The number of addends that this one stands for, if it stands for several.
    """

    weight: float
    variable: str = ""
    value: float = 1.0
    arc: Arc | None = None
    is_complement: bool = False
    gathers: int = 0

    @property
    def amount(self) -> float:
        """What the addend contributes to its sum at the LP point."""
        return self.weight * (1 - self.value if self.is_complement else self.value)


Side = tuple[Addend, ...]


class ListedConstraint(NamedTuple):
    """A chain of sums with a sign between each two, such as `left <= right` or `a <= B <= b`.

    Attributes:
        sides: The sums. A part of the objective has only one.
        sign: The sign between the sums.
        arcs: The arcs that the constraint is about, in the stop numbers of the instance.
        caption: What tells it apart from the others of its group, in LaTeX, such as its set S.
        must_be_integer: Whether the middle of the chain must be a whole number.
    """

    sides: tuple[Side, ...]
    sign: Sign = "<="
    arcs: tuple[Arc, ...] = ()
    caption: str = ""
    must_be_integer: bool = False

    @property
    def values(self) -> list[float]:
        """The value of each side at the LP point."""
        return [sum(addend.amount for addend in side) for side in self.sides]

    @property
    def slack(self) -> float:
        """By how much the LP point satisfies the constraint. It is negative if it does not."""
        rises = [later - earlier for earlier, later in pairwise(self.values)]
        if self.sign == "=":
            return -max(map(abs, rises), default=0.0)
        return min((rise if self.sign == "<=" else -rise for rise in rises), default=0.0)

    @property
    def status(self) -> Status:
        """How the LP point relates to the constraint. A part of the objective has no status."""
        if len(self.sides) == 1:
            return ""
        if self.slack < -TOLERANCE:
            return "violated"
        if self.slack <= TOLERANCE:
            return "tight"
        return "fractional" if self.must_be_integer else "slack"


def constant(number: float) -> Side:
    """Return a side that is only a number."""
    return (Addend(float(number)),)


def shortened(addends: Sequence[Addend]) -> Side:
    """Return a sum with at most MAX_ADDENDS addends and the same value, in the same order."""
    if len(addends) <= MAX_ADDENDS:
        return tuple(addends) or constant(0)
    by_size = sorted(range(len(addends)), key=lambda k: -abs(addends[k].amount))
    kept = [k for k in by_size[: MAX_ADDENDS - 1] if abs(addends[k].amount) > TOLERANCE]
    kept += [k for k in by_size[:3] if k not in kept]
    rest = [addend for k, addend in enumerate(addends) if k not in kept]
    gathered = Addend(1.0, value=sum(addend.amount for addend in rest), gathers=len(rest))
    return (*(addends[k] for k in sorted(kept)), gathered)


def bounded(variable: Addend, low: float, high: float, *, is_binary: bool) -> ListedConstraint:
    """Return the bounds of a variable as a constraint."""
    arcs = arcs_of([variable])
    if low == high:
        return ListedConstraint(((variable,), constant(low)), "=", arcs)
    sides = (constant(low), (variable,), constant(high))
    return ListedConstraint(sides, "<=", arcs, must_be_integer=is_binary)


def balanced(addends: Sequence[Addend], sign: Sign, limit: float) -> ListedConstraint:
    """Arrange `sum of addends <sign> limit`, with the negative addends moved to the right."""
    left = [addend for addend in addends if addend.weight > 0]
    right = [_negated(addend) for addend in addends if addend.weight < 0]
    if abs(limit) > TOLERANCE:
        right.insert(sum(addend.arc is None for addend in right), Addend(limit))
    return ListedConstraint((shortened(left), shortened(right)), sign, arcs_of(addends))


def with_big_m(
    addends: Sequence[Addend], sign: Sign, limit: float, switches: Collection[Addend]
) -> ListedConstraint:
    """Arrange `sum of addends <sign> limit` as a big-M constraint, with its first variable alone.

    Each of the `switches` is an addend `w x`, and is written as `w - w (1 - x)`.
    """
    first, *others = addends
    if first.weight < 0:
        opposite: Sign = "<=" if sign == ">=" else ">="
        negated = [_negated(addend) for addend in addends]
        return with_big_m(negated, opposite, -limit, [_negated(each) for each in switches])
    right = [_negated(addend) for addend in others if addend not in switches]
    number = limit - sum(switch.weight for switch in switches)
    if abs(number) > TOLERANCE:
        right.insert(sum(addend.arc is None for addend in right), Addend(number))
    right += [switch._replace(is_complement=True) for switch in switches]
    return ListedConstraint(((first,), shortened(right)), sign, arcs_of(addends))


def arcs_of(addends: Sequence[Addend]) -> tuple[Arc, ...]:
    """Return the arcs of the addends, each once."""
    return tuple(dict.fromkeys(addend.arc for addend in addends if addend.arc is not None))


def _negated(addend: Addend) -> Addend:
    return addend._replace(weight=-addend.weight)

"""A model as formulas, for the app and the manual."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

InBound = Literal["yes", "no", "partly", "relaxed"]
"""Whether a group of constraints is in the LP whose optimal value is reported as the LP bound.

"partly" means that a heuristic separates the group, so the LP may violate some of its constraints.
"relaxed" is for integrality, of which the LP keeps only the bounds 0 and 1.
"""

BOUND_MARKS: Mapping[InBound, str] = {
    "yes": "In the LP bound",
    "no": "Not in the LP bound",
    "partly": "Partly in the LP bound",
    "relaxed": "Relaxed in the LP bound",
}


class Symbol(NamedTuple):
    """A symbol of a formula, with its definition."""

    latex: str
    meaning: str
    """Markdown, with LaTeX between dollar signs."""

    @property
    def definition(self) -> str:
        """The symbol and its meaning, as Markdown."""
        return f"${self.latex}$: {self.meaning}."


@dataclass(frozen=True, kw_only=True)
class ConstraintGroup:
    """One line of a model as it is printed: the objective, or one group of constraints.

    Attributes:
        name: Its name in links. Groups that play the same part in two models have the same name.
        equation: The equation's number in its paper, such as "(17)". It is empty if there is none.
        title: Its title.
        latex: The general formula.
        meaning: What the formula says in plain words, as Markdown with LaTeX between dollar signs.
        symbols: The symbols of the formula.
        in_bound: Whether it is in the LP bound.
        lazy: Whether its constraints are added only when a solution violates them.
        is_optional: Whether it is a family of cuts, without which the model is still correct.
        constraints: How the built model names its constraints, such as "time_i_j". The letters i
            and j stand for nodes, p for a pickup together with its delivery, r and s for requests,
            and k for anything else.
        bounds: The letters of the variables whose bounds belong to the group.
        family: For a lazy group, the cut family that separates it.
    """

    name: str
    equation: str = ""
    title: str
    latex: str
    meaning: str
    symbols: tuple[Symbol, ...]
    in_bound: InBound = "yes"
    lazy: bool = False
    is_optional: bool = False
    constraints: tuple[str, ...] = ()
    bounds: tuple[str, ...] = ()
    family: str = ""

    @property
    def mark(self) -> str:
        """A few words that say whether the group is in the LP bound."""
        return BOUND_MARKS[self.in_bound]

    @property
    def mark_reason(self) -> str:
        """A sentence that explains the mark, or nothing for an ordinary group."""
        if self.in_bound == "relaxed":
            return "The LP allows any value from 0 to 1."
        if self.in_bound == "partly":
            return "A heuristic adds those that the LP violates, and it may miss some."
        if self.is_optional:
            return "The model is correct without these cuts. The integer search adds some of them."
        if self.in_bound == "no":
            return "These constraints are added later, when a solution violates them."
        if self.lazy:
            return "They are added one by one, until the LP violates none by more than 0.001."
        return ""


class Glossary:
    """The symbols of a family of models, each under a short key."""

    def __init__(self, **symbols: tuple[str, str]) -> None:
        self._symbols = {key: Symbol(*symbol) for key, symbol in symbols.items()}

    def __call__(self, keys: str) -> tuple[Symbol, ...]:
        """Return the symbols with these keys, which are separated by spaces."""
        return tuple(self._symbols[key] for key in keys.split())


def symbols_of(groups: Iterable[ConstraintGroup]) -> tuple[Symbol, ...]:
    """Return the symbols of a whole model, each once, in the order of their first use."""
    return tuple(dict.fromkeys(symbol for group in groups for symbol in group.symbols))


def lazy_titles(groups: Iterable[ConstraintGroup]) -> dict[InBound, list[str]]:
    """Return the titles of a model's lazy groups by their marks, without optional cuts."""
    titles: dict[InBound, list[str]] = {}
    for group in groups:
        if group.lazy and not group.is_optional:
            titles.setdefault(group.in_bound, []).append(group.title)
    return titles

"""Reads the constraints of a printed group out of a built PuLP model."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pulp

from engine.analysis.listed_constraints import (
    Addend,
    ListedConstraint,
    Sign,
    balanced,
    bounded,
    with_big_m,
)
from engine.formulations.model import Key
from engine.registry.algebra import ConstraintGroup
from engine.runs.events import Flow

Located = tuple[Collection[int] | None, ListedConstraint]
"""A constraint with the stops that it concerns. None means that it concerns all of them."""

_SIGNS: dict[int, Sign] = {
    pulp.LpConstraintLE: "<=",
    pulp.LpConstraintGE: ">=",
    pulp.LpConstraintEQ: "=",
}


class ListedModel(NamedTuple):
    """A model whose LP relaxation is solved. `ModelListing` describes the other fields."""

    bound: float
    flow: Flow
    constraints_of: Callable[[ConstraintGroup], tuple[int | None, list[Located]]]
    """Returns the size of a group, and its constraints."""
    request_numbers: Mapping[int, int]
    remarks: tuple[str, ...] = ()


class Variable(NamedTuple):
    """A variable of a built model, as it is printed, with the stops that it concerns."""

    key: Key
    addend: Addend
    stops: Collection[int] | None


@dataclass(frozen=True)
class ModelReader:
    """Finds the constraints and the bounds of each printed group in a built model.

    Attributes:
        problem: The model.
        variables: Its variables, by their names.
        stops_of: Returns the stops for a letter of `ConstraintGroup.constraints` and its index.
        split_switches: Given a group, the indices of one of its constraints by letter, and its
            terms, returns the other addends and the switches of a big-M constraint.
    """

    problem: pulp.LpProblem
    variables: Mapping[str, Variable]
    stops_of: Callable[[str, int], Collection[int]]
    split_switches: Callable[
        [ConstraintGroup, Mapping[str, int], Sequence[tuple[Key, Addend]]],
        tuple[list[Addend], list[Addend]],
    ]

    def read(self, group: ConstraintGroup) -> tuple[int, list[Located]]:
        """Return the size of a group, with its constraints and bounds.

        The size counts the constraints, or the bounded variables if the group has no constraints.
        """
        constraints = list(self._constraints(group))
        bounds = list(self._bounds(group))
        return len(constraints) or len(bounds), [*constraints, *bounds]

    def costs(self) -> Iterator[Variable]:
        """Yield each variable of the objective, with its cost as its weight."""
        for x, cost in self.problem.objective.items():
            variable = self.variables[x.name]
            yield variable._replace(addend=variable.addend._replace(weight=float(cost)))

    @cached_property
    def by_pattern(self) -> dict[tuple[str, int], list[tuple[list[int], pulp.LpConstraint]]]:
        """The constraints with their indices, by the word in their name and the indices' number."""
        found = defaultdict(list)
        for constraint in self.problem.constraints():
            word = constraint.name.rstrip("_0123456789")
            indices = [int(index) for index in constraint.name[len(word) :].split("_")[1:]]
            found[word, len(indices)].append((indices, constraint))
        return found

    def _constraints(self, group: ConstraintGroup) -> Iterator[Located]:
        for pattern in group.constraints:
            word, letters = split_pattern(pattern)
            for indices, constraint in self.by_pattern.get((word, len(letters)), ()):
                named = list(zip(letters, indices, strict=True))
                stops = {stop for pair in named if pair[0] != "k" for stop in self.stops_of(*pair)}
                listed = self._arranged(group, dict(named), constraint)
                yield (None if set(letters) <= {"k"} else stops), listed

    def _arranged(
        self, group: ConstraintGroup, indices: Mapping[str, int], constraint: pulp.LpConstraint
    ) -> ListedConstraint:
        terms = []
        for x, weight in constraint.items():
            key, addend, _ = self.variables[x.name]
            if weight:
                terms.append((key, addend._replace(weight=float(weight))))
        sign, limit = _SIGNS[constraint.sense], -float(constraint.constant)
        others, switches = self.split_switches(group, indices, terms)
        if switches and others:
            return with_big_m([*others, *switches], sign, limit, switches)
        return balanced([addend for _, addend in terms], sign, limit)

    def _bounds(self, group: ConstraintGroup) -> Iterator[Located]:
        if not group.bounds:
            return
        for x in self.problem.variables():
            key, addend, stops = self.variables[x.name]
            if key[0] in group.bounds:
                is_binary = x.cat == pulp.LpInteger
                yield stops, bounded(addend, x.lowBound, x.upBound, is_binary=is_binary)


def split_pattern(pattern: str) -> tuple[str, list[str]]:
    """Split an entry of `ConstraintGroup.constraints` into its word and its index letters."""
    parts = pattern.split("_")
    letters = [part for part in parts if part in ("i", "j", "k", "p", "r", "s")]
    return "_".join(parts[: len(parts) - len(letters)]), letters

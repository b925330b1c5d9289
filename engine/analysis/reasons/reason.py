"""The records that describe a cut to be explained, and its reason."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from engine.analysis.reasons.pattern import END, Pattern, as_path, node_name
from engine.problem.instance import Instance
from engine.problem.network import Arc
from engine.runs.events import CutRecord, Flow, Term, Witness

MAX_LISTED = 8


@dataclass(frozen=True)
class ShownCut:
    """A cut of a family at a point, in the stop numbers of the original instance."""

    instance: Instance
    family: str
    witness: Witness
    flow: Flow
    terms: tuple[Term, ...]
    """The terms of its left side. Those that are 0 at the point may be left out."""
    limit: float
    equation: str = ""
    is_transformed: bool = False
    """Whether it was found in a graph with copies of deliveries, or with dummy requests."""
    is_rewritten: bool = False
    """Whether it was typed as the flow across a border, and its terms are the arcs inside."""

    @classmethod
    def of_record(
        cls, instance: Instance, record: CutRecord, flow: Flow, *, is_transformed: bool
    ) -> "ShownCut":
        """Return a cut that a run recorded, at the point that it removed."""
        written = record.terms, record.limit, record.equation
        return cls(instance, record.family, record.witness, flow, *written, is_transformed)

    @cached_property
    def x(self) -> dict[Arc, float]:
        """The flow on each arc. An arc into the depot has the head END."""
        return {self.arc(i, j): value for i, j, value in self.flow}

    @cached_property
    def counted(self) -> dict[Arc, float]:
        """The coefficient of each arc among the terms."""
        on_arcs = (term for term in self.terms if term.letter == "x")
        return {self.arc(*term.indices[:2]): term.weight for term in on_arcs}

    @property
    def violation(self) -> float:
        """The left side minus the right side."""
        return sum(term.weight * term.value for term in self.terms) - self.limit

    @property
    def path(self) -> tuple[int, ...]:
        """The witness's path."""
        return as_path(self.instance, self.witness.path)

    def stops(self, name: str) -> tuple[int, ...]:
        """Return the stops in the witness's set of this name, without the depot and copies."""
        members = dict.fromkeys(dict(self.witness.sets).get(name, ()))
        return tuple(stop for stop in members if stop in self.instance.request_of)

    def arc(self, i: int, j: int) -> Arc:
        """Return a recorded arc, with END as its head if it enters the depot."""
        return i, END if j in self.instance.depots else j


class Group(NamedTuple):
    """Nodes that stand together in a sketch. A group with a name is drawn as a box."""

    name: str
    nodes: tuple[int, ...]


class SketchArc(NamedTuple):
    """An arc of a sketch, with its flow at the point."""

    tail: int
    head: int
    flow: float
    is_counted: bool
    """Whether it is on the left side of the cut. If not, it brings flow that the cut asks for."""


class Sketch(NamedTuple):
    """The witness as nodes in a row, whatever their places on the map."""

    groups: tuple[Group, ...]
    links: tuple[SketchArc, ...] = ()
    captions: tuple[tuple[int, str], ...] = ()
    """A word for each node that has a special role."""


class Crossing(NamedTuple):
    """The flow that must cross the border of a set, and the flow that does at the point.

    By the degree constraints, the cut says exactly that `found` is at least `needed`.
    """

    direction: Literal["leave", "enter"]
    needed: float
    flows: tuple[float, ...]
    """The flows of the arcs that cross, and are of use."""

    @property
    def found(self) -> float:
        """The total of the flows."""
        return sum(self.flows)


class Loads(NamedTuple):
    """The loads that the visits to a set must carry, by stop, and the capacity of a vehicle."""

    by_stop: tuple[tuple[int, float], ...]
    capacity: float

    @property
    def total(self) -> float:
        """The net load."""
        return abs(sum(load for _, load in self.by_stop))


class ReasonCase(NamedTuple):
    """One claim on which a cut rests. Usually it is that no feasible route contains the pattern."""

    title: str
    """A short name by which it is picked."""
    pattern: Pattern
    claim: Literal["impossible", "cheapest", "quickest"] = "impossible"
    """The other claims are that the path is the cheapest route of a request, or that no vehicle
    reaches the last stop of the path sooner by its last arc."""
    vehicle_type: int | None = None
    """The type of vehicle that is tried, if the claim is not about every type."""
    lead: str = ""
    """A sentence that says what the case has to do with the cut."""
    action: str = ""
    """What no vehicle can do, beginning with a verb. By default it is to drive the path."""


class Reason(NamedTuple):
    """Why a cut holds, or which condition of its family it fails."""

    holds: bool
    """False if no reason was found. The inequality may still be valid for another reason."""
    text: str
    sketch: Sketch
    crossing: Crossing | None = None
    loads: Loads | None = None
    cases: tuple[ReasonCase, ...] = ()


def set_text(nodes: Iterable[int]) -> str:
    """Return a set as in "{2, 6, E}". Of a large set, only the first members are written."""
    names = [node_name(node) for node in sorted(nodes, key=lambda node: (node == END, node))]
    if len(names) > MAX_LISTED:
        names[MAX_LISTED - 2 :] = [f"and {len(names) - MAX_LISTED + 2} more"]
    return "{" + ", ".join(names) + "}"


def sketch_of(
    cut: ShownCut, groups: Iterable[Group], captions: Iterable[tuple[int, str]] = ()
) -> Sketch:
    """Return a sketch of the groups, with the arcs of the left side that have flow."""
    links = [SketchArc(*arc, cut.x[arc], True) for arc in cut.counted if arc in cut.x]
    return Sketch(with_ends(groups, links), tuple(links), tuple(captions))


def with_ends(groups: Iterable[Group], links: Iterable[SketchArc]) -> tuple[Group, ...]:
    """Add the ends of the links that are in no group: tails on the left, and heads on the right."""
    groups, links = list(groups), list(links)
    placed = {node for group in groups for node in group.nodes}
    tails = tuple(dict.fromkeys(link.tail for link in links if link.tail not in placed))
    heads = {link.head for link in links} - placed - set(tails)
    last = tuple(sorted(heads, key=lambda node: (node == END, node)))
    return tuple(group for group in (Group("", tails), *groups, Group("", last)) if group.nodes)

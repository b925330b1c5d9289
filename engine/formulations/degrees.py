"""The start of every two-index model: arc variables, degree constraints and the fleet size."""

from collections.abc import Iterable

from engine.formulations.linear import Linear, total
from engine.formulations.model import Model
from engine.formulations.symbols import define
from engine.problem.network import Arc
from engine.registry.algebra import ConstraintGroup, InBound


def add_arc_variables(model: Model, arcs: Iterable[Arc]) -> dict[Arc, Linear]:
    """Add a binary variable x_ij for each arc, and return the variables."""
    return {(i, j): model.arc_variable(i, j) for i, j in arcs}


def add_degrees(model: Model, x: dict[Arc, Linear]) -> None:
    """Require that each stop is entered once and left once."""
    graph = model.graph
    V = (graph.start, *graph.stops, graph.end)
    for i in graph.stops:
        model.add(f"enter_{i}", total(x[j, i] for j in V if (j, i) in x) == 1)  # Aziez (12)
        model.add(f"leave_{i}", total(x[i, j] for j in V if (i, j) in x) == 1)  # Aziez (13)


def add_fleet_limit(model: Model, x: dict[Arc, Linear]) -> None:
    """Require that no more routes leave the depot than there are vehicles."""
    graph = model.graph
    departures = total(x[graph.start, j] for j in graph.stops if (graph.start, j) in x)
    model.add("fleet", departures <= graph.vehicles)  # Aziez (14)


def degree_algebra(first: int, fleet: str = "") -> tuple[ConstraintGroup, ...]:
    """Return the objective and the degree constraints, numbered from `first`, and the fleet size.

    `fleet` is the equation number of the limit on the fleet, if the paper has that constraint.
    """
    return (
        ConstraintGroup(
            name="objective",
            equation=f"({first})",
            title="Total cost",
            latex=r"\min \sum_{(i,j) \in A} c_{ij} x_{ij}",
            meaning="Minimise the total cost of the arcs that the vehicles drive.",
            symbols=define("x c A depot"),
        ),
        ConstraintGroup(
            name="degree",
            equation=f"({first + 1})-({first + 2})",
            title="Degree constraints",
            latex=r"\sum_j x_{ji} = 1, \quad \sum_j x_{ij} = 1 \quad i \in N",
            meaning="Exactly one arc enters each stop, and exactly one arc leaves it.",
            symbols=define("x N"),
            constraints=("enter_i", "leave_i"),
        ),
        ConstraintGroup(
            name="fleet",
            equation=fleet,
            title="Fleet size",
            latex=r"\sum_j x_{0j} \le |K|",
            meaning="No more routes leave the depot than there are vehicles.",
            symbols=define("x depot K"),
            constraints=("fleet",),
        ),
    )


def subtour_algebra(equation: str, in_bound: InBound) -> ConstraintGroup:
    """Return the formula of the lazy constraints that forbid cycles."""
    return ConstraintGroup(
        name="subtour",
        equation=equation,
        title="Subtour elimination",
        latex=r"x(S) \le |S| - 1 \quad S \subseteq N,\ S \ne \emptyset",
        meaning="No set of stops may form a closed cycle that misses the depot.",
        symbols=define("S inside x N"),
        in_bound=in_bound,
        lazy=True,
        family="subtour",
    )


def pairing_algebra(equation: str, in_bound: InBound) -> ConstraintGroup:
    """Return the formula of the lazy constraints that keep a request on one route, in order."""
    return ConstraintGroup(
        name="pairing",
        equation=equation,
        title="Pairing and precedence",
        latex=r"x(S) \le |S| - 2 \quad p, E \in S;\ 0, d_r \notin S;\ p \in P_r",
        meaning="After a pickup, the vehicle must reach the delivery before it ends its route.",
        symbols=define("S inside x request depot"),
        in_bound=in_bound,
        lazy=True,
        family="pairing",
    )


def binary_algebra(equation: str) -> ConstraintGroup:
    """Return the formula that makes the arc variables binary."""
    return ConstraintGroup(
        name="binary",
        equation=equation,
        title="Binary variables",
        latex=r"x_{ij} \in \{0, 1\} \quad (i, j) \in A",
        meaning="An arc is either driven or not.",
        symbols=define("x A depot"),
        in_bound="relaxed",
        bounds=("x",),
    )

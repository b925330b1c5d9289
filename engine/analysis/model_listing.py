"""The constraints of a built model at each stop, group by group, at the optimum of its LP."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from engine.analysis.arc_listing import list_arc_model
from engine.analysis.listed_constraints import ListedConstraint
from engine.analysis.model_reader import ListedModel, Located
from engine.analysis.precedence_listing import list_precedence_model
from engine.analysis.route_listing import list_route_model
from engine.errors import InputError
from engine.formulations.registry import FORMULATIONS
from engine.methods.dondo import DONDO
from engine.methods.prepared import PreparedInstance
from engine.methods.registry import METHODS
from engine.methods.routes import ROUTES
from engine.pipeline.configure import configure
from engine.problem.instance import Instance
from engine.runs.events import Flow
from engine.runs.settings import Settings
from engine.runtime.clock import Clock

MAX_LISTED = 40
"""At most this many constraints of one group are kept for one stop."""

LISTERS: Mapping[str, Callable[[PreparedInstance, Settings], ListedModel | None]] = {
    **dict.fromkeys(FORMULATIONS, list_arc_model),
    DONDO.name: list_precedence_model,
    ROUTES.name: list_route_model,
}
"""For each method with a model, the function that builds it, solves its LP and lists it."""


class AtStop(NamedTuple):
    """The constraints of one group that concern one stop.

    Attributes:
        constraints: The first MAX_LISTED of them. The violated ones come first, and then those on
            the arcs with the most flow.
        total: Their number.
        violated: How many of them the LP point violates. A fractional binary variable counts.
        tight: How many hold with equality at the LP point.
    """

    constraints: tuple[ListedConstraint, ...] = ()
    total: int = 0
    violated: int = 0
    tight: int = 0


class GroupListing(NamedTuple):
    """The constraints of one group, by stop.

    Attributes:
        size: Their number in the whole model. It is None for a group that is too large to build.
        at_stop: The constraints at each stop of the instance.
        is_global: Whether its constraints name no stop or request, and so are listed at every stop.
    """

    size: int | None
    at_stop: Mapping[int, AtStop]
    is_global: bool


class ModelListing(NamedTuple):
    """A model with the numbers of an instance, at the optimum of its LP relaxation.

    Attributes:
        bound: The LP bound.
        flow: The arcs of the LP point.
        groups: The listing of each group of constraints, by its name.
        remarks: What a reader must know about the numbers, such as their unit.
        request_numbers: For each stop, the number of its request in the listed constraints.
    """

    bound: float
    flow: Flow
    groups: Mapping[str, GroupListing]
    remarks: tuple[str, ...]
    request_numbers: Mapping[int, int]


def model_listing(instance: Instance, settings: Settings, clock: Clock) -> ModelListing:
    """Build the model of the chosen method, solve its LP relaxation, and list its constraints.

    Raises:
        InputError: If the method has no model, or the relaxation has no solution.
    """
    settings, _ = configure(instance, settings.replace(root_only=True, warm_start=False))
    if settings.method not in LISTERS:
        raise InputError("This method has no model to list.")
    method = METHODS[settings.method]
    prepared = PreparedInstance(instance, clock, as_pdptw=bool(settings.as_pdptw))
    if method.size_check is not None:
        method.size_check.refuse_if_too_large(prepared, settings)
    model = None if prepared.unservable else LISTERS[method.name](prepared, settings)
    if model is None:
        raise InputError("The relaxation has no solution, so the instance has no feasible plan.")
    groups = {}
    for group in method.algebra(instance, settings):
        size, located = model.constraints_of(group)
        is_global = all(stops is None for stops, _ in located)
        groups[group.name] = GroupListing(size, _by_stop(instance, located, clock), is_global)
    return ModelListing(model.bound, model.flow, groups, model.remarks, model.request_numbers)


def _by_stop(instance: Instance, located: Iterable[Located], clock: Clock) -> dict[int, AtStop]:
    """Sort constraints by their stops. One that names no stop or request is at every stop."""
    found: dict[int, list[tuple[tuple[float, ...], ListedConstraint]]] = {
        stop: [] for stop in instance.stops
    }
    for stops, constraint in located:
        clock.check()
        ranked = (_rank(constraint), constraint)
        if stops is None:
            stops = found.keys()
        for stop in found.keys() & stops:
            found[stop].append(ranked)
    at_stop = {}
    for stop, pairs in found.items():
        ordered = [constraint for _, constraint in sorted(pairs, key=lambda pair: pair[0])]
        statuses = [constraint.status for constraint in ordered]
        violated = statuses.count("violated") + statuses.count("fractional")
        listed = tuple(ordered[:MAX_LISTED])
        at_stop[stop] = AtStop(listed, len(ordered), violated, statuses.count("tight"))
    return at_stop


def _rank(constraint: ListedConstraint) -> tuple[float, ...]:
    """Return a key that puts the most instructive constraints first."""
    variables = [addend for side in constraint.sides for addend in side if addend.variable]
    switches = [addend for addend in variables if addend.is_complement]
    if constraint.must_be_integer:
        switches = variables
    is_violated = constraint.status in ("violated", "fractional")
    used = min((switch.value for switch in switches), default=0.0)
    is_zero = all(addend.value == 0 for addend in variables)
    is_bound = len(constraint.sides) > 2
    return -is_violated, is_bound, -round(used, 4), is_zero, round(constraint.slack, 4)

"""The formulas of an arc formulation on an instance to which a transformation adds stops."""

from engine.formulations.formulation import Formulation
from engine.formulations.symbols import define
from engine.problem.features import ARC_FEATURES, Feature
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup
from engine.runs.settings import Settings
from engine.transform.builder import InstanceBuilder
from engine.transform.dummy_requests import add_dummy_requests


def printed_model(
    formulation: Formulation, instance: Instance, settings: Settings
) -> tuple[ConstraintGroup, ...]:
    """Return the formulas of a formulation, and those of any transformation before it."""
    transformations = []
    if settings.as_pdptw and Feature.SEVERAL_PICKUPS in instance.features:
        transformations.append(_DELIVERY_COPIES)
    if len(instance.fleet) > 1 and instance.features <= ARC_FEATURES:
        transformations.append(_DUMMY_REQUESTS)
        # The dummy requests bring a capacity, and turn limits on duration into ride limits.
        builder = InstanceBuilder(instance)
        add_dummy_requests(builder)
        instance = builder.instance()
    return (*formulation.algebra(instance, settings), *transformations)


_DELIVERY_COPIES = ConstraintGroup(
    name="copies",
    title="Copies of the deliveries",
    latex=r"x_{ij} = 1 \quad j \text{ is the copy of a delivery that follows } i",
    meaning=(
        "Each pickup is a request of its own, with its own copy of the delivery. The copies are "
        "visited one after another, and only the last has a service time."
    ),
    symbols=define("x"),
)

_DUMMY_REQUESTS = ConstraintGroup(
    name="dummies",
    title="Dummy requests for a mixed fleet",
    latex=(
        r"x_{0p} = x_{dE} = 1, \quad x_{pd'} = 0"
        r" \quad (p, d),\ (p', d') \text{ are different dummy requests}"
    ),
    meaning=(
        "Every vehicle gets the largest capacity, and a dummy request at the depot whose load "
        "takes up the capacity that it lacks. Its route begins and ends with that request. Its "
        "limit on duration is the request's ride limit, and its fixed cost is on the arcs from "
        "$p$ to real stops."
    ),
    symbols=define("x depot"),
)

"""The shadow of a formulation's relaxation, so that formulations can be compared in one picture."""

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csr_array

from engine.analysis.inequality import Inequality
from engine.analysis.own_cuts import NO_SOLUTION, solve_relaxation
from engine.errors import InputError
from engine.formulations.registry import FORMULATIONS
from engine.methods.arcs import families_of
from engine.methods.registry import METHODS
from engine.methods.routes import ROUTES
from engine.pipeline.configure import configure
from engine.polytope.plans import arc_vectors
from engine.polytope.routes import TooManyToList, feasible_routes
from engine.polytope.shadow import ArcRelaxation, Polygon, project
from engine.problem.instance import Instance
from engine.problem.network import Floats
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.runtime.clock import Clock


def relaxation_shadow(
    instance: Instance, settings: Settings, expression: Inequality, with_cuts: bool, clock: Clock
) -> Polygon:
    """Return the shadow of the relaxation, with the left side of `expression` as its first axis.

    With `with_cuts`, the relaxation has the cuts that are in the LP when the cutting-plane loop
    ends. InputError is raised, with the reason, if the method has no shadow.
    """
    settings = settings.replace(root_only=True, warm_start=False)
    resolved, _ = configure(instance, settings)
    method = resolved.method
    if METHODS[method].algebra is ROUTES.algebra and len(instance.fleet) == 1:
        return _set_partitioning_shadow(instance, expression, clock)
    if method not in FORMULATIONS:
        raise InputError("This method has no relaxation on the arcs, so it has no shadow.")
    if not with_cuts:
        settings = settings.replace(cuts=())
    model, loop = solve_relaxation(settings, Recorder(instance, clock))
    _, lazy = families_of(resolved)
    relaxation = ArcRelaxation(model, lazy, loop.solution)
    relaxation.set_cuts(loop.cut_pool)
    return relaxation.shadow(expression)


def _set_partitioning_shadow(instance: Instance, expression: Inequality, clock: Clock) -> Polygon:
    """Return the shadow of the route formulation, which has a variable for every feasible route."""
    try:
        route_costs = feasible_routes(instance, clock)
    except TooManyToList as error:
        raise InputError(f"Its shadow needs a list of all feasible routes. {error}") from None
    if not route_costs:
        raise InputError(NO_SOLUTION)
    arcs, arcs_of_routes = arc_vectors(list(route_costs), instance.depots[0])
    weights = dict(expression.weights)
    values = arcs_of_routes @ np.array([float(weights.get(arc, 0)) for arc in arcs])
    costs = [cost_by_type[0] for cost_by_type in route_costs.values()]
    serves = [[r.stops[0] in stops for stops in route_costs] for r in instance.requests]
    constraints = [
        LinearConstraint(csr_array(serves, dtype=float), 1, 1),  # One route per request.
        LinearConstraint(np.ones(len(costs)), 1, instance.vehicles),  # The fleet size.
    ]

    def minimise(objective: Floats) -> Floats:
        clock.check()
        solution: Floats | None = milp(objective, constraints=constraints).x  # No integers: an LP.
        if solution is None:
            raise InputError(NO_SOLUTION)
        return solution

    return project(np.array([values, costs]), minimise)

"""Translate a plan into values of a model's variables, for a warm start."""

from itertools import pairwise

import numpy as np

from engine.formulations.model import Key, Model
from engine.problem.numerics import TOLERANCE
from engine.problem.plan import Plan
from engine.scheduling.feasible_schedule import find_schedule


def encode_plan(model: Model, plan: Plan) -> dict[str, float]:
    """Return the plan's value of each variable, by name. A variable that is left out is 0.

    Each route gets its earliest feasible schedule.
    """
    net = model.net
    values: dict[Key, float] = {}
    for vehicle, route in enumerate(plan.routes):
        requests = {int(net.request[stop]) for stop in route.stops}
        # In a model with clusters, a route has the index of its representative request.
        k = next((r for r in model.representatives if r in requests), vehicle)
        values |= {("y", r, k): 1 for r in requests}
        nodes = (net.start, *route.stops, net.end)
        loads = net.load[list(nodes)].cumsum()
        times = np.zeros(len(nodes))
        find_schedule(net, np.array(nodes, np.int64), net.tau, times, TOLERANCE)
        # These are the variables of all formulations. Those that this model lacks are dropped.
        for position, (i, j) in enumerate(pairwise(nodes), 1):
            values |= {("x", i, j): 1, ("x", i, j, k): 1, ("flow", i, j): 1}
            values |= {("S", j): times[position], ("Q", j): loads[position], ("T", j): times[0]}
    values["S", net.start] = net.earliest[net.start]
    values["S", net.end] = net.latest[net.end]
    for encode in model.encoders:
        values |= encode(plan)
    return {
        model[key].name: float(value) for key, value in values.items() if key in model.variables
    }

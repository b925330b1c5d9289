"""A plan as values of a model's variables, for warm starts."""

from itertools import pairwise

import numpy as np

from engine.formulations.model import Key, Model
from engine.problem.amounts import TOLERANCE
from engine.problem.plan import Plan
from engine.problem.timing_kernel import find_schedule


def encode_plan(model: Model, plan: Plan) -> dict[str, float]:
    """The values by variable name; the variables left out are 0. Schedules are the earliest."""
    net = model.net
    values: dict[Key, float] = {}
    for vehicle, route in enumerate(plan.routes):
        requests = {int(net.request[stop]) for stop in route.stops}
        k = next((r for r in model.representatives if r in requests), vehicle)
        values |= {("y", r, k): 1 for r in requests}
        nodes = (net.start, *route.stops, net.end)
        times, loads = np.zeros(len(nodes)), net.load[list(nodes)].cumsum()
        find_schedule(net, np.array(nodes, np.int64), net.tau, times, TOLERANCE)
        for b, (i, j) in enumerate(pairwise(nodes), 1):
            values |= {("x", i, j): 1, ("x", i, j, k): 1, ("flow", i, j): 1}
            values |= {("S", j): times[b], ("Q", j): loads[b], ("T", j): times[0]}
    values |= {("S", net.start): net.earliest[net.start], ("S", net.end): net.latest[net.end]}
    for encode in model.encoders:
        values |= encode(plan)
    return {
        model[key].name: float(value) for key, value in values.items() if key in model.variables
    }

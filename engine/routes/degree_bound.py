"""A quick but weak lower bound, for runs in which exact pricing never finishes."""

import numpy as np

from engine.preprocess.graph import Graph


def degree_bound(graph: Graph) -> float:
    """Return the minimum cost of entering and leaving each stop once, with at least one route.

    This is an assignment problem with one copy of the depot for each vehicle.
    """
    from scipy.optimize import linear_sum_assignment  # Slow to import, and seldom needed.

    net = graph.net
    cost = np.where(graph.allowed, net.cost, np.inf)
    tails = [*graph.stops, *[net.start] * graph.vehicles]
    heads = [*graph.stops, *[net.end] * graph.vehicles]
    cost[net.start, net.end] = 0  # A vehicle may stay unused.
    cost = cost[np.ix_(tails, heads)]
    cost[-1, -graph.vehicles :] = np.inf  # The last one may not.
    try:
        return float(cost[linear_sum_assignment(cost)].sum())
    except ValueError:  # No assignment exists. The route formulation will prove infeasibility.
        return 0.0

"""Scale and relax the times and loads that appear in a model's constraints.

Solvers work with fixed tolerances, so a constraint that holds both 1e8 and 1 can give a wrong
bound. Large numbers are therefore rescaled to whole numbers of at most five digits. Each is rounded
in the direction that relaxes the model. Other numbers are relaxed by the checker's tolerance, which
is wider than a solver's. Lazy constraints then remove any infeasible solution that this admits.
"""

import math

import numpy as np

from engine.preprocess.graph import Graph
from engine.problem.network import Floats, Network
from engine.problem.numerics import TOLERANCE

MAX_UNSCALED = 1e5
"""Times and loads up to this value are not rescaled."""
RESOLUTION = 1e-4
"""Whole multiples of this need no relaxing. A sum of them either keeps a limit, or exceeds it by
far more than the tolerance."""


def in_model_units(graph: Graph) -> Network:
    """Return the graph's network with the times and loads that a model should use."""
    net, nodes = graph.net, [graph.start, *graph.stops, graph.end]
    if has_coarse_times(graph):
        net = _rescaled_times(net, float(net.latest[nodes].max()), len(nodes))
    elif not _are_multiples_of_resolution(net.tau, net.earliest, net.latest, net.ride):
        net = _relaxed_times(net, len(nodes))
    if MAX_UNSCALED < net.capacity < math.inf:
        net = _rescaled_loads(net)
    elif not _are_multiples_of_resolution(net.load, np.array([net.capacity])):
        net = net._replace(capacity=net.capacity + TOLERANCE)
    return net


def has_coarse_times(graph: Graph) -> bool:
    """Return whether the times are so large that a model rescales and rounds them."""
    net, nodes = graph.net, [graph.start, *graph.stops, graph.end]
    return bool(max(net.latest[nodes].max(), net.tau.max()) > MAX_UNSCALED)


def _are_multiples_of_resolution(*arrays: Floats) -> bool:
    multiples = (values[np.isfinite(values)] / RESOLUTION for values in arrays)
    return all(np.abs(each - each.round()).max(initial=0) < 1e-6 for each in multiples)


def _relaxed_times(net: Network, nodes: int) -> Network:
    """Shorten the travel times and lengthen the ride limits by the tolerance.

    The checker accepts a start that is late by the tolerance. Here it can move into its window.
    """
    return net._replace(
        tau=np.maximum(0, net.tau - TOLERANCE),
        min_tau=np.maximum(0, net.min_tau - nodes * TOLERANCE),
        ride=net.ride + 2 * TOLERANCE,
    )


def _rescaled_times(net: Network, end: float, nodes: int) -> Network:
    """Count times from the depot's opening, in whole numbers of a larger unit.

    Travel times are capped at twice the planning horizon, so an arc that is too long stays so.
    """
    opening = net.earliest[net.start]
    span = max(1.0, end - opening)
    unit = _unit(span)
    tau = np.floor(np.minimum(net.tau, 2 * span) / unit)
    min_tau = np.floor(np.minimum(net.min_tau, 2 * span) / unit)
    return net._replace(
        tau=tau,
        min_tau=np.maximum(0, min_tau - nodes),  # Each arc of a path may have lost a unit.
        earliest=np.floor(np.maximum(0, net.earliest - opening) / unit),
        latest=np.floor(np.maximum(0, net.latest - opening) / unit) + 1,
        ride=np.ceil(net.ride / unit) + 1,
    )


def _rescaled_loads(net: Network) -> Network:
    """Round pickups down and the capacity up. A delivery is the sum of its rounded pickups."""
    unit = _unit(net.capacity)
    pickups = np.flatnonzero(net.load > 0)
    load = np.floor(np.maximum(0, net.load) / unit)
    np.subtract.at(load, net.delivery[pickups], load[pickups])
    return net._replace(load=load, capacity=float(math.ceil(net.capacity / unit)))


def _unit(largest: float) -> float:
    """Return the smallest power of ten in which `largest` is at most `MAX_UNSCALED` units."""
    return float(10.0 ** math.ceil(math.log10(largest / MAX_UNSCALED)))

"""The times and loads that a model's rows are written in.

Solvers work to fixed tolerances, and a row with both 1e8 and 1 in it turns those into wrong bounds.
So where the numbers are large, they become whole numbers of at most five digits, each rounded the
way that lets more through. Other numbers are eased by the checker's tolerance, which is wider
than a solver's. The lazy rows then forbid whatever should not have passed.
"""

import math

import numpy as np

from engine.preprocess.graph import Graph
from engine.problem.amounts import TOLERANCE
from engine.problem.network import Floats, Network

LARGEST = 1e5
"""Up to here, a model has the numbers of its instance."""
GRAIN = 1e-4
"""Sums of whole multiples of this miss a limit by far more than the tolerance, or not at all."""


def in_model_units(graph: Graph) -> Network:
    net, nodes = graph.net, [graph.start, *graph.stops, graph.end]
    if has_coarse_times(graph):
        net = _coarse_times(net, float(net.latest[nodes].max()), len(nodes))
    elif not _are_whole_grains(net.tau, net.earliest, net.latest, net.ride):
        net = _eased_times(net, len(nodes))
    if LARGEST < net.capacity < math.inf:
        net = _coarse_loads(net)
    elif not _are_whole_grains(net.load, np.array([net.capacity])):
        net = net._replace(capacity=net.capacity + TOLERANCE)
    return net


def has_coarse_times(graph: Graph) -> bool:
    net, nodes = graph.net, [graph.start, *graph.stops, graph.end]
    return bool(max(net.latest[nodes].max(), net.tau.max()) > LARGEST)


def _are_whole_grains(*arrays: Floats) -> bool:
    grains = (values[np.isfinite(values)] / GRAIN for values in arrays)
    return all(np.abs(each - each.round()).max(initial=0) < 1e-6 for each in grains)


def _eased_times(net: Network, nodes: int) -> Network:
    """A start that the checker lets pass moves into its window, by at most the tolerance."""
    return net._replace(
        tau=np.maximum(0, net.tau - TOLERANCE),
        soonest=np.maximum(0, net.soonest - nodes * TOLERANCE),
        ride=net.ride + 2 * TOLERANCE,
    )


def _coarse_times(net: Network, end: float, nodes: int) -> Network:
    """Counted from the depot's opening. An arc that takes all the time there is stays unusable."""
    opening = net.earliest[net.start]
    span = max(1.0, end - opening)
    unit = _unit(span)
    tau, soonest = (np.floor(np.minimum(t, 2 * span) / unit) for t in (net.tau, net.soonest))
    return net._replace(
        tau=tau,
        soonest=np.maximum(0, soonest - nodes),  # Each arc of a path may have lost a unit.
        earliest=np.floor(np.maximum(0, net.earliest - opening) / unit),
        latest=np.floor(np.maximum(0, net.latest - opening) / unit) + 1,
        ride=np.ceil(net.ride / unit) + 1,
    )


def _coarse_loads(net: Network) -> Network:
    unit, pickups = _unit(net.capacity), np.flatnonzero(net.load > 0)
    load = np.floor(np.maximum(0, net.load) / unit)
    np.subtract.at(load, net.delivery[pickups], load[pickups])
    return net._replace(load=load, capacity=float(math.ceil(net.capacity / unit)))


def _unit(largest: float) -> float:
    return float(10.0 ** math.ceil(math.log10(largest / LARGEST)))

"""The routes that serve one request each, which a desk has worked out when it was made."""

from collections.abc import Iterable

import numpy as np

from engine.heuristics.insertion import Desk
from engine.problem.network import Network


def lone_routes(net: Network, desk: Desk, requests: Iterable[int]) -> list[list[int]]:
    """For those of the requests that one was found for."""
    places, lengths = desk.places[:, -1, :, 0], (net.members >= 0).sum(axis=1)
    return [places[r, : lengths[r]].tolist() for r in requests if np.isfinite(desk.added[r, -1])]

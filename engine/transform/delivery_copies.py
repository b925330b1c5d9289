"""Transform requests with several pickups into pairs: section 2.1 of Aziez et al. (2020).

Each pickup gets its own copy of the delivery, and the copies are visited one after another. The
paper enforces that with a high cost. Here the other arcs are removed, and the copies have a fixed
order. With the paper's identical copies, the service time would be spent once per copy. So only the
last copy has a service time here.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from engine.preprocess.graph import Graph
from engine.problem.instance import Request
from engine.registry.option import Option
from engine.transform.builder import InstanceBuilder


def add_delivery_copies(builder: InstanceBuilder) -> list[list[int]]:
    """Split each request into one request per pickup.

    Return the chain of copies of each delivery, in visiting order. The delivery itself is first.
    """
    original_requests = builder.requests
    builder.requests = []
    chains = []
    for request in original_requests:
        (d,) = request.deliveries
        delivery = builder.locations[d]
        chain = [d] + [builder.add_stop(d, delivery) for _ in request.pickups[1:]]
        chains.append(chain)
        for p, copy in zip(request.pickups, chain, strict=True):
            load = -builder.locations[p].load
            service = delivery.service if copy == chain[-1] else 0.0
            builder.locations[copy] = replace(delivery, load=load, service=service)
            name = request.name if len(request.pickups) == 1 else f"{request.name} (pickup {p})"
            builder.requests.append(Request(name, (p,), (copy,), request.ride_limit))
    return chains


def chain_copies(graph: Graph, chains: list[list[int]]) -> None:
    """Remove the arcs that would let a vehicle leave or enter a chain of copies in the middle."""
    forbidden = np.zeros_like(graph.allowed)
    for chain in chains:
        for i, j in pairwise(chain):
            forbidden[i, :] = forbidden[:, j] = True
            forbidden[i, j] = False
    why = "The copies of a delivery are visited one after another."
    graph.remove_arcs(AS_PDPTW.name, forbidden, lambda i, j: why)


AS_PDPTW = Option(
    name="as_pdptw",
    title="Transform to a PDPTW",
    explanation="Copies a delivery for each of its pickups, so that every request has one pickup.",
    latex=r"(P_r, d_r) \;\to\; (p_1, d_r^1), \dots, (p_{|P_r|}, d_r^{|P_r|})",
    citation="Aziez et al. (2020), section 2.1, corrected",
    default=False,
)

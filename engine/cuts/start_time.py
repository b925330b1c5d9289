"""A lower bound on the start of service: Aziez et al. (2020), (63).

    S_i >= sum over the stops j of (t_0j + s_j + t_ji) x_ji    for every stop i

S_i is the start of service at i, t is the travel time, and s is the service time. If j comes just
before i, the vehicle has at least driven from the depot to j, served j, and driven on to i.

In the paper, vehicles can leave the depot at time 0. Here the depot's opening time and service
time are added. The paper also needs the triangle inequality, which is avoided here by taking the
shortest travel time from the depot to j.

The explorer prints S_i as B_i, because S is a set of stops in the other families.

The separation is exact: it evaluates the inequality of every stop.
"""

from collections.abc import Iterator

from engine.cuts import symbols
from engine.cuts.cut import Arcs, Cut, CutFamily
from engine.cuts.point import MIN_VIOLATION, Point
from engine.formulations.units import in_model_units
from engine.preprocess.graph import Graph
from engine.problem.network import Floats


def cut_for(graph: Graph, i: int, arrival: Floats) -> Cut:
    """Return the cut for stop i, where `arrival[j]` is the earliest arrival at i from stop j."""
    arcs = [Arcs([j], [i], float(arrival[j])) for j in graph.stops if graph.allowed[j, i]]
    return Cut("(63)", arcs, 0, {"stop": [i]}, other_terms={("S", i): -1})  # Aziez (63)


def separate(point: Point) -> Iterator[Cut]:
    """Yield the cut of each stop whose service starts too early at the point."""
    graph = point.graph
    net = point.model_net or in_model_units(graph)
    stops = list(graph.stops)
    for i in stops:
        arrival = net.earliest[net.start] + net.min_tau[net.start] + net.tau[:, i]
        S_i = point.values.get(("S", i), 0)
        if arrival[stops] @ point.x[stops, i] > S_i + MIN_VIOLATION:
            yield cut_for(graph, i, arrival)


FAMILY = CutFamily(
    name="start-time",
    title="Start times",
    explanation=(
        "Service cannot start before a vehicle could drive from the depot to the previous stop, "
        "serve it, and drive on."
    ),
    latex=r"B_i \ge \sum_{j \in N} (t_{0j} + s_j + t_{ji})\, x_{ji}",
    symbols=(
        symbols.ARC,
        symbols.STOPS,
        "$B_i$ is the time at which service starts at stop $i$.",
        "$s_j$ is the service time at $j$, and $t_{ji}$ is the travel time from $j$ to $i$.",
        "$t_{0j}$ is the earliest time at which a vehicle from the depot can be at $j$.",
    ),
    conditions="$i$ is any stop.",
    proof=(
        "Exactly one arc enters $i$. If it comes from the depot, the sum is 0. If it comes from a "
        "stop $j$, the sum is $t_{0j} + s_j + t_{ji}$. The vehicle has then driven from the depot "
        "to $j$, served $j$, and driven on to $i$. Service at $i$ cannot start any sooner."
    ),
    citation="Aziez et al. (2020), (63)",
    correction="The depot's opening time and service time are added.",
    separate=separate,
    as_added=r"\sum_j (t_{0j} + s_j + t_{ji})\, x_{ji} - B_i \le 0",
    needs_times=True,
)

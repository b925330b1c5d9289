"""A start time from the stop before (63), separated by inspection.

The paper's depot opens at 0. Here its opening and service time are added.
"""

from collections.abc import Iterator

from engine.cuts.cut import Arcs, Cut, Family
from engine.cuts.point import LEAST_VIOLATION, Point
from engine.formulations.units import in_model_units


def separate(point: Point) -> Iterator[Cut]:
    graph, net = point.graph, point.units or in_model_units(point.graph)
    stops = list(graph.stops)
    for i in stops:
        arrival = net.earliest[net.start] + net.soonest[net.start] + net.tau[:, i]
        if arrival[stops] @ point.x[stops, i] > point.values.get(("S", i), 0) + LEAST_VIOLATION:
            arcs = [Arcs([j], [i], float(arrival[j])) for j in stops if graph.allowed[j, i]]
            yield Cut("(63)", arcs, 0, {"stop": [i]}, others={("S", i): -1})


FAMILY = Family(
    name="start-time",
    title="Start times",
    explanation="Service starts no sooner than the drive from the depot by way of the stop before.",
    latex=r"S_i \ge \sum_{j \in N} (t_{0j} + s_j + t_{ji})\, x_{ji}",
    citation="Aziez et al. (2020), (63)",
    correction="The depot's opening and service time are added.",
    separate=separate,
    as_added=r"\sum_j (t_{0j} + s_j + t_{ji})\, x_{ji} - S_i \le 0",
    needs_times=True,
)

"""How long all the preprocessing rules take on the 100-stop instances, and what they remove."""

import time
from itertools import groupby
from statistics import mean

from benchmarks.published import PublishedCase, cases
from engine.pipeline.compile import compile_kernels
from engine.preprocess.graph import Graph
from engine.preprocess.preprocessor import preprocess_graph
from engine.preprocess.registry import RULES


def measure(case: PublishedCase) -> tuple[float, float, int]:
    """Return the seconds taken, the share of arcs removed, and how many searches gave up."""
    instance = case.instance()
    began = time.perf_counter()
    graph = Graph(instance)
    before = graph.allowed.sum()
    preprocess_graph(graph, RULES)
    seconds = time.perf_counter() - began
    return seconds, 1 - graph.allowed.sum() / before, graph.small_routes.undecided


def main() -> None:
    """Run the benchmark and print its results."""
    compile_kernels()
    for name, group in groupby(cases(["?_?_100_?"]), key=lambda case: case.type):
        seconds, removed, undecided = zip(*map(measure, group), strict=True)
        print(
            f"{name}: {mean(seconds):.2f} s on average, {max(seconds):.2f} s at most; "
            f"{mean(removed):.0%} of the arcs removed; {sum(undecided)} searches gave up"
        )


if __name__ == "__main__":
    main()

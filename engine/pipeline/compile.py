"""Compile the Numba kernels, or load them from their cache, by running each on a toy instance."""

import math
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from engine.alns.operators import OPERATORS, TUNED
from engine.alns.state import SearchState
from engine.column_heuristics.pricer import HeuristicPricer
from engine.column_heuristics.route_annealing import anneal_route
from engine.cuts.column_map import ColumnMap
from engine.cuts.cut import Cut, inside
from engine.cuts.point import Point
from engine.cuts.registry import FAMILIES
from engine.formulations.encode import encode_plan
from engine.formulations.registry import FORMULATIONS
from engine.general_alns.data import general_problem
from engine.general_alns.recombination import costs_by_kind
from engine.general_alns.state import GeneralSearchState
from engine.partition.exact_cover import ExactCoverSearch
from engine.partition.master import MasterProblem
from engine.preprocess.graph import Graph
from engine.preprocess.order_search import search_orders
from engine.preprocess.unservable import unservable_requests
from engine.problem.instance import Instance, Location, Request
from engine.problem.plan import Plan
from engine.routes.labelling import Labelling
from engine.routes.set_search import SetSearch
from engine.runs.settings import Settings
from engine.runtime.clock import Clock
from engine.runtime.kernel_cache import is_cached

TOY_PRICING_BYTES = 1e7
COMPILING = "Compiling the inner loops, which takes a minute or two, the first time only"

_loaded: set[str] = set()


def kernels_ready(*, with_cuts: bool = True, general: bool = True) -> bool:
    """Return whether this process has loaded the kernels already."""
    return _loaded >= _wanted(with_cuts, general)


def must_compile(*, general: bool = True) -> bool:
    """Return whether the cache lacks kernels. It looks only for those that are compiled last."""
    last: list[Callable[..., Any]] = [anneal_route]
    if general:
        last.append(costs_by_kind)
    return not all(map(is_cached, last))


def compile_kernels(*, with_cuts: bool = True, general: bool = True) -> None:
    """Compile the solver's inner loops now, so that the first `solve` does not have to.

    This takes a minute or two the first time, and about a second once the result is cached on
    disk. The time never counts towards a time limit.

    Args:
        with_cuts: Whether to load the separation routines of the cut families. If the cache is
            empty, they are compiled in any case.
        general: Whether to load the ALNS for the general problem, which has features such as
            several depots and soft time windows.
    """
    if kernels_ready(with_cuts=with_cuts, general=general):
        return
    if must_compile(general=False):
        with_cuts = True
        with ExitStack() as other_processes:
            for group in _wanted(False, general) - {"pricing"}:
                other_processes.enter_context(_in_another_process(group))
            load("cuts")
            load("pricing")
    for group in sorted(_wanted(with_cuts, general)):
        load(group)


def load(group: str) -> None:
    """Compile or load one group of kernels: "heuristics", "general", "pricing" or "cuts"."""
    if group not in _loaded:
        locations = tuple(Location(x, 0) for x in range(5))
        requests = (Request("A", (1,), (2,)), Request("B", (3,), (4,)))
        groups = {
            "heuristics": _heuristics,
            "general": _general,
            "pricing": _pricing,
            "cuts": _cuts,
        }
        groups[group](Graph(Instance("toy", locations, requests)))
        _loaded.add(group)


def _wanted(with_cuts: bool, general: bool) -> set[str]:
    groups = {"heuristics", "pricing"}
    if with_cuts:
        groups.add("cuts")
    if general:
        groups.add("general")
    return groups


@contextmanager
def _in_another_process(group: str) -> Iterator[None]:
    """Compile a group into the cache in parallel. If that fails, `load` compiles it later."""
    program = f"from engine.pipeline.compile import load; load({group!r})"
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    silent: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    try:
        process = subprocess.Popen([sys.executable, "-P", "-c", program], env=environment, **silent)
    except OSError:
        yield
        return
    with process:
        try:
            yield
            process.wait()
        finally:
            process.kill()


def _search(state: SearchState) -> None:
    state.construct(state.vehicles)
    state.improve(Clock())
    state.minimise_fleet(state.vehicles, 1)
    state.anneal(math.inf, 1.0, 1.0, 1)


def _general(graph: Graph) -> None:
    state = GeneralSearchState(general_problem(graph.instance), TUNED, OPERATORS, seed=0)
    _search(state)
    recombiner = state.new_recombiner()
    recombiner.add(state.columns(state.routes))
    list(recombiner.better_plans(state.cost, 1, graph.clock))


def _heuristics(graph: Graph) -> None:
    _search(SearchState(graph.original_net, graph.vehicles, TUNED, OPERATORS, seed=0))
    master = MasterProblem(graph.original_net, (1, graph.vehicles), 100.0, graph.clock)
    heuristic_pricer = HeuristicPricer(graph.original_net, seed=0)
    master.add(heuristic_pricer.single_request_routes())
    heuristic_pricer.converge(master, graph.clock, patience=1)


def _pricing(graph: Graph) -> None:
    unservable_requests(graph.instance, graph)
    search_orders(graph.net, graph.net.members[0], graph.allowed.copy())
    master = MasterProblem(graph.original_net, (1, graph.vehicles), 100.0, graph.clock)
    master.add(Labelling(graph, TOY_PRICING_BYTES).list_routes(1000))
    duals = master.solve()
    SetSearch(graph.original_net, TOY_PRICING_BYTES, 1, graph.clock).price(duals, 0.0)
    list(ExactCoverSearch(master, duals, 100.0).plans(100.0, 1000, graph.clock))


def _cuts(graph: Graph) -> None:
    # Each pickup rides with the other request's delivery, so that every separator has work.
    x = np.zeros(graph.allowed.shape)
    x[[0, 1, 4, 0, 3, 2], [1, 4, 5, 3, 2, 5]] = 1
    for family in FAMILIES.values():
        list(family.separate(Point(graph, x)))
    model = FORMULATIONS["ropke2"].build(graph, Settings())  # Any formulation would do.
    ColumnMap(model).row(Cut("", [inside(graph.stops)], 0))
    encode_plan(model, Plan.from_stops([graph.stops]))

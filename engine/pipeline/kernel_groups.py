"""Compile a group of kernels, or load it from the cache, by running it on a toy instance."""

import math

import numpy as np

from engine.alns.operators import OPERATORS, TUNED
from engine.alns.state import SearchState
from engine.column_heuristics.pricer import HeuristicPricer
from engine.cuts.column_map import ColumnMap
from engine.cuts.cut import Cut, inside
from engine.cuts.point import Point
from engine.cuts.registry import FAMILIES
from engine.formulations.encode import encode_plan
from engine.formulations.registry import FORMULATIONS
from engine.general_alns.data import general_problem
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
from engine.runtime.kernel_cache import mark

TOY_PRICING_BYTES = 1e7


def load(group: str) -> None:
    """Compile or load one group of kernels: "heuristics", "general", "pricing" or "cuts"."""
    locations = tuple(Location(x, 0) for x in range(5))
    requests = (Request("A", (1,), (2,)), Request("B", (3,), (4,)))
    groups = {"heuristics": _heuristics, "general": _general, "pricing": _pricing, "cuts": _cuts}
    groups[group](Graph(Instance("toy", locations, requests)))
    mark(group)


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

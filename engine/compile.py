"""Compile the Numba kernels, or load them from their cache, by running each on a toy instance."""

import math
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, cast

import numpy as np

from engine.clock import Clock
from engine.cuts.cut import Cut, inside
from engine.cuts.layout import Layout
from engine.cuts.point import Point
from engine.cuts.registry import FAMILIES
from engine.formulations.encode import encode_plan
from engine.formulations.registry import FORMULATIONS
from engine.heuristics.general_workshop import GeneralWorkshop
from engine.heuristics.operators import OPERATORS, TUNED
from engine.heuristics.prize_routes import hunt
from engine.heuristics.route_hunter import RouteHunter
from engine.heuristics.workshop import Workshop
from engine.partition.exact_cover import CoverSearch
from engine.partition.master import Master
from engine.preprocess.graph import Graph
from engine.preprocess.order_search import search_orders
from engine.preprocess.unservable import unservable_requests
from engine.problem.instance import Instance, Location, Request
from engine.problem.plan import Plan
from engine.routes.labelling import Labelling
from engine.routes.set_search import SetSearch
from engine.runs.settings import Settings

ROOM = 1e7
COMPILING = "Compiling the inner loops, which takes a minute or two, the first time only"

_loaded: set[str] = set()


def kernels_ready(*, with_cuts: bool = True, general: bool = True) -> bool:
    """Whether this process has the kernels already."""
    return _loaded >= _wanted(with_cuts, general)


def must_compile(*, general: bool = True) -> bool:
    """Whether the cache lacks kernels, as told by some that are compiled last."""
    cache = Path(cast(Any, hunt).stats.cache_path)
    last = ["hunt", *["costs_by_kind"] * general]
    return not all(any(cache.glob(f"*.{name}-*.nbi")) for name in last)


def compile_kernels(*, with_cuts: bool = True, general: bool = True) -> None:
    """Takes about a second once the cache exists, and a minute or two before.

    `with_cuts=False` saves loading the separators, and `general=False` the ALNS of the general
    problem. An empty cache gets the separators even so.
    """
    if kernels_ready(with_cuts=with_cuts, general=general):
        return
    if must_compile(general=False):
        with_cuts = True
        with ExitStack() as others:
            for group in _wanted(False, general) - {"pricing"}:
                others.enter_context(_in_another_process(group))
            load("cuts")
            load("pricing")
    for group in sorted(_wanted(with_cuts, general)):
        load(group)


def load(group: str) -> None:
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
    return {"heuristics", "pricing", *["cuts"] * with_cuts, *["general"] * general}


@contextmanager
def _in_another_process(group: str) -> Iterator[None]:
    """It leaves them in the cache. Should it fail, they are compiled here afterwards."""
    program = f"from engine.compile import load; load({group!r})"
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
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


def _search(shop: Workshop) -> None:
    shop.construct(shop.vehicles)
    shop.improve(Clock())
    shop.squeeze(shop.vehicles, 1)
    shop.anneal(math.inf, 1.0, 1.0, 1)


def _general(graph: Graph) -> None:
    _search(shop := GeneralWorkshop(graph.instance, TUNED, OPERATORS, seed=0))
    (recombiner := shop.new_recombiner()).add(shop.columns(shop.routes))
    list(recombiner.better_plans(shop.cost, 1, graph.clock))


def _heuristics(graph: Graph) -> None:
    _search(Workshop(graph.given, graph.vehicles, TUNED, OPERATORS, seed=0))
    master = Master(graph.given, (1, graph.vehicles), 100.0, graph.clock)
    hunter = RouteHunter(graph.given, seed=0)
    master.add(hunter.lone_routes())
    hunter.converge(master, graph.clock, patience=1)


def _pricing(graph: Graph) -> None:
    unservable_requests(graph)
    search_orders(graph.net, graph.net.members[0], graph.allowed.copy())
    master = Master(graph.given, (1, graph.vehicles), 100.0, graph.clock)
    master.add(Labelling(graph, ROOM).list_routes(1000))
    duals = master.solve()
    SetSearch(graph.given, ROOM, 1, graph.clock).price(duals, 0.0)
    list(CoverSearch(master, duals, 100.0).plans(100.0, 1000, graph.clock))


def _cuts(graph: Graph) -> None:
    # Each pickup rides with the other request's delivery, which every kernel has to look into.
    x = np.zeros(graph.allowed.shape)
    x[[0, 1, 4, 0, 3, 2], [1, 4, 5, 3, 2, 5]] = 1
    for family in FAMILIES.values():
        list(family.separate(Point(graph, x)))
    model = FORMULATIONS["ropke2"].build(graph, Settings())
    Layout(model).row(Cut("", [inside(graph.stops)], 0))
    encode_plan(model, Plan.from_stops([graph.stops]))

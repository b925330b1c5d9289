"""The route formulation or the precedence model for the proof, and the ALNS for the plan."""

import queue
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

from engine.clock import Clock
from engine.heuristics.alns import Pulse
from engine.heuristics.operators import TUNED
from engine.methods import dondo
from engine.methods.alns import is_general, record, run_alns, tuned_search, warm_start
from engine.methods.dondo import prove_by_precedence, run_dondo
from engine.methods.routes import ROUTES, WARM_START_ITERATIONS, prove_by_routes, run_routes
from engine.precedence.rules import rules_for
from engine.preprocess.graph import Graph
from engine.problem.features import ALL_FEATURES
from engine.problem.instance import Instance
from engine.problem.plan import Plan
from engine.problem.triangle import short_cut
from engine.routes.pricer import OutOfRoom
from engine.routes.set_search import suits_set_search
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings

HEAD_START = 0.5
"""In seconds. Most proofs are done by then, and a second search would only have slowed them."""
MOST_REQUESTS_FOR_SETS, SHORT_SHARE = 50, 0.1
"""With so few requests, a search over sets makes better use of the second core, and the ALNS gets
only this share of the time."""
ONE_CORE_SHARE = 0.4
MOST_STOPS_FOR_PRECEDENCE = 50
"""Beyond, its bound stays far below any plan, and the time is better spent on the ALNS."""


def run_auto(settings: Settings, run: Recorder) -> None:
    (_run_general if is_general(run.instance) else _run_routes)(settings, run)


def suits_precedence(instance: Instance) -> bool:
    return len(instance.stops) <= MOST_STOPS_FOR_PRECEDENCE and not short_cut(instance)


def _run_general(settings: Settings, run: Recorder) -> None:
    instance = run.instance
    if not suits_precedence(instance):
        run.notice("Chose the ALNS: no exact method could prove a plan for this instance.")
        return run_alns(settings.replace(preset=TUNED.name, operators=TUNED.operators), run)

    settings = settings.replace(preprocess=rules_for(instance))
    if settings.root_only or not settings.warm_start:
        run.notice("Chose the precedence model.")
        return run_dondo(settings, run)
    run.notice("Chose the precedence model for the proof, and the ALNS for plans.")
    warm_start(settings, run, dondo.WARM_START_ITERATIONS, recombine=True)
    with _search_beside(settings.seed + 1, 1.0 if settings.threads != 1 else SHORT_SHARE, run):
        prove_by_precedence(settings, run)


def _run_routes(settings: Settings, run: Recorder) -> None:
    if settings.root_only or not settings.warm_start:
        run.notice("Chose the route formulation.")
        return run_routes(settings, run)

    run.clock.check()
    graph = Graph(run.instance, run.clock)
    run.clock.check()
    run.notice("Chose the route formulation for the proof, and the ALNS for plans.")
    warm_start(settings, run, WARM_START_ITERATIONS, recombine=False)
    share = 1.0 if settings.threads != 1 else ONE_CORE_SHARE
    if len(graph.requests) <= MOST_REQUESTS_FOR_SETS and suits_set_search(graph):
        share = SHORT_SHARE
    with _search_beside(settings.seed + 1, share, run):
        try:
            prove_by_routes(graph, settings, run)
        except OutOfRoom:
            run.stage("heuristic", "The routes are too many for a proof; improving the plan")
            record(tuned_search(run.instance, settings.seed + 2, run.clock.part(1)), run)
            raise


@contextmanager
def _search_beside(seed: int, share: float, run: Recorder) -> Iterator[None]:
    """Run the ALNS in a second thread. The run's own thread takes its plans in."""
    news: queue.SimpleQueue[Plan | Pulse] = queue.SimpleQueue()
    ended = threading.Event()

    def search(seconds: float) -> None:
        if not ended.wait(HEAD_START):
            clock = Clock(max(seconds - HEAD_START, 0.1), ended.is_set)
            for item in tuned_search(run.instance, seed, clock):
                if isinstance(item, Plan):
                    news.put(item)

    def take_in() -> None:
        record([news.get() for _ in range(news.qsize())], run)

    with ThreadPoolExecutor(1) as pool:
        searching = pool.submit(search, share * run.clock.remaining)
        run.clock.on_check = take_in
        try:
            yield
        finally:
            ended.set()
            run.clock.on_check = lambda: None
            searching.result()
            take_in()


AUTO = replace(
    ROUTES,
    name="auto",
    title="Automatic",
    explanation="The quickest way to a proven optimum: the best model for it, helped by the ALNS.",
    handles=ALL_FEATURES,  # What arcs can model and routes cannot is sent on by `configure`.
    run=run_auto,
)

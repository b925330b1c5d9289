"""The method `auto`: an exact model for the proof, with the ALNS in a second thread for plans."""

import queue
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

from engine.alns.operators import TUNED
from engine.methods import dondo, routes
from engine.methods.alns import run_alns
from engine.methods.auto_choice import choose_method, choose_model_to_export
from engine.methods.prepared import PreparedInstance
from engine.methods.warm_start import record_search, tuned_search, warm_start
from engine.precedence.rules import rules_for
from engine.problem.features import ALL_FEATURES, Feature, is_general
from engine.problem.plan import Plan
from engine.routes.pricer import MemoryLimitExceeded
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.runtime.clock import Clock

HEAD_START_SECONDS = 0.5
"""The ALNS waits this long. Most proofs are done by then, and it would only have slowed them."""
MAX_REQUESTS_FOR_SETS = 50
"""Up to this many requests, the search over sets makes better use of the second core."""
SHORT_SHARE = 0.1
"""The share of the time for the ALNS when the exact method needs the processor more."""
ONE_CORE_SHARE = 0.4
"""The share of the time for the ALNS when it shares one core with the route formulation."""
MAX_STOPS_FOR_PRECEDENCE = 50
"""With more stops, the model's bound stays far below any plan, so the ALNS gets all the time."""


def run_auto(prepared: PreparedInstance, settings: Settings, run: Recorder) -> None:
    """Use the route formulation. For the general problem, use the precedence model or the ALNS."""
    if not is_general(prepared.instance.features):
        _run_route_formulation(prepared, settings, run)
    elif suits_precedence(prepared):
        _run_precedence_model(prepared, settings, run)
    else:
        run.notice(
            "Chose the ALNS: the instance is too large for the precedence model, "
            f"or {_matrix_fault(prepared)}."
        )
        run_alns(prepared, settings.replace(preset=TUNED.name, operators=TUNED.operators), run)


def _matrix_fault(prepared: PreparedInstance) -> str:
    if Feature.MISSING_ROADS in prepared.instance.features:
        return f"has {Feature.MISSING_ROADS.value}"
    return "violates the triangle inequality"


def suits_precedence(prepared: PreparedInstance) -> bool:
    """Return whether the precedence model is valid for the instance, and may prove it."""
    is_small = len(prepared.instance.stops) <= MAX_STOPS_FOR_PRECEDENCE
    is_handled = prepared.instance.features <= dondo.DONDO.handles
    return is_small and is_handled and prepared.triangle_violation is None


def _run_precedence_model(prepared: PreparedInstance, settings: Settings, run: Recorder) -> None:
    settings = settings.replace(preprocess=rules_for(prepared.instance))
    if settings.root_only or not settings.warm_start:
        run.notice("Chose the precedence model.")
        dondo.run_dondo(prepared, settings, run)
        return

    run.notice("Chose the precedence model for the proof, and the ALNS for plans.")
    warm_start(prepared, settings, run, dondo.WARM_START_ITERATIONS_PER_REQUEST, recombine=True)
    share = SHORT_SHARE if settings.threads == 1 else 1.0
    with _alns_in_background(prepared, settings.seed + 1, share, run):
        dondo.solve_precedence_model(prepared, settings, run)


def _run_route_formulation(prepared: PreparedInstance, settings: Settings, run: Recorder) -> None:
    if settings.root_only or not settings.warm_start:
        run.notice("Chose the route formulation.")
        routes.run_routes(prepared, settings, run)
        return

    run.clock.check()
    run.notice("Chose the route formulation for the proof, and the ALNS for plans.")
    warm_start(prepared, settings, run, routes.WARM_START_ITERATIONS_PER_REQUEST, recombine=False)
    share = ONE_CORE_SHARE if settings.threads == 1 else 1.0
    has_few_requests = len(prepared.instance.requests) <= MAX_REQUESTS_FOR_SETS
    if has_few_requests and routes.suits_set_search(prepared):
        share = SHORT_SHARE
    with _alns_in_background(prepared, settings.seed + 1, share, run):
        try:
            routes.solve_route_formulation(prepared, settings, run)
        except MemoryLimitExceeded:
            run.stage("heuristic", "There are too many routes for a proof; improving the plan")
            record_search(tuned_search(prepared, settings.seed + 2, run.clock.sub_clock(1)), run)
            raise


@contextmanager
def _alns_in_background(
    prepared: PreparedInstance, seed: int, share: float, run: Recorder
) -> Iterator[None]:
    """Run the ALNS in a second thread, for a share of the remaining time.

    Only the run's own thread uses the recorder. It collects the plans whenever it checks its clock.
    """
    plans: queue.SimpleQueue[Plan] = queue.SimpleQueue()
    ended = threading.Event()

    def search(seconds: float) -> None:
        head_start = Clock(HEAD_START_SECONDS, ended.is_set)
        while not head_start.is_over:  # While kernels run uncompiled, a clock is slow.
            ended.wait(head_start.remaining)
        if not head_start.stopped:
            clock = Clock(max(seconds - HEAD_START_SECONDS, 0.1), ended.is_set)
            for report in tuned_search(prepared, seed, clock):
                if isinstance(report, Plan):
                    plans.put(report)

    def collect_plans() -> None:
        record_search([plans.get() for _ in range(plans.qsize())], run)

    with ThreadPoolExecutor(1) as pool:
        searching = pool.submit(search, share * run.clock.remaining)
        run.clock.on_check = collect_plans
        try:
            yield
        finally:
            ended.set()
            run.clock.on_check = lambda: None
            searching.result()
            collect_plans()


# Its defaults and formulas are those of the route formulation, which it runs most often.
AUTO = replace(
    routes.ROUTES,
    name="auto",
    title="Automatic",
    explanation="The fastest exact method: it picks the best model, and runs the ALNS beside it.",
    handles=ALL_FEATURES,
    run=run_auto,
    choose=choose_method,
    choose_for_export=choose_model_to_export,
    is_fallback=True,
)

"""The ALNS as a helper of other methods: it gives them a first plan, and later better ones."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress

from engine.alns.operators import TUNED, Preset
from engine.alns.search import Alns, AlnsProgress
from engine.alns.state import SearchState
from engine.general_alns.state import GeneralSearchState
from engine.methods.prepared import PreparedInstance
from engine.problem.features import is_general
from engine.problem.plan import Plan
from engine.runs.events import Annealing
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.runtime.clock import Clock, Interrupted

WARM_START_SHARE = 0.15
"""The warm start gets at most this share of the time limit."""
WARM_START_SECONDS = 3.0
SECONDS_PER_PLAN = 0.05
"""At first, better plans arrive faster than the checker can test them, so some are skipped."""


def warm_start(
    prepared: PreparedInstance,
    settings: Settings,
    run: Recorder,
    iterations_per_request: int,
    *,
    recombine: bool,
    max_seconds: float = WARM_START_SECONDS,
) -> None:
    """Find a first incumbent with a short ALNS, unless the settings turn the warm start off."""
    if not settings.warm_start:
        return
    run.stage("heuristic", "Looking for a first plan")
    state = new_search_state(prepared, TUNED, tuned_operators(recombine), settings.seed, run.clock)
    clock = run.clock.sub_clock(WARM_START_SHARE, max_seconds)
    iterations = iterations_per_request * len(run.instance.requests)
    record_search(Alns(state, clock, iterations).run(), run)


def tuned_search(
    prepared: PreparedInstance, seed: int, clock: Clock
) -> Iterator[Plan | AlnsProgress]:
    """Run the tuned ALNS. It ends without an error when the clock does, even during its set-up."""
    with suppress(Interrupted):
        state = new_search_state(prepared, TUNED, TUNED.operators, seed, clock)
        yield from Alns(state, clock).run()


def tuned_operators(recombine: bool) -> list[str]:
    """Return the operators of the tuned preset, with or without recombination."""
    return [name for name in TUNED.operators if recombine or name != "recombination"]


def new_search_state(
    prepared: PreparedInstance, preset: Preset, operators: Collection[str], seed: int, clock: Clock
) -> SearchState:
    """Set up an ALNS with the fastest kernels that handle the instance."""
    instance = prepared.instance
    if is_general(instance.features):
        return GeneralSearchState(prepared.general_problem, preset, operators, seed, clock)
    net = prepared.graph.original_net
    return SearchState(net, instance.vehicles, preset, operators, seed, clock)


def record_search(reports: Iterable[Plan | AlnsProgress], run: Recorder) -> None:
    """Give the plans and the progress of an ALNS to the recorder."""
    waiting: Plan | None = None
    next_check = 0.0
    for report in reports:
        if isinstance(report, Plan):
            waiting = report
        is_due = run.clock.seconds >= next_check or isinstance(report, AlnsProgress)
        if waiting is not None and is_due:
            run.offer_plan(waiting, "ALNS")
            waiting, next_check = None, run.clock.seconds + SECONDS_PER_PLAN
        if isinstance(report, AlnsProgress):
            run.emit(Annealing, **vars(report))
    if waiting is not None:
        run.offer_plan(waiting, "ALNS")

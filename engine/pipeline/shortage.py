"""After a proof that the fleet admits no plan: find out why, and which fleet does."""

from contextlib import suppress

from engine.pipeline.conflict import find_conflicts
from engine.pipeline.larger_fleet import FleetSearch
from engine.pipeline.trials import Solve, Trials
from engine.runs.events import Conflict
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.runs.shortage import with_counts
from engine.runtime.clock import Interrupted

LIMIT_SHARE = 0.25
MIN_SECONDS = 15.0
"""The explanation may take a share of the time limit, or this long if that is more. It always ends
at the time limit."""
FLEET_SHARE = 0.4
CONFLICT_SHARE = 0.85
POLISH_SHARE = 0.2
POLISH_SECONDS = 30.0
"""The plan only shows that its fleet suffices, so little time goes into lowering its cost."""


def explain_shortage(run: Recorder, settings: Settings, solve: Solve) -> None:
    """Report a larger fleet that suffices and a set of requests in conflict, as far as time allows.

    The trials use the method `auto`, whichever method has proven that there is no plan.
    """
    instance = run.instance
    clock = run.clock.sub_clock(1, max(MIN_SECONDS, LIMIT_SHARE * settings.time_limit))
    automatic = Settings(
        memory_limit=settings.memory_limit, threads=settings.threads, seed=settings.seed
    )

    run.stage("search", "No plan exists; looking for a fleet that suffices")
    search = FleetSearch(instance, Trials(solve, automatic, clock.sub_clock(FLEET_SHARE)))
    plan = None
    with suppress(Interrupted):
        for plan in search.plans():
            run.offer_larger_fleet(search.counts, plan, search.is_smallest)
    if plan is not None:
        run.offer_larger_fleet(search.counts, plan, search.is_smallest)
    if search.is_hopeless:
        run.record_infeasibility(f"{run.why_infeasible}\nNo number of vehicles suffices.")

    run.stage("search", "No plan exists; looking for the requests in conflict")
    trials = Trials(solve, automatic, clock.sub_clock(CONFLICT_SHARE))
    with suppress(Interrupted):
        for requests, is_minimal in find_conflicts(instance, trials):
            run.emit(Conflict, requests=requests, is_minimal=is_minimal)

    if plan is not None:
        trials = Trials(solve, automatic, clock.sub_clock(POLISH_SHARE, POLISH_SECONDS))
        with suppress(Interrupted):
            if best := trials.run(with_counts(instance, search.counts), optimise=True).plan:
                run.offer_larger_fleet(search.counts, best, search.is_smallest)

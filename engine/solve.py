"""A run from end to end, whatever its method, and each way in which it can end."""

from collections.abc import Callable
from contextlib import suppress

from engine.clock import Clock, Interrupted
from engine.compile import COMPILING, compile_kernels, kernels_ready, must_compile
from engine.configure import configure
from engine.errors import ModelTooLargeError, SolverError
from engine.formulations.forecast import refuse_if_too_large
from engine.formulations.registry import FORMULATIONS
from engine.methods.alns import is_general
from engine.methods.arcs import run_arcs
from engine.methods.procedure import Procedure
from engine.methods.registry import AUTO, METHODS
from engine.methods.sectors import SECTORS
from engine.precedence.unservable import unservable_by_any_vehicle
from engine.preprocess.unservable import unservable_requests
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.problem.triangle import describe_short_cut, short_cut
from engine.routes.pricer import OutOfRoom
from engine.runs.events import Configured, Event, Stage
from engine.runs.recorder import Recorder
from engine.runs.result import Result
from engine.runs.settings import Settings
from engine.transform.graphs import graph_of

TRIANGLE_SHARE, TRIANGLE_SECONDS = 0.1, 2.0
MADE_SAFE = (
    "So the rules and cuts reckon with the quickest way between two stops, not the direct one, "
    "and what cannot do without the inequality is off."
)


def solve(
    instance: Instance,
    settings: Settings | None = None,
    on_event: Callable[[Event], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Solve an instance, passing each event to `on_event` as it happens.

    `should_stop` is polled often; once it returns True the run ends with its best plan and bound.
    So does a run whose solver fails. Raises InputError for settings that cannot be honoured.
    """
    asked = settings or Settings()
    settings, notices = configure(instance, asked)
    needs = {
        "with_cuts": not isinstance(METHODS[settings.method], Procedure),
        "general": is_general(instance) or settings.method == SECTORS.name,
    }
    if not kernels_ready(**needs):
        if on_event is not None:
            is_slow = must_compile(general=needs["general"])
            title = COMPILING if is_slow else "Loading the inner loops"
            on_event(Stage(seconds=0.0, name="compile", title=title))
        compile_kernels(**needs)

    run = Recorder(instance, Clock(settings.time_limit, should_stop), on_event)
    run.emit(Configured, settings=settings)
    for notice in notices:
        run.notice(notice)
    try:
        if asked.method in FORMULATIONS:  # `auto` still has a plan to offer without its model.
            refuse_if_too_large(instance, FORMULATIONS[asked.method], settings, run.clock)
        _run_method(settings, run)
    except Interrupted:
        return run.result(settings, "stopped" if run.clock.stopped else "time-limit")
    except (OutOfRoom, MemoryError):
        return run.result(settings, "memory-limit")
    except SolverError as error:
        return run.result(settings, "failed", str(error))
    except ModelTooLargeError as error:
        if asked.method != AUTO.name or run.plan is None:
            raise
        return run.result(settings, "failed", str(error))
    return run.result(settings, "finished")


def _run_method(settings: Settings, run: Recorder) -> None:
    instance, method = run.instance, METHODS[settings.method]
    with suppress(Interrupted):  # Only the notice hangs on this: the methods look for themselves.
        if found := short_cut(instance, run.clock.part(TRIANGLE_SHARE, TRIANGLE_SECONDS)):
            run.notice(f"{describe_short_cut(instance, found)} {MADE_SAFE}")
    graph = graph_of(instance, run.clock) if instance.features <= ARC_FEATURES else None
    if unservable := unservable_requests(graph) if graph else unservable_by_any_vehicle(instance):
        run.prove_infeasible(" ".join(unservable))
    elif isinstance(method, Procedure):
        method.run(settings, run)
    else:
        assert graph is not None  # `configure` has refused what arcs cannot model.
        run_arcs(graph, settings, run)

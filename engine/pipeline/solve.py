"""One run from start to end, for any method."""

from collections.abc import Callable
from functools import partial

from engine.errors import ModelTooLargeError, SolverError
from engine.methods.method import Method
from engine.methods.prepared import PreparedInstance
from engine.methods.registry import METHODS
from engine.pipeline.compile import kernel_groups, prepare_kernels
from engine.pipeline.configure import configure
from engine.pipeline.shortage import explain_shortage
from engine.problem.features import is_general
from engine.problem.instance import Instance
from engine.problem.triangle import describe_triangle_violation
from engine.runs.events import Configured, Event, Stage
from engine.runs.recorder import Recorder
from engine.runs.result import Result
from engine.runs.settings import Settings
from engine.runtime.clock import Clock, Interrupted

TRIANGLE_TEST_SHARE = 0.1
TRIANGLE_TEST_SECONDS = 2.0
WITHOUT_TRIANGLE_INEQUALITY = (
    "So the rules and cuts use the shortest path between two stops instead of the direct arc, "
    "and those that need the inequality are switched off."
)


def solve(
    instance: Instance,
    settings: Settings | None = None,
    on_event: Callable[[Event], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    *,
    explain: bool = True,
) -> Result:
    """Solve an instance.

    A run that reaches its time limit, is stopped, or loses its solver does not raise an error. It
    returns the best plan and the best lower bound that it has found.

    Args:
        instance: The problem to solve.
        settings: How to solve it. The default is the method `auto` with a time limit of 60 s.
        on_event: A function that is called with each event as it happens, on the calling thread.
        should_stop: A function that is called often. Once it returns true, the run ends.
        explain: Whether a run that proves the fleet too small goes on to look for a `Conflict` and
            a `LargerFleet`, within its time limit. A run with `root_only` never does.

    Returns:
        The result. Its plan has passed the checker, and its bounds are proven.

    Raises:
        InputError: The settings contain an unknown name, or cannot be used together.
        UnsupportedError: The method cannot model a feature of the instance.
        ModelTooLargeError: The model would not fit in memory.
    """
    requested = settings or Settings()
    settings, notices = configure(instance, requested)
    method = METHODS[settings.method]
    has_kernels = _prepare_kernels(method, instance, on_event, should_stop)

    run = Recorder(instance, Clock(settings.time_limit, should_stop), on_event)
    run.emit(Configured, settings=settings)
    for notice in notices:
        run.notice(notice)
    if not has_kernels:
        return run.result(settings, "stopped")
    prepared = PreparedInstance(instance, run.clock, as_pdptw=bool(settings.as_pdptw))
    # A user who left the choice of model to us should still get a plan if the model is too large.
    is_automatic = METHODS[requested.method].is_automatic
    try:
        if method.size_check is not None and not is_automatic:
            method.size_check.refuse_if_too_large(prepared, settings)
        _warn_of_triangle_violation(prepared, run)
        if prepared.unservable:
            run.record_infeasibility("\n".join(prepared.unservable))
        else:
            method.run(prepared, settings, run)
        if run.is_fleet_too_small and explain and not settings.root_only:
            explain_shortage(run, settings, partial(solve, explain=False))
    except Interrupted:
        return run.result(settings, "stopped" if run.clock.stopped else "time-limit")
    except MemoryError:
        return run.result(settings, "memory-limit")
    except SolverError as error:
        return run.result(settings, "failed", str(error))
    except ModelTooLargeError as error:
        if is_automatic and run.plan is not None:
            return run.result(settings, "failed", str(error))
        raise
    return run.result(settings, "finished")


def _prepare_kernels(
    method: Method,
    instance: Instance,
    on_event: Callable[[Event], None] | None,
    should_stop: Callable[[], bool] | None,
) -> bool:
    """Get the kernels ready before the run's clock starts. Return False if the user stops that."""

    def announce(title: str) -> None:
        if on_event is not None:
            on_event(Stage(seconds=0.0, name="compile", title=title))

    general = method.needs_general_kernels or is_general(instance.features)
    groups = kernel_groups(with_cuts=method.takes_cuts, general=general)
    return prepare_kernels(len(instance.stops), groups, announce, should_stop)


def _warn_of_triangle_violation(prepared: PreparedInstance, run: Recorder) -> None:
    """Only this notice is lost if the time runs out. A method that needs the answer asks again."""
    with run.clock.optional_step(TRIANGLE_TEST_SHARE, TRIANGLE_TEST_SECONDS):
        if violation := prepared.triangle_violation:
            description = describe_triangle_violation(prepared.instance, violation)
            run.notice(f"{description} {WITHOUT_TRIANGLE_INEQUALITY}")

"""The program of a study's workers. Only the outcome of a run is sent back, not its events."""

from collections.abc import Callable

from engine.errors import MpdptwError, SolverError
from engine.pipeline.compile import compile_kernels
from engine.pipeline.solve import solve
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.solvers.registry import SOLVERS
from engine.studies.outcome import outcome_of
from engine.workers.loop import Send, serve_tasks


def warm_up() -> None:
    """Load the kernels and the solvers, so that a worker's first run is timed like any other."""
    compile_kernels()
    for solver in SOLVERS.values():
        solver.is_available()


def run_task(task: tuple[Instance, Settings], reply: Send, should_stop: Callable[[], bool]) -> None:
    """Solve one instance, and send its outcome to the owner of this worker."""
    try:
        reply(outcome_of(solve(*task, should_stop=should_stop, explain=False)))
    except (MpdptwError, MemoryError):
        raise
    except Exception as error:  # The terminal may be remote, so the message has the details.
        raise SolverError(f"A fault in the program ended the run: {error!r}") from error


if __name__ == "__main__":
    serve_tasks(warm_up, run_task)

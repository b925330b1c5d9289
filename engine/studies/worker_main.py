"""The program of a study's workers. Only the outcome of a run is sent back, not its events."""

from collections.abc import Callable

from engine.compile import compile_kernels
from engine.errors import MpdptwError, SolverError
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.solve import solve
from engine.solvers.registry import SOLVERS
from engine.studies.outcome import outcome_of
from engine.workers.loop import Tell, work


def warm_up() -> None:
    """So that a worker's first run is timed like any other."""
    compile_kernels()
    for solver in SOLVERS.values():
        solver.works()


def carry_out(
    order: tuple[Instance, Settings], tell: Tell, should_stop: Callable[[], bool]
) -> None:
    try:
        tell(outcome_of(solve(*order, should_stop=should_stop)))
    except (MpdptwError, MemoryError):
        raise
    except Exception as error:  # The terminal may be on another machine, so the row has it all.
        raise SolverError(f"A fault in the program ended the run: {error!r}") from error


if __name__ == "__main__":
    work(warm_up, carry_out)

"""The main program of the server's workers, which carry out runs and analyses."""

from collections.abc import Callable

from engine.formats.instances import read_instance
from engine.pipeline.compile import prepare_kernels
from engine.pipeline.solve import solve
from engine.runs.result import Result
from engine.runs.settings import Settings
from engine.workers.loop import Send, serve_tasks
from explorer.jobs.messages import AnalysisTask, SolveTask
from sample_data import SAMPLES


def serve(warm_up: Callable[[], object], solve: Callable[..., Result]) -> None:
    """Call `warm_up`, then carry out tasks until shut down. Tests pass their own `solve`."""

    def run_task(
        task: SolveTask | AnalysisTask, send: Send, should_stop: Callable[[], bool]
    ) -> None:
        if isinstance(task, SolveTask):
            explain = not task.of_study  # A study measures the time of the proof alone.
            send(solve(task.instance, task.settings, send, should_stop, explain=explain))
        else:
            for answer in task.answers(should_stop):
                send(answer)

    serve_tasks(warm_up, run_task)


def _warm_up() -> None:
    """Load the kernels if they are compiled, and try the solver, ahead of the first visitor."""
    tiny = read_instance(SAMPLES["tiny"].path)
    prepare_kernels(len(tiny.stops))
    settings = Settings(method="two-index", root_only=True, warm_start=False)
    solve(tiny, settings)


if __name__ == "__main__":
    serve(_warm_up, solve)

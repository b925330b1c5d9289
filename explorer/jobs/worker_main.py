"""The program of the server's workers: runs with all their events, and questions."""

from collections.abc import Callable

from engine.compile import compile_kernels
from engine.formats.instances import read_instance
from engine.runs.result import Result
from engine.runs.settings import Settings
from engine.solve import solve
from engine.workers.loop import Tell, work
from explorer.jobs.messages import Order, Question
from sample_data import SAMPLES


def serve(warm_up: Callable[[], object], solve: Callable[..., Result]) -> None:
    def carry_out(order: Order | Question, tell: Tell, should_stop: Callable[[], bool]) -> None:
        if isinstance(order, Order):
            tell(solve(order.instance, order.settings, on_event=tell, should_stop=should_stop))
        else:
            for answer in order.answers(should_stop):
                tell(answer)

    work(warm_up, carry_out)


def _warm_up() -> None:
    """A first run compiles the kernels and tries out the solver, so no visitor's run has to."""
    compile_kernels()
    settings = Settings(method="two-index", root_only=True, warm_start=False)
    solve(read_instance(SAMPLES["tiny"].path), settings)


if __name__ == "__main__":
    serve(_warm_up, solve)

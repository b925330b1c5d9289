"""How the LP bound falls as the big M of the time constraints grows beyond what each arc needs."""

from collections.abc import Iterator
from typing import NamedTuple

from engine.errors import InputError
from engine.formulations.registry import FORMULATIONS
from engine.formulations.units import has_coarse_times
from engine.methods.arcs import build_model, solve_root
from engine.methods.prepared import PreparedInstance
from engine.pipeline.configure import configure
from engine.problem.instance import Instance
from engine.runs.events import CutRound, Flow
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.runtime.clock import Clock

DAYS = (0, 0.1, 0.25, 0.5, 1, 2, 5, 20, 100)
"""The values of M that are tried, as multiples of the depot's closing time."""


class BigM(NamedTuple):
    """The optimal value and solution of the LP relaxation for one value of M."""

    M: float
    """Each time constraint has this M, unless its arc needs more. So the model is always exact."""
    bound: float
    flow: Flow


def big_m_bounds(
    instance: Instance, settings: Settings, clock: Clock
) -> Iterator[tuple[BigM, ...]]:
    """Solve the relaxation for each value of M, and yield all the results so far each time.

    Cuts are switched off. So are liftings, since M also appears in a lifted coefficient.
    """
    settings, _ = configure(instance, settings.replace(cuts=(), liftings=(), root_only=True))
    if settings.method not in FORMULATIONS or not FORMULATIONS[settings.method].has_times:
        raise InputError("This method has no time constraints with a big M to vary.")
    results: tuple[BigM, ...] = ()
    for multiple in DAYS:
        prepared = PreparedInstance(instance, clock, as_pdptw=bool(settings.as_pdptw))
        graph = prepared.model_graph
        run = Recorder(instance, clock)
        if has_coarse_times(graph):
            raise InputError(
                "M cannot be varied, because the times are so large that the model rounds them "
                "to coarser units."
            )
        graph.per_arc_big_m = True
        graph.min_big_m = multiple * float(graph.net.latest[graph.end])
        solve_root(build_model(prepared, settings, run), settings, run)
        rounds = [event for event in run.events if isinstance(event, CutRound)]
        if not rounds:
            raise InputError(
                "The relaxation has no solution, so the instance has no feasible plan."
            )
        results += (BigM(graph.min_big_m, rounds[0].bound, rounds[0].flow),)
        yield results

"""The LP bound as the M of the time rows grows beyond what each arc needs."""

from collections.abc import Iterator
from typing import NamedTuple

from engine.clock import Clock
from engine.configure import configure
from engine.errors import InputError
from engine.formulations.registry import FORMULATIONS
from engine.formulations.units import has_coarse_times
from engine.methods.arcs import build_model, solve_root
from engine.problem.instance import Instance
from engine.runs.events import CutRound, Flow
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.transform.graphs import graph_of

DAYS = (0, 0.1, 0.25, 0.5, 1, 2, 5, 20, 100)
"""The values of M that are tried, as multiples of the depot's closing time."""


class BigM(NamedTuple):
    M: float
    """Each row has this M, unless its arc needs more: so every one of these models is exact."""
    bound: float
    flow: Flow


def big_m_bounds(
    instance: Instance, settings: Settings, clock: Clock
) -> Iterator[tuple[BigM, ...]]:
    """Without liftings, since a lifted time row has its M in a second coefficient."""
    settings, _ = configure(instance, settings.replace(cuts=(), liftings=(), root_only=True))
    as_pdptw, settings = bool(settings.as_pdptw), settings.replace(as_pdptw=False)
    if settings.method not in FORMULATIONS or not FORMULATIONS[settings.method].has_times:
        raise InputError("This method has no time rows, and so no big M.")
    points: tuple[BigM, ...] = ()
    for days in DAYS:
        graph, run = graph_of(instance, clock, as_pdptw=as_pdptw), Recorder(instance, clock)
        if has_coarse_times(graph):
            raise InputError("The times are so large that the model has them in coarser units.")
        graph.per_arc_big_m = True
        graph.least_big_m = days * float(graph.net.latest[graph.end])
        solve_root(build_model(graph, settings, run), settings, run)
        if (lp := next((e for e in run.events if isinstance(e, CutRound)), None)) is None:
            raise InputError("The relaxation has no solution, so the instance has no plan.")
        points += (BigM(graph.least_big_m, lp.bound, lp.flow),)
        yield points

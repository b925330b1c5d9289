"""A relaxation, and what becomes of it as a student adds inequalities."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.clock import Clock
from engine.configure import configure
from engine.errors import InputError
from engine.formulations.registry import FORMULATIONS
from engine.inquiry.judge import Ruling
from engine.methods.arcs import build_model, solve_root
from engine.problem.instance import Instance
from engine.runs.events import CutRound, Flow
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.transform.graphs import graph_of


class Relaxed(NamedTuple):
    bound: float
    flow: Flow


def relax_with(
    instance: Instance, settings: Settings, rulings: Sequence[Ruling], clock: Clock
) -> tuple[Relaxed, ...]:
    """The relaxation after the settings' own families, and then after each inequality in turn.

    It takes rulings, not inequalities, because only one that is proven valid leaves a true bound.
    """
    if any(ruling.verdict != "valid" for ruling in rulings):
        raise InputError("Only an inequality that has been proven valid can be added.")
    settings, _ = configure(instance, settings.replace(root_only=True))
    if settings.method not in FORMULATIONS:
        raise InputError("Only a formulation on arcs takes cuts.")
    run = Recorder(instance, clock)
    model = build_model(graph_of(instance, clock), settings, run)
    model.name_flows()
    loop = solve_root(model, settings, run)
    points = [Relaxed(e.bound, e.flow) for e in run.events if isinstance(e, CutRound)][-1:]
    for ruling in rulings:
        if not loop.infeasible and (step := loop.impose(ruling.inequality.as_cut(model.graph))):
            run.prove(step.bound)
            points.append(Relaxed(run.lower_bound or 0.0, step.point.flow))
    if loop.infeasible:
        raise InputError("The relaxation has no solution, so the instance has no feasible plan.")
    return tuple(points)

"""How the LP relaxation changes as a student adds their own inequalities."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.analysis.validity import ValidityResult
from engine.cuts.root_loop import RootLoop, Round
from engine.errors import InputError
from engine.formulations.model import Model
from engine.formulations.registry import FORMULATIONS
from engine.methods.arcs import build_model, solve_root
from engine.methods.prepared import PreparedInstance
from engine.pipeline.configure import configure
from engine.problem.instance import Instance
from engine.runs.events import CutRound, Flow
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.runtime.clock import Clock

NO_SOLUTION = "The relaxation has no solution, so the instance has no feasible plan."


class RelaxedSolution(NamedTuple):
    """The lower bound and the arc flows of an LP relaxation."""

    bound: float
    flow: Flow


def relax_with(
    instance: Instance, settings: Settings, results: Sequence[ValidityResult], clock: Clock
) -> tuple[RelaxedSolution, ...]:
    """Return the relaxation after the settings' cut families, and then after each inequality.

    It takes the results of validity checks instead of bare inequalities, because the bound is a
    true lower bound only if every inequality is proven valid.
    """
    run = Recorder(instance, clock)
    model, loop = solve_relaxation(settings, run)
    rounds = [event for event in run.events if isinstance(event, CutRound)]
    solutions = [RelaxedSolution(rounds[-1].bound, rounds[-1].flow)]
    for result in results:
        step = impose(result, model, loop)
        run.record_bound(step.bound)
        solutions.append(RelaxedSolution(run.lower_bound or 0.0, step.point.flow))
    return tuple(solutions)


def arc_model(settings: Settings, run: Recorder) -> tuple[Model, Settings]:
    """Build the run's instance as an arc formulation. Return it with the resolved settings."""
    settings, _ = configure(run.instance, settings.replace(root_only=True))
    if settings.method not in FORMULATIONS:
        raise InputError("This needs an arc formulation.")
    prepared = PreparedInstance(run.instance, run.clock, as_pdptw=bool(settings.as_pdptw))
    return build_model(prepared, settings, run), settings


def solve_relaxation(settings: Settings, run: Recorder) -> tuple[Model, RootLoop]:
    """Run the cutting-plane loop of the settings, on a model that can take further cuts."""
    model, settings = arc_model(settings, run)
    model.name_flows()
    loop = solve_root(model, settings, run)
    if loop.infeasible:
        raise InputError(NO_SOLUTION)
    return model, loop


def impose(result: ValidityResult, model: Model, loop: RootLoop) -> Round:
    """Add an inequality that is proven valid, and return the new solution of the relaxation."""
    if result.verdict != "valid":
        raise InputError("Only an inequality that has been proven valid can be added.")
    steps = [loop.impose(half.as_cut(model.graph)) for half in result.inequality.halves()]
    if steps[-1] is None:
        raise InputError(NO_SOLUTION)
    return steps[-1]

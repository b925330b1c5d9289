"""The cuts of the cutting-plane loop as inequalities, and the shadows that they clip.

A run records the witness of each cut, but neither all its coefficients nor the LP. So the loop is
run again. It is deterministic, and each result says which record it belongs to, so that the caller
can make sure that it is the same.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from engine.analysis.inequality import Inequality
from engine.analysis.notation import write_cut, write_inequality
from engine.analysis.own_cuts import arc_model, impose, solve_relaxation
from engine.analysis.validity import ValidityResult
from engine.cuts.cut import Cut
from engine.cuts.root_loop import RootLoop
from engine.cuts.separator import ViolatedCut
from engine.formulations.model import Model
from engine.methods.arcs import families_of
from engine.polytope.shadow import ArcRelaxation, Polygon
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.runs.events import CutRecord
from engine.runs.recorder import Recorder
from engine.runs.settings import Settings
from engine.runtime.clock import Clock


class LoopCut(NamedTuple):
    """A cut of the loop, as an inequality on the arcs of the instance."""

    record: CutRecord
    inequality: Inequality | None
    """It is None if the cut has other variables, or tells added stops from the original ones."""
    text: str
    """The inequality in the notation that `parse_inequality` reads."""


class Shadows(NamedTuple):
    """The shadow of a relaxation, and that of the relaxation before its latest cuts."""

    now: Polygon
    before: Polygon = ()


class LoopGeometry(NamedTuple):
    """One step of the loop: a cut with the relaxation that it clips, or the end of a round."""

    bound: float
    cut: LoopCut | None
    """The step's cut, or the last cut of the round that has just ended. Round 0 has none."""
    shadows: Shadows
    """The first coordinate is the cut's left side or, without an inequality, the vehicles used."""


class _LoopRound(NamedTuple):
    bound: float
    cuts: list[LoopCut]
    pool: list[ViolatedCut]
    """All the cuts in the LP after this round."""


def vehicles_used(instance: Instance) -> Inequality:
    """Return an inequality whose left side is the flow out of the depot."""
    arcs = tuple(((instance.depots[0], j), Fraction(1)) for j in instance.stops)
    return Inequality(arcs, Fraction(instance.vehicles))


def loop_cuts(instance: Instance, settings: Settings, clock: Clock) -> list[list[LoopCut]]:
    """Return the cuts of each round of the loop."""
    _, rounds = _run_loop(instance, settings, clock)
    return [each.cuts for each in rounds]


def loop_geometry(
    instance: Instance, settings: Settings, steps: range, clock: Clock
) -> list[LoopGeometry]:
    """Return the geometry of some steps of the loop.

    Step 0 is round 0. Each later round has a step for each of its cuts, and one for its new point.
    """
    model, rounds = _run_loop(instance, settings, clock)
    relaxation = ArcRelaxation(model)

    def shadow(of_round: _LoopRound, cut: LoopCut | None) -> Polygon:
        relaxation.set_cuts(of_round.pool)
        return relaxation.shadow((cut and cut.inequality) or vehicles_used(instance))

    def all_steps() -> Iterator[tuple[_LoopRound, LoopCut | None, _LoopRound | None]]:
        """Yield the round whose LP a step shows, its cut, and the round before if it has one."""
        before = None
        for current in rounds:
            if before:
                yield from ((before, cut, None) for cut in current.cuts)
            yield current, current.cuts[-1] if current.cuts else None, before
            before = current

    found: list[LoopGeometry] = []
    for current, cut, before in islice(all_steps(), steps.start, steps.stop):
        earlier: Polygon = ()
        if before:  # It is the shadow of the step before this one.
            earlier = found[-1].shadows.now if found else shadow(before, cut)
        found.append(LoopGeometry(current.bound, cut, Shadows(shadow(current, cut), earlier)))
    return found


def own_shadows(
    instance: Instance,
    settings: Settings,
    added: Sequence[ValidityResult],
    expression: Inequality,
    clock: Clock,
) -> Shadows:
    """Return the shadow after the settings' cuts and a student's inequalities, as in `relax_with`.

    The shadow before the last of these inequalities comes with it.
    """
    model, loop = solve_relaxation(settings, Recorder(instance, clock))
    pools = [loop.cut_pool]
    for result in added:
        impose(result, model, loop)
        pools.append(loop.cut_pool)
    relaxation = ArcRelaxation(model)
    polygons = []
    for pool in reversed(pools[-2:]):
        relaxation.set_cuts(pool)
        polygons.append(relaxation.shadow(expression))
    return Shadows(*polygons)


def _run_loop(
    instance: Instance, settings: Settings, clock: Clock
) -> tuple[Model, Iterator[_LoopRound]]:
    """Return the model, and an iterator that runs the loop on it round by round."""
    model, settings = arc_model(settings, Recorder(instance, clock))
    families, built_in = families_of(settings)
    loop = RootLoop(model, families, built_in, single=settings.single_cuts)

    def rounds() -> Iterator[_LoopRound]:
        for step in loop.rounds():
            if step.number is None:
                continue
            pool = loop.cut_pool
            records = step.cuts if step.number else ()
            added = zip(records, pool[len(pool) - len(records) :], strict=True)
            cuts = [_loop_cut(record, found.cut, model.graph) for record, found in added]
            yield _LoopRound(step.bound, cuts, pool)

    return model, rounds()


def _loop_cut(record: CutRecord, cut: Cut, graph: Graph) -> LoopCut:
    """Translate a cut from the arcs of the graph to those of the instance, if that is possible."""
    if cut.other_terms:
        return LoopCut(record, None, "")
    number, coefficients = graph.stop_numbers, cut.coefficients(graph)
    weights = {(number[i], number[j]): Fraction(w) for (i, j), w in coefficients.items()}
    inequality = Inequality(tuple(sorted(weights.items())), Fraction(cut.limit))
    if not graph.added_stops.origin:
        return LoopCut(record, inequality, write_cut(cut, graph))
    # Several arcs of added stops can stand for one arc of the instance, or for none.
    is_uniform = all(
        coefficients.get((i, j), 0) == weights.get((number[i], number[j]), 0) for i, j in graph.arcs
    )
    if not is_uniform or any(i == j for i, j in weights):
        return LoopCut(record, None, "")
    return LoopCut(record, inequality, write_inequality(inequality, graph.start))

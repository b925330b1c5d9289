"""Write a model to a file, for another solver or for reading."""

import tempfile
from pathlib import Path

import numpy as np
import pulp

from engine.configure import arc_formulation_for, configure
from engine.cuts.root_loop import RootLoop
from engine.errors import InputError, ModelTooLargeError
from engine.formats.files import write_atomically
from engine.formulations.model import size_of
from engine.formulations.registry import FORMULATIONS
from engine.formulations.units import in_model_units
from engine.methods.arcs import families_of
from engine.methods.dondo import DONDO
from engine.methods.registry import ALNS, AUTO
from engine.methods.routes import MOST_LISTING_LABELS, ROUTES, room
from engine.methods.sectors import SECTORS
from engine.partition.model import partition_model
from engine.precedence import rows
from engine.precedence.rules import narrow
from engine.precedence.scope import Scope
from engine.precedence.unservable import unservable_by_any_vehicle
from engine.preprocess.graph import Graph
from engine.preprocess.reduce import reduce_graph
from engine.preprocess.registry import RULES
from engine.preprocess.unservable import unservable_requests
from engine.problem.amounts import TOLERANCE
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.routes.labelling import Labelling
from engine.routes.pricer import OutOfRoom
from engine.runs.events import ModelSize
from engine.runs.settings import Settings
from engine.transform.graphs import graph_of


def export_model(
    instance: Instance, settings: Settings, path: str | Path
) -> tuple[ModelSize, tuple[str, ...]]:
    """Write an .lp or .mps file, and return the model's size and any notices.

    Cuts are included only if `settings.cuts` asks for some: those that bind after the root loop.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"Cannot tell the format of {path.name}: end its name in .lp or .mps.")
    if settings.method in (ALNS.name, SECTORS.name):
        what = "ALNS" if settings.method == ALNS.name else "sector search"
        raise InputError(f"The {what} is a heuristic and has no model. Choose another method.")
    problem, notices = _model(instance, settings)
    with tempfile.TemporaryDirectory(prefix="mpdptw-") as folder:
        draft = Path(folder, "model")
        (problem.writeLP if suffix == ".lp" else problem.writeMPS)(str(draft))
        write_atomically(path, draft.read_bytes())
    return size_of(problem), notices


def _model(instance: Instance, asked: Settings) -> tuple[pulp.LpProblem, tuple[str, ...]]:
    if asked.method == AUTO.name and not instance.features <= ARC_FEATURES:
        problem, notices = _model(instance, asked.replace(method=DONDO.name))
        return problem, (f'Chose the method "{DONDO.title}": no other has such a model.', *notices)
    settings, chosen = configure(instance, asked.replace(cuts=asked.cuts or ()))
    if settings.method == DONDO.name:
        return _precedence_model(instance, settings), chosen
    if asked.method == AUTO.name and not instance.features <= ROUTES.handles:
        # A file cannot hold the lazy rows of the model that a run would choose.
        settings, _ = configure(instance, asked.replace(method="furtado", cuts=asked.cuts or ()))
        chosen = (f'Chose the method "{FORMULATIONS["furtado"].title}": it has no lazy rows.',)
    if settings.method == AUTO.name:
        method = arc_formulation_for(instance)
        settings, _ = configure(instance, asked.replace(method=method.name, cuts=()))
        chosen = (f'Chose the method "{method.title}": it is the likeliest to be solved.',)
    graph = graph_of(instance, as_pdptw=bool(settings.as_pdptw))
    if unservable := unservable_requests(graph):
        raise InputError(" ".join(unservable))
    build = _arc_model if settings.method in FORMULATIONS else _route_model
    problem, more = build(graph, settings)
    return problem, (*chosen, *more)


def _precedence_model(instance: Instance, settings: Settings) -> pulp.LpProblem:
    if unservable := unservable_by_any_vehicle(instance):
        raise InputError(" ".join(unservable))
    narrow(scope := Scope(instance), settings.preprocess or ())
    return rows.build(scope).problem


def _arc_model(graph: Graph, settings: Settings) -> tuple[pulp.LpProblem, list[str]]:
    reduce_graph(graph, settings.preprocess or ())
    model = FORMULATIONS[settings.method].build(graph, settings)
    if any(families := families_of(settings)):
        loop = RootLoop(model, *families)
        for _ in loop.rounds():
            pass
        loop.keep_cuts()
    return model.problem, [*model.notices, *_missing_rows(graph, settings)]


def _route_model(graph: Graph, settings: Settings) -> tuple[pulp.LpProblem, list[str]]:
    reduce_graph(graph, RULES)
    try:
        columns = Labelling(graph, room(settings)).list_routes(MOST_LISTING_LABELS)
    except OutOfRoom:
        raise ModelTooLargeError(
            f"The routes are too many to write: listing them takes over {MOST_LISTING_LABELS:,} "
            "partial routes. Export an arc formulation, or use fewer requests."
        ) from None
    no_cuts = np.zeros((0, 3), np.int64)
    return partition_model(graph.given, columns, (1, graph.vehicles), no_cuts), []


def _missing_rows(graph: Graph, settings: Settings) -> list[str]:
    """A file cannot hold lazy rows, so say when its optimum may be below the true one."""
    advice = "so its optimum may be only a lower bound."
    if FORMULATIONS[settings.method].own_families:
        return [f"The file has only those of the lazy rows that bind in the relaxation, {advice}"]
    if settings.route_labels is False:
        return [f"Without route labels the file lacks the lazy pairing rows, {advice}"]
    if in_model_units(graph) is not graph.net:
        return [f"The times or loads are so large that the file has them rounded, {advice}"]
    no_time = graph.allowed & (graph.net.tau <= TOLERANCE)
    no_time[graph.start, :] = no_time[:, graph.end] = False
    if no_time.any():
        return [f"Some arcs take no time, and the file lacks the lazy rows for them, {advice}"]
    return []

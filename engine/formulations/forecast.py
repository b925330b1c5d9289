"""Refusing a model that is too large at once, and not after the warm start.

The rules judge an arc by its one or two requests, so a sample of requests shows what share of the
arcs they will leave. That settles a model far from the limit. One near it is counted exactly.
"""

import random
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.clock import Clock, Interrupted
from engine.errors import ModelTooLargeError
from engine.formulations import limit
from engine.formulations.formulation import Formulation
from engine.preprocess.reduce import reduce_graph
from engine.preprocess.unservable import unservable_requests
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.transform.graphs import graph_of

IN_DOUBT, HOPELESS = 0.1, 2
"""Forecasts, as multiples of the limit. They leave rows out, so they tend to be low."""
SAMPLE_STOPS, FEWEST_REQUESTS = 60, 12


def refuse_if_too_large(
    instance: Instance, formulation: Formulation, settings: Settings, clock: Clock
) -> None:
    with suppress(Interrupted):
        _weigh(instance, formulation, settings, clock.part(limit.COUNT_SHARE))


def _weigh(instance: Instance, formulation: Formulation, settings: Settings, clock: Clock) -> None:
    def size(share: float) -> float:
        arcs = share * len(instance.stops) * (len(instance.stops) - 1)
        return arcs * (formulation.has_times + formulation.per_arc(instance, settings, share))

    most = limit.MOST_VARIABLES_AND_ROWS
    if len(instance.stops) <= SAMPLE_STOPS or size(1) <= IN_DOUBT * most:
        return
    if (forecast := size(_share_left(_sample(instance), settings, clock))) > HOPELESS * most:
        rough = float(f"{forecast:.1g}")
        raise ModelTooLargeError(
            f'With "{formulation.title}", the model would have about {rough:,.0f} '
            f"variables and rows, or more; the limit is {most:,}. {limit.ADVICE}"
        )
    if forecast > IN_DOUBT * most:
        _count(instance, formulation, settings, clock)


def _count(instance: Instance, formulation: Formulation, settings: Settings, clock: Clock) -> None:
    graph = graph_of(instance, clock, as_pdptw=bool(settings.as_pdptw))
    if not unservable_requests(graph):  # Otherwise the run needs no model for its answer.
        reduce_graph(graph, settings.preprocess or ())
        formulation.check_size(graph, settings)


def _sample(instance: Instance) -> Instance:
    """Some requests, with their stops numbered anew."""
    every = instance.requests
    count = max(FEWEST_REQUESTS, SAMPLE_STOPS * len(every) // len(instance.stops))
    chosen = random.Random(0).sample(every, min(count, len(every)))
    kept = [instance.depots[0], *(stop for request in chosen for stop in request.stops)]
    new = {stop: number for number, stop in enumerate(kept)}.__getitem__
    requests = tuple(
        replace(
            r, pickups=(*map(new, r.pickups),), deliveries=(*map(new, r.deliveries),), depot=None
        )
        for r in chosen
    )
    matrix = instance.matrix and tuple(tuple(instance.matrix[i][j] for j in kept) for i in kept)
    locations = tuple(instance.locations[stop] for stop in kept)
    fleet = tuple(replace(vehicles, depot=0) for vehicles in instance.fleet)
    return replace(instance, locations=locations, requests=requests, fleet=fleet, matrix=matrix)


def _share_left(sample: Instance, settings: Settings, clock: Clock) -> float:
    """Of the arcs between two requests."""
    graph = graph_of(sample, clock)
    reduce_graph(graph, settings.preprocess or ())
    among = np.ix_(sample.stops, sample.stops)
    is_between = np.not_equal.outer(graph.net.request, graph.net.request)[among]
    return float(graph.allowed[among][is_between].mean()) if is_between.any() else 0.0

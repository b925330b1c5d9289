"""Estimate the size of an arc model without preprocessing the whole instance.

A preprocessing rule judges an arc only by the one or two requests that it belongs to. So a sample
of the requests shows what share of all the arcs the rules will keep.
"""

import random
from dataclasses import replace

import numpy as np

from engine.errors import ModelTooLargeError
from engine.formulations import size_limit
from engine.formulations.formulation import Formulation
from engine.preprocess.preprocessor import preprocess_graph
from engine.problem.instance import Instance
from engine.runs.settings import Settings
from engine.runtime.clock import Clock
from engine.transform.graphs import build_graph

# Both thresholds are multiples of the size limit. A forecast leaves some constraints out, so it
# tends to be too low.
COUNT_ABOVE = 0.1
REFUSE_ABOVE = 2
SAMPLE_STOPS = 60
MIN_SAMPLE_REQUESTS = 12


def may_be_too_large(
    instance: Instance, formulation: Formulation, settings: Settings, clock: Clock
) -> bool:
    """Return whether the model is so near the size limit that it must be counted exactly.

    Raises ModelTooLargeError if the forecast is far above the limit.
    """

    def size(share_of_arcs: float) -> float:
        arcs = share_of_arcs * len(instance.stops) * (len(instance.stops) - 1)
        per_arc = formulation.size_per_arc(instance, settings, share_of_arcs)
        if formulation.has_times:
            per_arc += 1
        return arcs * per_arc

    limit = size_limit.MAX_MODEL_SIZE
    if len(instance.stops) <= SAMPLE_STOPS or size(1) <= COUNT_ABOVE * limit:
        return False
    forecast = size(_share_of_arcs_kept(_sample(instance), settings, clock))
    if forecast > REFUSE_ABOVE * limit:
        rounded = float(f"{forecast:.1g}")
        raise ModelTooLargeError(
            f'With "{formulation.title}", the model would have about {rounded:,.0f} '
            f"variables and constraints, or more; the limit is {limit:,}. {size_limit.ADVICE}"
        )
    return forecast > COUNT_ABOVE * limit


def _sample(instance: Instance) -> Instance:
    """Return an instance with a few of the requests. Their stops get new numbers."""
    count = max(MIN_SAMPLE_REQUESTS, SAMPLE_STOPS * len(instance.requests) // len(instance.stops))
    chosen = random.Random(0).sample(instance.requests, min(count, len(instance.requests)))
    kept = [instance.depots[0], *instance.ends]
    kept += [stop for request in chosen for stop in request.stops]
    new_number = {stop: number for number, stop in enumerate(kept)}
    requests = tuple(
        replace(
            request,
            pickups=tuple(new_number[stop] for stop in request.pickups),
            deliveries=tuple(new_number[stop] for stop in request.deliveries),
            depot=None,
        )
        for request in chosen
    )
    matrix = None
    if instance.matrix is not None:
        matrix = tuple(tuple(instance.matrix[i][j] for j in kept) for i in kept)
    locations = tuple(instance.locations[stop] for stop in kept)
    fleet = tuple(
        replace(v, depot=0, end=None if v.end is None else new_number[v.end])
        for v in instance.fleet
    )
    return replace(instance, locations=locations, requests=requests, fleet=fleet, matrix=matrix)


def _share_of_arcs_kept(sample: Instance, settings: Settings, clock: Clock) -> float:
    """Return the share of the arcs between two different requests that preprocessing keeps."""
    graph = build_graph(sample, clock)
    preprocess_graph(graph, settings.preprocess or ())
    among = np.ix_(sample.stops, sample.stops)
    is_between = np.not_equal.outer(graph.net.request, graph.net.request)[among]
    if not is_between.any():
        return 0.0
    return float(graph.allowed[among][is_between].mean())

"""Whether every method ends within 2 s or 10% of its time limit, whichever is more.

The instances are too hard for the limit, each in its own way. A method that refuses one must do
that in time too.
"""

import argparse
import random
import sys
import time
from collections.abc import Iterator
from dataclasses import replace

from engine import InputError, Instance, Settings, compile_kernels, read_instance, solve
from engine.formats.sizes import MAX_STOPS, MAX_STOPS_IN_A_REQUEST, MAX_STOPS_WITH_MATRIX
from engine.formulations.registry import FORMULATIONS
from engine.generate.recipe import Recipe
from engine.methods.registry import METHODS
from engine.problem.instance import Location, Request
from engine.solvers.registry import SOLVERS
from sample_data import SAMPLES


def scattered(stops: int, per_request: int) -> Instance:
    """Return an instance with no windows and no capacity, so that no arc can be removed."""
    rng = random.Random(0)
    places = tuple(Location(rng.uniform(0, 99), rng.uniform(0, 99)) for _ in range(stops + 1))
    groups = (range(first, first + per_request) for first in range(1, stops, per_request))
    requests = tuple(Request(str(group[0]), tuple(group[:-1]), (group[-1],)) for group in groups)
    return Instance("scattered", places, requests)


def with_matrix(instance: Instance) -> Instance:
    """Return the instance with its rounded distances as a travel matrix."""
    return replace(instance, matrix=tuple(map(tuple, instance.distances.round().tolist())))


def instances() -> Iterator[tuple[str, Instance]]:
    """Yield the instances, each with a name."""
    for name in ("without-long-25", "large-short-100", "general-60"):
        yield name, read_instance(SAMPLES[name].path)
    for recipe in (
        "dial-a-ride,200,random,1",
        "mpdptw,400,without,8,random,1",
        "meals,1000,random,1",
    ):
        yield recipe, Recipe.parse(recipe).instance()
    yield "general, 400 stops", Recipe.parse("general,400,3,random,1,soft-windows").instance()
    yield "one long route", scattered(1000, 2)
    yield "longest requests", scattered(4 * MAX_STOPS_IN_A_REQUEST, MAX_STOPS_IN_A_REQUEST)
    yield "largest matrix", with_matrix(scattered(MAX_STOPS_WITH_MATRIX, 2))
    yield "most stops", scattered(MAX_STOPS, 2)


def configurations(instance: Instance) -> Iterator[Settings]:
    """Yield each method on its default solver and, for a small instance, the other solvers."""
    able = [name for name, method in METHODS.items() if instance.features <= method.handles]
    yield from (Settings(method=name) for name in able)
    model = next(name for name in (*FORMULATIONS, "dondo") if name in able)
    if len(instance.stops) <= 200:
        for solver in list(SOLVERS)[1:]:
            yield Settings(method=model, solver=solver)


def main() -> None:
    """Run the benchmark and print its results."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=3)
    parser.add_argument("--only", default="", help="instances whose name has this in it")
    parser.add_argument("--methods", default=",".join(METHODS), help="with commas")
    given = parser.parse_args()
    compile_kernels()
    allowed, overruns = max(2, 0.1 * given.time_limit), []
    for name, instance in instances():
        if given.only not in name:
            continue
        for settings in configurations(instance):
            if settings.method not in given.methods.split(","):
                continue
            began = time.perf_counter()
            try:
                outcome = solve(replace(instance), settings.replace(time_limit=given.time_limit))
                status = str(outcome.status)
            except InputError:
                status = "refused"
            over = time.perf_counter() - began - given.time_limit
            overruns.append(over)
            remark = "  late" if over > allowed else ""
            method = f"{settings.method} {settings.solver or ''}"
            print(
                f"{name:<32}{method:<20}{status:<10}{over:+6.2f} s{remark}",
                flush=True,
            )
    late = sum(over > allowed for over in overruns)
    print(f"{len(overruns)} runs, {late} late; the most past its limit: {max(overruns):+.2f} s.")
    sys.exit(bool(late))


if __name__ == "__main__":
    main()

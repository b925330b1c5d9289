"""Numbers that are legal, but far from what a solver's tolerances are made for."""

import math
from dataclasses import replace

import pytest

from engine import Instance, Location, Request, Settings, VehicleType, solve
from engine.formulations.registry import FORMULATIONS
from tests.engine.test_against_enumeration import assert_true_to
from tests.tiny import LIMITED, optimum, tiny_instance


def with_timestamps(instance):
    def later(at):
        return replace(at, earliest=at.earliest + 1.7e9, latest=at.latest + 1.7e9)

    return replace(instance, locations=tuple(map(later, instance.locations)))


def with_forbidden_arcs(instance):
    """The windows are open, so only the huge entries say how late a visit could be."""
    matrix = tuple(
        tuple(1e7 if (i + 2 * j) % 7 == 3 or i == j else value for j, value in enumerate(row))
        for i, row in enumerate(instance.distances.tolist())
    )
    places = tuple(replace(at, earliest=0, latest=math.inf) for at in instance.locations)
    return replace(instance, locations=places, matrix=matrix)


def in_milligrams(instance):
    heaviest = max(-at.load for at in instance.locations)
    places = tuple(replace(at, load=at.load * 9e9) for at in instance.locations)
    fleet = (replace(instance.fleet[0], capacity=(heaviest + 1) * 9e9),)
    return replace(instance, locations=places, fleet=fleet)


@pytest.mark.parametrize("change", [with_timestamps, with_forbidden_arcs, in_milligrams])
@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.slow
def test_the_optimum_is_found_and_no_bound_is_above_it(method, change):
    for seed in (1, 2, 12, LIMITED + 1, LIMITED + 20, LIMITED + 22):
        instance = change(tiny_instance(seed))
        solver, cuts = ("cbc", "scip")[seed % 2], ("all", "all", "none")[seed % 3]
        settings = Settings(method=method, solver=solver, cuts=cuts, warm_start=False)
        assert_true_to(optimum(instance), instance, solve(instance, settings))


def test_a_full_vehicle_of_a_huge_capacity_counts_as_one():
    loads = {100: 9e9, 101: 18e9, 102: 1e9, 5: -9e9, 4: -18e9, 3: -1e9}
    places = (Location(0, 0), *(Location(x, 0, load) for x, load in loads.items()))
    requests = tuple(Request(str(i), (i,), (i + 3,)) for i in (1, 2, 3))
    instance = Instance("x", places, requests, (VehicleType(capacity=28e9),))
    assert solve(instance, Settings(method="ropke2", warm_start=False)).objective == 204


def test_a_cut_on_a_start_time_that_is_in_no_row_stays_valid():
    """The windows of stop 8 and its neighbours are so far apart that it has no time row."""
    rows = [
        (7, -6, 0, 5, 500),
        *((1, 9, 1, 140, 149), (5, 10, 1, 145, 154), (5, 10, -2, 142, 151)),
        *((1, 9, 1, 133, 142), (5, 10, 1, 137, 146), (7, -6, -2, 153, 162)),
        *((1, 0, 0, 30, 30), (2, 0, 0, 40, 40), (3, 0, 0, 50, 50)),
    ]
    requests = tuple(Request(str(i), (i, i + 1), (i + 2,)) for i in (1, 4, 7))
    instance = Instance("x", tuple(Location(*row) for row in rows), requests, (VehicleType(1),))
    settings = Settings(method="ropke1", liftings="none", warm_start=False, solver="scip")
    assert_true_to(optimum(instance), instance, solve(instance, settings))

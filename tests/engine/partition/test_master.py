"""The master problem with a fleet constraint for each vehicle type."""

import numpy as np
import pytest

from engine.partition.columns import Columns
from engine.partition.master import MasterProblem
from engine.partition.model import solve_restricted_master
from engine.problem.instance import Instance, Location, Request
from engine.problem.network import build_network
from engine.runtime.clock import Clock

REQUESTS = (Request("A", (1,), (2,)), Request("B", (3,), (4,)))
NET = build_network(Instance("two", tuple(Location(x, 0) for x in range(5)), REQUESTS))
ROUTES = Columns.with_costs([(1, 2), (3, 4), (1, 2), (3, 4), (1, 2, 3, 4)], [1, 2, 5, 4, 8])
VEHICLE_TYPES = np.array([0, 0, 1, 1, 1])


def new_master(vehicles):
    master = MasterProblem(NET, (0, sum(vehicles)), 100.0, Clock(), np.array(vehicles, float))
    master.add(ROUTES, VEHICLE_TYPES)
    return master


@pytest.mark.parametrize(
    ("vehicles", "cost", "columns"), [((2, 2), 3, [0, 1]), ((1, 2), 5, [0, 3]), ((0, 1), 8, [4])]
)
def test_every_way_to_solve_respects_the_vehicles_of_each_type(vehicles, cost, columns):
    master = new_master(vehicles)
    assert master.solve().value == pytest.approx(cost)
    assert sorted(master.solution()[0]) == columns
    assert master.solve_from_scratch() == pytest.approx(cost)
    assert solve_restricted_master(master, np.arange(5), cost + 1, 100, 60).tolist() == columns
    assert solve_restricted_master(master, np.arange(5), cost - 0.5, 100, 60) is None

import os
import shlex
from pathlib import Path

import pytest

from engine.formats.instances import open_instance
from engine.formats.saved_run import load_run
from engine.problem.options import InstanceOptions
from engine.runs.settings import Settings
from explorer.repeat import solve_command


def test_defaults_are_left_out():
    assert solve_command("tiny", InstanceOptions(), Settings()) == "mpdptw solve tiny"


@pytest.mark.skipif(os.name == "nt", reason="The command is split as a POSIX shell would")
@pytest.mark.parametrize(
    ("options", "settings"),
    [
        (
            InstanceOptions(capacity=6.5, vehicles=1, vehicle_cost=1e6, first=1),
            Settings(method="two-index", route_labels=False, cuts=(), preprocess="all", seed=-3),
        ),
        (
            InstanceOptions(capacity="file"),
            Settings(request_order="worst", cuts="subtour,infork", warm_start=False, solver="cbc"),
        ),
        (InstanceOptions(), Settings(root_only=True, time_limit=2.5, route_labels=True)),
    ],
)
def test_the_command_repeats_the_run(mpdptw, options, settings):
    file = Path("line.txt").rename("-it's mine.txt")
    mpdptw(*shlex.split(solve_command(file.name, options, settings))[1:], "--output", "run.json")
    saved = load_run("run.json")
    assert (saved.instance, saved.settings) == (open_instance(file).instance(options), settings)

"""Opens a plan file that lies beside an instance in the data folder."""

from pathlib import PurePosixPath

from engine.errors import InputError
from engine.formats.files import read_file
from engine.formats.plans import parse_plan
from engine.formats.sizes import MAX_TEXT_BYTES
from engine.problem.instance import Instance
from engine.problem.plan import Plan
from explorer.state.linked_view import require_drawable
from explorer.state.sources import DataFolder


def open_plan(folder: DataFolder, name: str, instance: Instance) -> Plan:
    """Read the plan file with this relative path.

    The plan may be infeasible. But only its name links it to the instance, so InputError is raised
    unless it visits the stops of this instance, and all of them.
    """
    path = folder.plan_path(name)
    try:
        content = read_file(path, MAX_TEXT_BYTES)
    except InputError as error:
        # A visitor must not learn where the folder is on the server.
        raise InputError(str(error).replace(str(path), name)) from None
    plan = parse_plan(content, PurePosixPath(name).name)
    try:
        plan = require_drawable(instance, plan)
    except InputError as error:
        raise InputError(f"It is not a plan for this instance. {error}") from None
    if missing := set(instance.stops).difference(*(route.stops for route in plan.routes)):
        raise InputError(
            f"It is not a plan for this instance. It leaves out {len(missing):,} of the "
            f"{len(instance.stops):,} stops, beginning with stop {min(missing)}."
        )
    return plan

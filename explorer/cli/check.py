"""`mpdptw check`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from explorer.cli import options
from explorer.cli.streams import ExitStatus, tell, write_answer, write_json

PlanFile = Annotated[
    str, Argument(metavar="PLAN", help="A file with lines such as `Route 1 : 3 1 2`.")
]


def run(
    file: options.File,
    plan: PlanFile,
    capacity: options.Capacity = None,
    vehicles: options.Vehicles = None,
    vehicle_cost: options.VehicleCost = None,
    first: options.First = None,
    distance_weight: options.DistanceWeight = None,
    time_weight: options.TimeWeight = None,
    penalty_weight: options.PenaltyWeight = None,
    speed: options.Speed = None,
    matrix: options.Matrix = None,
    part: options.Part = None,
    encoding: options.Encoding = None,
    json: options.Json = False,
    routes: options.Routes = None,
) -> None:
    """Check a plan and price it. The exit status is 1 if it breaks a rule."""
    from engine.formats.plans import read_plan
    from engine.formats.route_files import write_routes
    from engine.problem.check import check_plan
    from explorer.cli.answers import verdict_json, verdict_text
    from explorer.cli.loading import load
    from explorer.cli.outputs import require_outputs

    weights = distance_weight, time_weight, penalty_weight
    loaded = load(
        file, capacity, vehicles, vehicle_cost, first, weights, speed, matrix, part, encoding
    )
    require_outputs(routes, source=[*loaded.paths, Path(plan)])
    verdict = check_plan(loaded.instance, given := read_plan(plan))
    if routes is not None:
        write_routes(loaded.instance, given, routes)
    if json:
        tell(loaded.capacity_note)
        write_json(verdict_json(loaded, verdict))
    else:
        write_answer(verdict_text(loaded, verdict))
    if not verdict.feasible:
        raise Exit(ExitStatus.PLAN_REJECTED)

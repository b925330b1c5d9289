"""`mpdptw check`: check a plan against an instance."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from explorer.cli import options
from explorer.cli.instance_flags import InstanceFlags, with_instance_flags
from explorer.cli.streams import ExitStatus, write_json, write_message, write_output

PlanFile = Annotated[
    str, Argument(metavar="PLAN", help="A file with lines such as `Route 1 : 3 1 2`.")
]


@with_instance_flags
def run(
    file: options.File,
    plan: PlanFile,
    *,
    instance_flags: InstanceFlags,
    json: options.Json = False,
    routes: options.Routes = None,
    schedule: options.Schedule = None,
) -> None:
    """Check a plan and compute its cost. The exit status is 1 if the plan is infeasible."""
    from engine.formats.plans import read_plan
    from engine.formats.route_files import write_routes
    from engine.problem.check import check_plan
    from explorer.cli.loading import load
    from explorer.cli.outputs import chosen_schedule, require_outputs
    from explorer.cli.result_output import verdict_json, verdict_text

    times = chosen_schedule(schedule, routes)
    loaded = load(file, instance_flags)
    require_outputs(routes, source=[*loaded.paths, Path(plan)])
    given_plan = read_plan(plan)
    verdict = check_plan(loaded.instance, given_plan)
    if routes is not None:
        write_routes(loaded.instance, given_plan, routes, times)
    if json:
        write_message(loaded.capacity_note)
        write_json(verdict_json(loaded, verdict))
    else:
        write_output(verdict_text(loaded, verdict))
    if not verdict.feasible:
        raise Exit(ExitStatus.PLAN_REJECTED)

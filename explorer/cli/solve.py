"""`mpdptw solve`: solve an instance."""

from typing import Annotated, Any

from typer import Exit, Option

from explorer.cli import options
from explorer.cli.instance_flags import InstanceFlags, with_instance_flags
from explorer.cli.options import METHOD, OUTPUT, RUN
from explorer.cli.stop import stop_on_interrupt
from explorer.cli.streams import ExitStatus, write_json, write_message, write_output

WarmStart = Annotated[
    bool, Option(help="Give the solver an initial plan from the ALNS.", rich_help_panel=METHOD)
]
SingleCuts = Annotated[
    bool,
    Option("--single-cuts", help="Add one cut in each round at the root.", rich_help_panel=METHOD),
]
RootOnly = Annotated[
    bool, Option("--root-only", help="Stop after the cutting-plane loop.", rich_help_panel=RUN)
]
TimeLimit = Annotated[
    float,
    Option(
        metavar="SECONDS", help="The wall-clock time limit of the whole run.", rich_help_panel=RUN
    ),
]
TreeSearch = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="scip: solver (SCIP's own rules) or best-bound (with most-fractional branching).",
        rich_help_panel=METHOD,
    ),
]
Preset = Annotated[
    str | None, Option(metavar="NAME", help="alns: tuned or paper.", rich_help_panel=METHOD)
]
Operators = Annotated[
    str | None,
    Option(
        metavar="NAMES",
        help="alns: all, or destroy and repair operators from `mpdptw list`, separated by commas.",
        show_default="the preset's",
        rich_help_panel=METHOD,
    ),
]
LocalSearch = Annotated[
    str | None,
    Option(
        metavar="WHEN",
        help="alns: when to apply relocate and exchange: start, best, update or all.",
        rich_help_panel=METHOD,
    ),
]
Iterations = Annotated[
    int | None,
    Option(
        metavar="N",
        help="alns: stop after N iterations, so that a seed always gives the same plan.",
        rich_help_panel=METHOD,
    ),
]


def _sector_option(metavar: str, help_text: str) -> Any:
    return Option(metavar=metavar, help=help_text, rich_help_panel="Sector search")


Sectors = Annotated[
    int | None, _sector_option("N", "The number of sector positions in a full turn.")
]
SlimCone = Annotated[
    float | None, _sector_option("RADIANS", "A stop within this angle of its tour's axis is fixed.")
]
WideCone = Annotated[
    float | None,
    _sector_option(
        "RADIANS", "A mobile stop within this angle of a tour's axis may move to that tour."
    ),
]
PerturbationSectors = Annotated[
    int | None, _sector_option("N", "The number of sector positions when perturbing.")
]
PerturbationCone = Annotated[
    float | None, _sector_option("RADIANS", "The wide cone when perturbing.")
]
Reach = Annotated[
    float | None,
    _sector_option("SHARE", "How far a stop may move, as a share of the map's diagonal."),
]
StepSeconds = Annotated[
    float | None, _sector_option("SECONDS", "The solver's time limit for one sub-problem.")
]
MemoryLimit = Annotated[
    float,
    Option(metavar="GB", help="The memory limit of the route formulation.", rich_help_panel=RUN),
]
Threads = Annotated[
    int | None,
    Option(
        metavar="N",
        help="The number of threads for auto and routes.",
        show_default="2",
        rich_help_panel=RUN,
    ),
]
Output = Annotated[
    str | None,
    Option(
        metavar="RUN.json",
        help="Save the run, with its instance and events.",
        rich_help_panel=OUTPUT,
    ),
]
PlanOutput = Annotated[
    str | None, Option(metavar="FILE", help="Write the best plan.", rich_help_panel=OUTPUT)
]


@with_instance_flags
def run(
    file: options.File,
    method: options.Method = "auto",
    solver: options.Solver = None,
    preprocess: options.Preprocess = None,
    cuts: options.Cuts = None,
    route_labels: options.RouteLabels = None,
    request_order: options.RequestOrder = None,
    liftings: options.Liftings = None,
    as_pdptw: options.AsPdptw = None,
    tree_search: TreeSearch = None,
    preset: Preset = None,
    operators: Operators = None,
    local_search: LocalSearch = None,
    iterations: Iterations = None,
    sectors: Sectors = None,
    slim_cone: SlimCone = None,
    wide_cone: WideCone = None,
    perturbation_sectors: PerturbationSectors = None,
    perturbation_cone: PerturbationCone = None,
    reach: Reach = None,
    step_seconds: StepSeconds = None,
    single_cuts: SingleCuts = False,
    warm_start: WarmStart = True,
    root_only: RootOnly = False,
    time_limit: TimeLimit = 60,
    memory_limit: MemoryLimit = 4,
    threads: Threads = None,
    seed: options.Seed = 0,
    *,
    instance_flags: InstanceFlags,
    json: options.Json = False,
    output: Output = None,
    plan: PlanOutput = None,
    routes: options.Routes = None,
    schedule: options.Schedule = None,
) -> None:
    """Solve an instance. Ctrl-C stops early, and keeps the best plan and bound."""
    from engine.formats.plans import write_plan
    from engine.formats.route_files import route_writer, write_routes
    from engine.formats.saved_run import save_run, with_file_notes
    from engine.runs.settings import Settings
    from explorer.cli.loading import load
    from explorer.cli.outputs import chosen_schedule, require_outputs
    from explorer.cli.progress import show_progress
    from explorer.cli.result_output import result_json, result_text

    settings = Settings(
        method=method,
        solver=solver,
        preprocess=preprocess,
        cuts=cuts,
        route_labels=route_labels,
        request_order=request_order,
        liftings=liftings,
        as_pdptw=as_pdptw,
        tree_search=tree_search,
        preset=preset,
        operators=operators,
        local_search=local_search,
        iterations=iterations,
        sectors=sectors,
        slim_cone=slim_cone,
        wide_cone=wide_cone,
        perturbation_sectors=perturbation_sectors,
        perturbation_cone=perturbation_cone,
        reach=reach,
        step_seconds=step_seconds,
        single_cuts=single_cuts,
        warm_start=warm_start,
        root_only=root_only,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
    )
    times = chosen_schedule(schedule, routes)
    loaded = load(file, instance_flags)
    require_outputs(output, plan, routes, source=loaded.paths)
    if routes is not None:
        route_writer(loaded.instance, routes)  # Refuses an unsuitable format before the run.
    if json:
        write_message(loaded.capacity_note)

    # This import is slow, so it comes after the checks of the input.
    from engine.pipeline.solve import solve

    with stop_on_interrupt() as stopping:
        with show_progress(stopping) as on_event:
            result = solve(loaded.instance, settings, on_event, stopping)
        result = with_file_notes(result, loaded.file.notes)
        try:
            if output is not None:
                save_run(output, loaded.instance, settings, result)
            if plan is not None and result.plan is not None:
                write_plan(result.plan, plan)
            if routes is not None and result.plan is not None:
                write_routes(loaded.instance, result.plan, routes, times)
            if result.plan is None:
                for path in filter(None, (plan, routes)):
                    write_message(f"Warning: There is no plan, so {path} was not written.")
        finally:  # Print the result even if the disk has filled up during the run.
            if json:
                write_json(result_json(loaded, result))
            else:
                write_output(result_text(loaded, result))

    if result.ending == "failed":
        if result.plan:
            write_message(f"Warning: {result.message}")
        else:
            write_message(f"Error: {result.message}")
            raise Exit(ExitStatus.FAILED)

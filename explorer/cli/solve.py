"""`mpdptw solve`."""

from typing import Annotated, Any

from typer import Exit, Option

from explorer.cli import options
from explorer.cli.options import METHOD, OUTPUT, RUN
from explorer.cli.stop import stop_on_interrupt
from explorer.cli.streams import ExitStatus, tell, write_answer, write_json

WarmStart = Annotated[
    bool, Option(help="Start the solver from a plan of the ALNS.", rich_help_panel=METHOD)
]
SingleCuts = Annotated[
    bool,
    Option("--single-cuts", help="Add one cut in each round at the root.", rich_help_panel=METHOD),
]
RootOnly = Annotated[
    bool, Option("--root-only", help="Stop after the cutting-plane loop.", rich_help_panel=RUN)
]
TimeLimit = Annotated[
    float, Option(metavar="SECONDS", help="Wall clock for the whole run.", rich_help_panel=RUN)
]
TreeSearch = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="scip: solver for its own rules, or best-bound with most-fractional branching.",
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
        help="alns: all, or operators from `mpdptw list`, with commas.",
        show_default="the preset's",
        rich_help_panel=METHOD,
    ),
]
LocalSearch = Annotated[
    str | None,
    Option(
        metavar="WHEN",
        help="alns: apply relocate and exchange at the start, best, update or all.",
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


def _of_sectors(metavar: str, about: str) -> Any:
    return Option(metavar=metavar, help=about, rich_help_panel="Sector search")


Sectors = Annotated[int | None, _of_sectors("N", "The places of the sector in a turn.")]
SlimCone = Annotated[
    float | None, _of_sectors("RADIANS", "A stop this near to its tour's axis is fixed.")
]
WideCone = Annotated[
    float | None, _of_sectors("RADIANS", "A mobile stop this near to a tour's axis may move to it.")
]
PerturbationSectors = Annotated[
    int | None, _of_sectors("N", "The places of the sector when perturbing.")
]
PerturbationCone = Annotated[float | None, _of_sectors("RADIANS", "The wide cone when perturbing.")]
Reach = Annotated[
    float | None, _of_sectors("SHARE", "How far a stop may move, as a share of the map's diagonal.")
]
StepSeconds = Annotated[
    float | None, _of_sectors("SECONDS", "The solver's time for one sub-problem.")
]
MemoryLimit = Annotated[
    float, Option(metavar="GB", help="For the route formulation.", rich_help_panel=RUN)
]
Threads = Annotated[
    int | None,
    Option(metavar="N", help="For auto and routes.", show_default="2", rich_help_panel=RUN),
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
    output: Output = None,
    plan: PlanOutput = None,
    routes: options.Routes = None,
) -> None:
    """Solve an instance. Ctrl-C stops early, and keeps the best plan and bound."""
    from engine.formats.plans import write_plan
    from engine.formats.route_files import route_writer, write_routes
    from engine.formats.saved_run import save_run
    from engine.runs.settings import Settings
    from explorer.cli.answers import result_json, result_text
    from explorer.cli.loading import load
    from explorer.cli.outputs import require_outputs
    from explorer.cli.progress import show_progress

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
    weights = distance_weight, time_weight, penalty_weight
    loaded = load(
        file, capacity, vehicles, vehicle_cost, first, weights, speed, matrix, part, encoding
    )
    require_outputs(output, plan, routes, source=loaded.paths)
    if routes is not None:
        route_writer(loaded.instance, routes)
    if json:
        tell(loaded.capacity_note)

    from engine.solve import solve  # The slow import, which a mistake above need not wait for.

    with stop_on_interrupt() as stopping:
        with show_progress(stopping) as on_event:
            result = solve(loaded.instance, settings, on_event, stopping)
        try:
            if output is not None:
                save_run(output, loaded.instance, settings, result)
            if plan is not None and result.plan is not None:
                write_plan(result.plan, plan)
            if routes is not None and result.plan is not None:
                write_routes(loaded.instance, result.plan, routes)
            for path in filter(None, (plan, routes) if result.plan is None else ()):
                tell(f"Warning: There is no plan, so {path} was not written.")
        finally:  # A disk that has filled up meanwhile must not cost the answer too.
            if json:
                write_json(result_json(loaded, result))
            else:
                write_answer(result_text(loaded, result))

    if result.ending == "failed":
        tell(f"{'Warning' if result.plan else 'Error'}: {result.message}")
        raise Exit(ExitStatus.DONE if result.plan else ExitStatus.FAILED)

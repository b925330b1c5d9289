"""`mpdptw export`."""

from typing import Annotated

from typer import Option

from explorer.cli import options
from explorer.cli.streams import tell, write_answer

Output = Annotated[
    str,
    Option(
        metavar="MODEL.lp|.mps",
        help="The file to write. Its ending chooses the format.",
        rich_help_panel=options.OUTPUT,
    ),
]


def run(
    file: options.File,
    output: Output,
    method: options.Method = "auto",
    preprocess: options.Preprocess = None,
    cuts: options.Cuts = None,
    route_labels: options.RouteLabels = None,
    request_order: options.RequestOrder = None,
    liftings: options.Liftings = None,
    as_pdptw: options.AsPdptw = None,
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
) -> None:
    """Write a model as an LP or MPS file. It holds cuts only if --cuts asks for them."""
    from engine.runs.settings import Settings
    from explorer.cli.loading import load
    from explorer.cli.outputs import require_outputs

    settings = Settings(
        method=method,
        preprocess=preprocess,
        cuts=cuts,
        route_labels=route_labels,
        request_order=request_order,
        liftings=liftings,
        as_pdptw=as_pdptw,
        seed=seed,
    )
    weights = distance_weight, time_weight, penalty_weight
    loaded = load(
        file, capacity, vehicles, vehicle_cost, first, weights, speed, matrix, part, encoding
    )
    require_outputs(output, source=loaded.paths)

    from engine.export import export_model  # The slow import.

    size, notices = export_model(loaded.instance, settings, output)
    for notice in notices:
        tell(f"Note: {notice}")
    write_answer(
        f"Wrote {output}: {size.variables:,} variables ({size.integer_variables:,} integer), "
        f"{size.rows:,} rows, {size.nonzeros:,} nonzeros.\n{loaded.capacity_note}\n"
    )

"""`mpdptw export`: write a model for another solver."""

from typing import Annotated

from typer import Option

from explorer.cli import options
from explorer.cli.instance_flags import InstanceFlags, with_instance_flags
from explorer.cli.streams import write_message, write_output

Output = Annotated[
    str,
    Option(
        metavar="MODEL.lp|.mps",
        help="The file to write. Its extension determines the format.",
        rich_help_panel=options.OUTPUT,
    ),
]


@with_instance_flags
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
    *,
    instance_flags: InstanceFlags,
) -> None:
    """Write a model as an LP or MPS file. It holds cuts only if --cuts asks for them."""
    from engine.problem.wording import fleet_note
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
    loaded = load(file, instance_flags)
    require_outputs(output, source=loaded.paths)

    # This import is slow, so it comes after the checks of the input.
    from engine.pipeline.export import export_model

    size, notices = export_model(loaded.instance, settings, output)
    for notice in notices:
        write_message(f"Note: {notice}")
    write_output(
        f"Wrote {output}: {size.variables:,} variables ({size.integer_variables:,} integer), "
        f"{size.rows:,} constraints, {size.nonzeros:,} nonzeros.\n"
        f"Fleet: {fleet_note(loaded.instance)}\n{loaded.capacity_note}\n"
    )

"""`mpdptw convert`."""

from typing import Annotated

from typer import Argument, Option

from explorer.cli import options
from explorer.cli.streams import tell, write_answer

Source = Annotated[str, Argument(metavar="IN", help="An instance file, or the name of a sample.")]
Target = Annotated[
    str, Argument(metavar="OUT", help="The file to write. Its ending chooses the format.")
]
FormatName = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help="A format from `mpdptw list`, whatever the ending.",
        rich_help_panel=options.OUTPUT,
    ),
]


def run(
    file: Source,
    output: Target,
    format_name: FormatName = None,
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
    """Write an instance in another format. One that would change the problem is refused."""
    from engine.formats.convert import convert_file, format_for_path
    from engine.formats.files import write_atomically
    from engine.formats.instances import format_named
    from explorer.cli.loading import load
    from explorer.cli.outputs import require_outputs

    weights = distance_weight, time_weight, penalty_weight
    loaded = load(
        file, capacity, vehicles, vehicle_cost, first, weights, speed, matrix, part, encoding
    )
    require_outputs(output, source=loaded.paths)
    chosen = (
        format_named(format_name)
        if format_name
        else format_for_path(output, loaded.instance, loaded.file.format)
    )
    content, notes = convert_file(loaded.file, loaded.options, chosen)
    write_atomically(output, content)
    for note in notes:
        tell(f"Warning: {note}")
    write_answer(f"Wrote {output} in the {chosen.title} format.\n")

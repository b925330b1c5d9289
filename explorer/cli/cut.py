"""`mpdptw cut`: say whether an inequality is valid for an instance, and how strong it is."""

from typing import Annotated

from typer import Argument, Option

from explorer.cli import options
from explorer.cli.instance_flags import InstanceFlags, with_instance_flags
from explorer.cli.stop import stop_on_interrupt
from explorer.cli.streams import write_json, write_message, write_output

InequalityText = Annotated[
    str,
    Argument(
        metavar="INEQUALITY", help='An inequality on the arcs, such as "x({2,7}) <= |S| - 1".'
    ),
]
TimeLimit = Annotated[
    float,
    Option(
        metavar="SECONDS",
        help="After this time, the verdict is `undecided`.",
        rich_help_panel=options.RUN,
    ),
]


@with_instance_flags
def run(
    file: options.File,
    inequality: InequalityText,
    time_limit: TimeLimit = 60,
    *,
    instance_flags: InstanceFlags,
    json: options.Json = False,
) -> None:
    """Check whether an inequality is valid, and whether it is a facet."""
    from engine.analysis.notation import parse_inequality
    from engine.polytope.routes import require_arc_vectors
    from engine.runs.settings import Settings
    from engine.runtime.clock import Clock
    from explorer.cli.loading import load

    seconds = Settings(time_limit=time_limit).time_limit  # The settings refuse a bad limit.
    loaded = load(file, instance_flags)
    require_arc_vectors(loaded.instance)
    parsed = parse_inequality(inequality, loaded.instance)

    # These imports are slow, so they come after the checks of the input.
    from engine.polytope.verdict import examine
    from explorer.cli.cut_output import cut_json, cut_text

    with stop_on_interrupt() as stopping:
        validity, strength = examine(loaded.instance, parsed, Clock(seconds, stopping))
    if json:
        write_message(loaded.capacity_note)
        write_json(cut_json(loaded, validity, strength))
    else:
        write_output(cut_text(loaded, validity, strength))

"""`mpdptw convert`: write an instance in another format."""

from typing import Annotated

from typer import Argument, Option

from explorer.cli import options
from explorer.cli.instance_flags import InstanceFlags, with_instance_flags
from explorer.cli.streams import write_message, write_output

InputFile = Annotated[
    str, Argument(metavar="IN", help="An instance file, or the name of a sample.")
]
OutputFile = Annotated[
    str, Argument(metavar="OUT", help="The file to write. Its extension determines the format.")
]
FormatName = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help="A format from `mpdptw list`, regardless of the extension.",
        rich_help_panel=options.OUTPUT,
    ),
]


@with_instance_flags
def run(
    file: InputFile,
    output: OutputFile,
    format_name: FormatName = None,
    *,
    instance_flags: InstanceFlags,
) -> None:
    """Write an instance in another format. A format that would change the problem is refused."""
    from engine.formats.convert import convert_file, format_for_path
    from engine.formats.files import write_atomically
    from engine.formats.instances import format_named
    from explorer.cli.loading import load
    from explorer.cli.outputs import require_outputs

    loaded = load(file, instance_flags)
    require_outputs(output, source=loaded.paths)
    if format_name:
        chosen = format_named(format_name)
    else:
        chosen = format_for_path(output, loaded.instance, loaded.file.format)
    content, notes = convert_file(loaded.file, loaded.options, chosen)
    write_atomically(output, content)
    for note in notes:
        write_message(f"Warning: {note}")
    write_output(f"Wrote {output} in the {chosen.title} format.\n")

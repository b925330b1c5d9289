"""`mpdptw handout`: write a run or a lesson as a web page."""

from typing import Annotated

from typer import Argument, Option

from explorer.cli import options
from explorer.cli.streams import write_output

RunOrLesson = Annotated[
    str,
    Argument(
        metavar="RUN.json|LESSON",
        help="A saved run, a lesson's .toml file, or the name of a lesson from `mpdptw list`.",
    ),
]
Output = Annotated[
    str, Option(metavar="FILE.html", help="The file to write.", rich_help_panel=options.OUTPUT)
]


def run(source: RunOrLesson, output: Output) -> None:
    """Write a run or a lesson as one HTML file, with figures and formulas that work offline."""
    from pathlib import Path

    from engine.formats.files import write_atomically
    from explorer.cli.outputs import require_outputs
    from explorer.handouts.files import handout_of

    require_outputs(output, source=[Path(source)])
    write_atomically(output, handout_of(source))
    write_output(f"Wrote {output}.\n")

"""`mpdptw app`: start the web app."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

Data = Annotated[
    Path | None, Option(metavar="DIR", help="A folder of instances to offer beside the samples.")
]
Port = Annotated[
    int | None,
    Option(metavar="N", help="The port to listen on.", show_default="the first free from 8501"),
]
Share = Annotated[bool, Option("--share", help="Let other machines on the network connect.")]
Browser = Annotated[bool, Option(help="Open the explorer in the web browser.")]
MaxTime = Annotated[
    float | None,
    Option(metavar="SECONDS", help="The time limit of one run.", show_default="120 if shared"),
]
MaxMemory = Annotated[
    float | None,
    Option(metavar="GB", help="The memory limit of one run.", show_default="1.5 if shared"),
]
Tiles = Annotated[
    str | None,
    Option(
        metavar="URL",
        help="The address of street-map tiles, with {z}, {x} and {y}.",
        show_default="OpenStreetMap",
    ),
]
TilesCredit = Annotated[
    str | None, Option(metavar="TEXT", help="The attribution to show with the tiles.")
]


def run(
    data: Data = None,
    port: Port = None,
    share: Share = False,
    browser: Browser = True,
    max_time: MaxTime = None,
    max_memory: MaxMemory = None,
    tiles: Tiles = None,
    tiles_credit: TilesCredit = None,
) -> None:
    """Open the explorer in the web browser."""
    from explorer.launch import launch
    from explorer.serving import Serving

    flags: dict[str, Any] = {"data": data, "max_time": max_time, "max_memory": max_memory}
    flags |= {"tiles": tiles, "tiles_credit": tiles_credit}
    given = {name: value for name, value in flags.items() if value is not None}
    raise Exit(launch(replace(Serving.from_environment(), **given), port, share, browser))

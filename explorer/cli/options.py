"""The arguments and options that several subcommands share.

Names of methods, rules, families and solvers are plain text here. The engine looks them up in its
registries, and lists the choices when one is unknown.
"""

from typing import Annotated

from typer import Argument, Option

# The titles of the panels in --help.
INSTANCE = "Instance"
METHOD = "Method"
RUN = "Run"
OUTPUT = "Output"

File = Annotated[str, Argument(metavar="FILE", help="An instance file, or the name of a sample.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.", rich_help_panel=OUTPUT)]

Routes = Annotated[
    str | None,
    Option(
        metavar="FILE.csv|.geojson|.gpkg",
        help="Write the routes with their schedules, stop by stop or for a map.",
        rich_help_panel=OUTPUT,
    ),
]
Schedule = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The times in --routes: earliest, or short-rides for the least time on board.",
        show_default="earliest",
        rich_help_panel=OUTPUT,
    ),
]
Method = Annotated[
    str, Option(metavar="NAME", help="A method from `mpdptw list`.", rich_help_panel=METHOD)
]
Solver = Annotated[
    str | None,
    Option(metavar="NAME", help="A solver from `mpdptw list`.", rich_help_panel=METHOD),
]
Preprocess = Annotated[
    str | None,
    Option(
        metavar="NAMES",
        help="all, none, or rules from `mpdptw list`, separated by commas.",
        rich_help_panel=METHOD,
    ),
]
Cuts = Annotated[
    str | None,
    Option(
        metavar="NAMES",
        help="all, none, or cut families from `mpdptw list`, separated by commas.",
        rich_help_panel=METHOD,
    ),
]
RouteLabels = Annotated[
    bool | None,
    Option(
        "--route-labels/--no-route-labels",
        help="two-index: pair stops by route labels, or else by lazy constraints.",
        rich_help_panel=METHOD,
    ),
]
RequestOrder = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="arf: the order of the requests, from `mpdptw list`.",
        rich_help_panel=METHOD,
    ),
]
Liftings = Annotated[
    str | None,
    Option(
        metavar="NAMES",
        help="ropke1: all, none, or liftings from `mpdptw list`, separated by commas.",
        rich_help_panel=METHOD,
    ),
]
AsPdptw = Annotated[
    bool | None,
    Option(
        "--as-pdptw/--no-as-pdptw",
        help="Arc formulations: first give each pickup its own copy of the delivery.",
        rich_help_panel=METHOD,
    ),
]
Seed = Annotated[
    int, Option(metavar="N", help="The seed of every random choice.", rich_help_panel=RUN)
]

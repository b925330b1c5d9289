"""The arguments and options that several subcommands share.

Names of methods, rules, families and solvers are plain text here. The engine looks them up in its
registries, and lists the choices when one is unknown.
"""

from typing import Annotated, Any

from typer import Argument, Option

INSTANCE, METHOD, RUN, OUTPUT = "Instance", "Method", "Run", "Output"

File = Annotated[str, Argument(metavar="FILE", help="An instance file, or the name of a sample.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.", rich_help_panel=OUTPUT)]

Capacity = Annotated[
    str | None,
    Option(
        metavar="NUMBER|file|none",
        help="The capacity of a vehicle. For a mixed fleet, one for each vehicle, with commas.",
        show_default="file, but none for the MPDPTW format",
        rich_help_panel=INSTANCE,
    ),
]
Vehicles = Annotated[
    int | None,
    Option(
        metavar="N",
        help="The size of the fleet.",
        show_default="the file's",
        rich_help_panel=INSTANCE,
    ),
]
VehicleCost = Annotated[
    float | None,
    Option(
        metavar="COST",
        help="A fixed cost per vehicle used.",
        show_default="0",
        rich_help_panel=INSTANCE,
    ),
]
First = Annotated[
    int | None,
    Option(
        metavar="N",
        help="Keep the first N requests, ordered by the number of their delivery.",
        rich_help_panel=INSTANCE,
    ),
]


def _weight(of: str, default: int) -> Any:
    about, shown = f"What {of} counts for in the objective.", f"the file's, else {default}"
    return Option(metavar="W", help=about, show_default=shown, rich_help_panel=INSTANCE)


DistanceWeight = Annotated[float | None, _weight("the cost of distance", 1)]
TimeWeight = Annotated[float | None, _weight("the duration of the routes", 0)]
PenaltyWeight = Annotated[float | None, _weight("each penalty", 1)]
Speed = Annotated[
    float | None,
    Option(
        metavar="KM/H",
        help="Of all vehicles. With x and y, it is the distance per unit of time.",
        show_default="the file's, else 30 km/h, or 1",
        rich_help_panel=INSTANCE,
    ),
]
Matrix = Annotated[
    str | None,
    Option(
        metavar="FILE",
        help="A table of travel times, which are then also the distances.",
        rich_help_panel=INSTANCE,
    ),
]
Part = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The file in a zip, the sheet or the layer, if there are several.",
        rich_help_panel=INSTANCE,
    ),
]
Encoding = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="Of text that is not Unicode, such as cp1250.",
        show_default="a guess",
        rich_help_panel=INSTANCE,
    ),
]
Routes = Annotated[
    str | None,
    Option(
        metavar="FILE.csv|.geojson|.gpkg",
        help="Write the routes with their schedules, stop by stop or for a map.",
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
        help="all, none, or rules from `mpdptw list`, with commas.",
        rich_help_panel=METHOD,
    ),
]
Cuts = Annotated[
    str | None,
    Option(
        metavar="NAMES",
        help="all, none, or cut families from `mpdptw list`, with commas.",
        rich_help_panel=METHOD,
    ),
]
RouteLabels = Annotated[
    bool | None,
    Option(
        "--route-labels/--no-route-labels",
        help="two-index: pair stops by route labels, or else by lazy rows.",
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
        help="ropke1: all, none, or liftings from `mpdptw list`, with commas.",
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

"""`mpdptw generate`: create a random instance."""

from typing import Annotated, Any

from typer import Option

from explorer.cli.streams import write_message, write_output

# The titles of the panels in --help.
REQUESTS = "Requests"
GENERAL = "The general kind"
BASE = "Base instance"
OUTPUT = "Output"

Stops = Annotated[
    int,
    Option(metavar="N", help="Requests are added until there are at least this many stops."),
]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same instance.")]
ProblemKind = Annotated[
    str,
    Option(
        metavar="NAME",
        help="The problem: mpdptw, general, dial-a-ride, capacitated, or meals on a real map.",
    ),
]
Windows = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The time windows: without, normal or large.",
        show_default="normal",
        rich_help_panel=REQUESTS,
    ),
]
Longest = Annotated[
    int | None,
    Option(
        metavar="N",
        help="The maximum number of stops in a request, including its delivery.",
        show_default="4",
        rich_help_panel=REQUESTS,
    ),
]
Shortest = Annotated[
    int | None,
    Option(
        metavar="N",
        help="The minimum number of stops in a request.",
        show_default="2",
        rich_help_panel=REQUESTS,
    ),
]
Depots = Annotated[
    int | None,
    Option(metavar="N", help="The number of depots.", show_default="2", rich_help_panel=GENERAL),
]
Features = Annotated[
    str | None,
    Option(
        metavar="NAMES",
        help="all, or a comma-separated list of: many-to-many, depot-cargo, fixed-depots, "
        "mixed-fleet, "
        "soft-windows, timed.",
        show_default="none",
        rich_help_panel=GENERAL,
    ),
]
Layout = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The map: clustered, random or mixed.",
        show_default="random",
        rich_help_panel=BASE,
    ),
]
BaseFile = Annotated[
    str | None,
    Option(
        "--from",
        metavar="FILE",
        help="Take the stops from this Li & Lim file instead of a generated map.",
        rich_help_panel=BASE,
    ),
]
BaseOnly = Annotated[
    bool,
    Option(
        "--base-only",
        help="Write a base instance in the Li & Lim format, and derive nothing from it.",
        rich_help_panel=BASE,
    ),
]
Output = Annotated[
    str | None,
    Option(
        metavar="FILE",
        help="The file to write.",
        show_default="standard output",
        rich_help_panel=OUTPUT,
    ),
]
PlanOutput = Annotated[
    str | None,
    Option(
        metavar="FILE",
        help="Write a plan that shows the instance to be feasible.",
        rich_help_panel=OUTPUT,
    ),
]


def run(
    stops: Stops = 25,
    seed: Seed = 0,
    kind: ProblemKind = "mpdptw",
    windows: Windows = None,
    longest: Longest = None,
    shortest: Shortest = None,
    depots: Depots = None,
    features: Features = None,
    layout: Layout = None,
    source: BaseFile = None,
    base_only: BaseOnly = False,
    output: Output = None,
    plan: PlanOutput = None,
) -> None:
    """Generate an instance, or derive one from a Li & Lim file. It is always feasible."""
    from engine.errors import InputError
    from engine.formats.instances import format_instance, read_instance, write_instance
    from engine.formats.plans import write_plan
    from engine.generate.base import generate_base
    from engine.generate.derive import derive_instance, generate_instance
    from engine.generate.general import TRAITS, generate_general
    from engine.generate.meals import generate_meals
    from engine.generate.paired import STYLES, generate_paired
    from explorer.cli.loading import locate
    from explorer.cli.outputs import require_outputs

    request_options = _given(windows=windows, longest=longest, shortest=shortest)
    map_options = _given(layout=layout)
    path = None if source is None else locate(source)
    require_outputs(output, plan, source=[path] if path else [])
    format_name = "li-lim" if base_only else "mpdptw"
    base = _given(**{"from": source, "base-only": base_only or None})
    if kind != "general":
        _refuse_combination(f"--kind {kind}", _given(depots=depots, features=features))
    if kind == "general":
        _refuse_combination("--kind general", request_options | base)
        traits = [word.strip() for word in (features or "").lower().split(",") if word.strip()]
        if traits == ["all"]:
            traits = list(TRAITS)
        elif traits == ["none"]:
            traits = []
        given = map_options | _given(depots=depots)
        generated = generate_general(stops, traits=traits, seed=seed, **given)
        format_name = "json"
    elif kind in STYLES:
        _refuse_combination(f"--kind {kind}", request_options | base)
        generated = generate_paired(kind, stops, seed=seed, **map_options)
        format_name = STYLES[kind].format
    elif kind == "meals":
        _refuse_combination("--kind meals", request_options | base)
        generated = generate_meals(stops, seed=seed, **map_options)
        format_name = "csv"
    elif kind != "mpdptw":
        kinds = ", ".join(["mpdptw", *STYLES, "general", "meals"])
        raise InputError(f"There is no kind {kind!r}; choose from {kinds}.")
    elif base_only:
        _refuse_combination("--base-only", request_options | _given(**{"from": source}))
        generated = generate_base(stops + stops % 2, seed=seed, **map_options)
    elif path is not None:
        _refuse_combination("--from", map_options)
        generated = derive_instance(
            read_instance(path, capacity="file"), stops, seed=seed, **request_options
        )
    else:
        generated = generate_instance(stops, seed=seed, **map_options, **request_options)

    instance = generated.instance
    if output is None:
        write_output(format_instance(instance, format_name))
    else:
        write_instance(instance, output, format_name)
        write_message(
            f"Wrote {output} (stops: {len(instance.stops)}, requests: {len(instance.requests)})."
        )
    if plan is not None:
        write_plan(generated.plan, plan)


def _given(**choices: Any) -> dict[str, Any]:
    """Return the options that were given. The others are left to the generator's defaults."""
    return {name: value for name, value in choices.items() if value is not None}


def _refuse_combination(flag: str, others: dict[str, Any]) -> None:
    """Raise InputError if any of the other options was given together with `flag`."""
    from engine.errors import InputError

    if others:
        raise InputError(f"--{next(iter(others))} has no meaning with {flag}; leave one out.")

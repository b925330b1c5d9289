"""`mpdptw generate`."""

from typing import Annotated, Any

from typer import Option

from explorer.cli.streams import tell, write_answer

REQUESTS, GENERAL, BASE, OUTPUT = "Requests", "The general kind", "Base instance", "Output"

Stops = Annotated[
    int,
    Option(metavar="N", help="Requests are added until there are at least this many stops."),
]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same instance.")]
Kind = Annotated[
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
        help="The most stops in a request, its delivery included.",
        show_default="4",
        rich_help_panel=REQUESTS,
    ),
]
Shortest = Annotated[
    int | None,
    Option(
        metavar="N",
        help="The fewest stops in a request.",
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
        help="all, or with commas: many-to-many, depot-cargo, fixed-depots, mixed-fleet, "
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
Source = Annotated[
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
    kind: Kind = "mpdptw",
    windows: Windows = None,
    longest: Longest = None,
    shortest: Shortest = None,
    depots: Depots = None,
    features: Features = None,
    layout: Layout = None,
    source: Source = None,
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

    shape = _given(windows=windows, longest=longest, shortest=shortest)
    drawn_map = _given(layout=layout)
    path = None if source is None else locate(source)
    require_outputs(output, plan, source=[path] if path else [])
    format_name = "li-lim" if base_only else "mpdptw"
    base = _given(**{"from": source, "base-only": base_only or None})
    if kind != "general":
        _refuse_beside(f"--kind {kind}", _given(depots=depots, features=features))
    if kind == "general":
        _refuse_beside("--kind general", shape | base)
        named = [word.strip() for word in (features or "").lower().split(",") if word.strip()]
        traits = TRAITS if named == ["all"] else [] if named == ["none"] else named
        more = drawn_map | _given(depots=depots)
        generated, format_name = generate_general(stops, traits=traits, seed=seed, **more), "json"
    elif kind in STYLES:
        _refuse_beside(f"--kind {kind}", shape | base)
        generated = generate_paired(kind, stops, seed=seed, **drawn_map)
        format_name = STYLES[kind].format
    elif kind == "meals":
        _refuse_beside("--kind meals", shape | base)
        generated, format_name = generate_meals(stops, seed=seed, **drawn_map), "csv"
    elif kind != "mpdptw":
        kinds = ", ".join(["mpdptw", *STYLES, "general", "meals"])
        raise InputError(f"There is no kind {kind!r}; choose from {kinds}.")
    elif base_only:
        _refuse_beside("--base-only", shape | _given(**{"from": source}))
        generated = generate_base(stops + stops % 2, seed=seed, **drawn_map)
    elif path is not None:
        _refuse_beside("--from", drawn_map)
        generated = derive_instance(read_instance(path, capacity="file"), stops, seed=seed, **shape)
    else:
        generated = generate_instance(stops, seed=seed, **drawn_map, **shape)

    instance = generated.instance
    if output is None:
        write_answer(format_instance(instance, format_name))
    else:
        write_instance(instance, output, format_name)
        tell(f"Wrote {output} (stops: {len(instance.stops)}, requests: {len(instance.requests)}).")
    if plan is not None:
        write_plan(generated.plan, plan)


def _given(**choices: Any) -> dict[str, Any]:
    """The rest are left to the generator's defaults."""
    return {name: value for name, value in choices.items() if value is not None}


def _refuse_beside(flag: str, others: dict[str, Any]) -> None:
    from engine.errors import InputError

    if others:
        raise InputError(f"--{next(iter(others))} has no meaning with {flag}; leave one out.")

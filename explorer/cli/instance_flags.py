"""The options that change an instance or say how to read it, declared once for all commands."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

from typer import Option

from explorer.cli.options import INSTANCE


def _option(metavar: str, help_text: str, shown_default: str | bool = True) -> Any:
    return Option(
        metavar=metavar, help=help_text, show_default=shown_default, rich_help_panel=INSTANCE
    )


def _weight(term: str, default: int) -> Any:
    return _option("W", f"The weight of {term} in the objective.", f"the file's, else {default}")


class InstanceFlags(NamedTuple):
    """The values of the instance options. Each field is a flag, and is None if it was not given.

    To add an option, add a field. `load` passes it to the field with its name, in
    `InstanceOptions` or `ReadOptions`.
    """

    capacity: Annotated[
        str | None,
        _option(
            "NUMBER|file|none",
            "The capacity of a vehicle. For a mixed fleet, give one per vehicle, with commas.",
            "file, but none for the MPDPTW format",
        ),
    ] = None
    vehicles: Annotated[int | None, _option("N", "The size of the fleet.", "the file's")] = None
    vehicle_cost: Annotated[
        float | None, _option("COST", "A fixed cost per vehicle used.", "0")
    ] = None
    first: Annotated[
        int | None,
        _option("N", "Keep the first N requests, ordered by the number of their delivery."),
    ] = None
    distance_weight: Annotated[float | None, _weight("the distance cost", 1)] = None
    time_weight: Annotated[float | None, _weight("the duration of the routes", 0)] = None
    penalty_weight: Annotated[float | None, _weight("the penalties", 1)] = None
    speed: Annotated[
        float | None,
        _option(
            "KM/H",
            "The speed of all vehicles. With x and y, it is the distance per unit of time.",
            "the file's, else 30 km/h, or 1",
        ),
    ] = None
    open_routes: Annotated[
        bool | None,
        Option(
            "--open-routes/--no-open-routes",
            help="Let every route end at its last stop, with no drive back to the depot.",
            show_default="the file's, else routes return",
            rich_help_panel=INSTANCE,
        ),
    ] = None
    matrix: Annotated[
        str | None,
        _option("FILE", "A table of travel times, which are then also used as the distances."),
    ] = None
    part: Annotated[
        str | None,
        _option("NAME", "The file in a zip, the sheet or the layer to read, if there are several."),
    ] = None
    encoding: Annotated[
        str | None,
        _option("NAME", "The encoding of a file that is not Unicode, such as cp1250.", "a guess"),
    ] = None
    time_unit: Annotated[
        str | None,
        _option("seconds|minutes|hours", "The unit of times that the file gives as plain numbers."),
    ] = None
    column: Annotated[
        list[str] | None,
        _option("ROLE=TITLE", "Says what a column of a table holds. Repeat it for each column."),
    ] = None
    depot: Annotated[
        str | None, _option("LAT,LON", "The depot of a table that has none. On a plane, give X,Y.")
    ] = None
    rounding: Annotated[
        str | None,
        _option(
            "RULE",
            "How a benchmark file's distances are rounded: none, nearest, one-decimal, down or up.",
            "as in its published values",
        ),
    ] = None


def with_instance_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command one option for each field of `InstanceFlags`.

    The command must have a keyword-only parameter `instance_flags`. Typer sees the options in the
    place of that parameter, and the command receives their values in it.
    """
    flags = inspect.signature(InstanceFlags).parameters
    parameters: list[inspect.Parameter] = []
    for parameter in inspect.signature(command).parameters.values():
        if parameter.name == "instance_flags":
            parameters.extend(flag.replace(kind=parameter.kind) for flag in flags.values())
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        values = {name: arguments.pop(name) for name in flags}
        command(instance_flags=InstanceFlags(**values), **arguments)

    # Typer reads both the signature and the annotations.
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper

"""The choices about reading that a file itself may leave open."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from engine.errors import InputError
from engine.formats.rows import format_number, is_number
from engine.formats.text import quoted

TIME_UNITS = ("seconds", "minutes", "hours")
ROUNDINGS = ("none", "nearest", "one-decimal", "down", "up")


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Each field is named after its option of the command."""

    part: str | None = None
    """The sheet, the layer or the archive member to read."""
    encoding: str | None = None
    """The encoding of a text file. With None it is detected."""
    time_unit: str | None = None
    """The unit of the times that are plain numbers, and whose unit the file does not state."""
    column: tuple[tuple[str, str], ...] = ()
    """Pairs of a role, such as "earliest", and the title of the table's column that has it."""
    depot: tuple[float, float] | None = None
    """The depot of a table that has none: its latitude and longitude, or its x and y."""
    rounding: str | None = None
    """How the distances of a benchmark file are rounded. With None, as in its published values."""

    def __post_init__(self) -> None:
        for title, value, choices in (
            ("time unit", self.time_unit, TIME_UNITS),
            ("rounding", self.rounding, ROUNDINGS),
        ):
            if value is not None and value not in choices:
                raise InputError(
                    f"The {title} is {quoted(str(value))}; choose from {', '.join(choices)}."
                )

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "ReadOptions":
        """Take the options from the values of the command, a study file or `read_instance`.

        Other keys are ignored. A depot may be text, and the columns a mapping or "ROLE=TITLE"s.
        """
        values = {field.name: given.get(field.name) for field in fields(cls)}
        values["column"] = _columns(values["column"] or ())
        if values["depot"] is not None:
            values["depot"] = _depot(values["depot"])
        return cls(**values)  # type: ignore[arg-type]

    @property
    def flags(self) -> tuple[str, ...]:
        """The arguments with which the command reads a file in the same way."""
        words = []
        for name in ("part", "encoding", "time_unit", "rounding"):
            if (value := getattr(self, name)) is not None:
                words += [f"--{name.replace('_', '-')}", value]
        for role, title in self.column:
            words += ["--column", f"{role}={title}"]
        if self.depot is not None:
            words += ["--depot", ",".join(map(format_number, self.depot))]
        return tuple(words)


def _columns(given: Any) -> tuple[tuple[str, str], ...]:
    pairs = []
    for item in given.items() if isinstance(given, Mapping) else given:
        role, _, title = item.partition("=") if isinstance(item, str) else (item[0], "", item[1])
        if not (role.strip() and title.strip()):
            raise InputError(
                f"The column is {quoted(str(item))}; give ROLE=TITLE, such as load=Weight."
            )
        pairs.append((role.strip(), title.strip()))
    return tuple(pairs)


def _depot(given: Any) -> tuple[float, float]:
    parts = given.split(",") if isinstance(given, str) else given
    words = [str(part).strip() for part in parts]
    if len(words) != 2 or not all(map(is_number, words)):
        raise InputError(
            f"The depot is {quoted(','.join(words))}; give LAT,LON or X,Y, such as 48.2,16.37."
        )
    return float(words[0]), float(words[1])

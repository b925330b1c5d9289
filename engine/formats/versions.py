"""What the readers of our own, versioned formats share."""

from pydantic import ValidationError

from engine.errors import InputError

MOST_ERRORS = 50_000
"""Pydantic describes all or none, and so many would take seconds."""


def require_version(version: object, newest: int, name: str) -> None:
    """`name` stands for the file."""
    if type(version) is not int or version < 1:
        raise InputError(f"{name} is damaged: it has no valid format version.")
    if version > newest:
        raise InputError(
            f"{name} was saved by a newer MPDPTW Explorer, in format version {version}. "
            f"This one reads up to version {newest}; upgrade it to open the file."
        )


def damage_in(error: ValidationError) -> tuple[str, str]:
    """Where the first problem is, and what."""
    if error.error_count() > MOST_ERRORS:
        return "many places", f"{error.error_count():,} values are wrong"
    problem = error.errors()[0]
    cause = problem["msg"].removeprefix("Value error, ").rstrip(".")
    return ".".join(map(str, problem["loc"])), cause

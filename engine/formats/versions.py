"""Version checks and validation errors, for the readers of the project's own file formats."""

from pydantic import ValidationError

from engine.errors import InputError

MAX_ERRORS = 50_000
"""Pydantic describes either all errors or none, and describing more than this would take seconds.
"""


def require_version(version: object, newest: int, name: str) -> None:
    """Refuse a format version that is invalid or above `newest`. Errors call the file `name`."""
    if type(version) is not int or version < 1:
        raise InputError(f"{name} is damaged: it has no valid format version.")
    if version > newest:
        raise InputError(
            f"{name} was saved by a newer MPDPTW Explorer, in format version {version}. "
            f"This one reads up to version {newest}; upgrade it to open the file."
        )


def damage_in(error: ValidationError) -> tuple[str, str]:
    """Return the path of keys to the first validation error, and its cause."""
    if error.error_count() > MAX_ERRORS:
        return "many places", f"{error.error_count():,} values are wrong"
    problem = error.errors()[0]
    cause = problem["msg"].removeprefix("Value error, ").rstrip(".")
    return ".".join(map(str, problem["loc"])), cause

"""The shell command that repeats a run."""

from collections.abc import Sequence

from engine.formats.rows import format_number
from engine.problem.options import InstanceOptions
from engine.runs.settings import Settings
from engine.runtime.operating_system import shell_command


def solve_command(
    file: str, options: InstanceOptions, settings: Settings, flags: Sequence[str] = ()
) -> str:
    """Return the `mpdptw solve` command for a file or sample, with every non-default choice."""
    words = ["mpdptw", "solve", f"./{file}" if file.startswith("-") else file, *flags]
    for name, value in vars(options).items():
        words += _flag(name, value)
    for name, value in settings:
        if value != Settings.model_fields[name].default:
            words += _flag(name, value)
    return shell_command(words)


def _flag(name: str, value: str | float | tuple[str | float, ...] | None) -> list[str]:
    """Return the words that set one field. Each option of `solve` is named after its field."""
    option = name.replace("_", "-")
    match value:
        case None:
            return []
        case bool():
            return [f"--{option}" if value else f"--no-{option}"]
        case tuple():
            return [f"--{option}", ",".join(_flag(name, each)[1] for each in value) or "none"]
        case float():
            return [f"--{option}", format_number(value)]
        case _:
            return [f"--{option}", str(value)]

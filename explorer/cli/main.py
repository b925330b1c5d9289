"""The entry point: the subcommands, and the one place where an error becomes a message."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from explorer.cli import (
    app,
    check,
    convert,
    cut,
    doctor,
    export,
    generate,
    handout,
    listing,
    solve,
    study,
)
from explorer.cli.streams import ExitStatus, prepare_streams, write_message, write_output

DEBUG_VARIABLE = "MPDPTW_DEBUG"
"""If this environment variable is set, an error keeps its traceback."""

commands = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
commands.command("app")(app.run)
commands.command("solve")(solve.run)
commands.command("check")(check.run)
# An inequality may begin with a minus sign, which must not be taken for an option.
commands.command("cut", context_settings={"ignore_unknown_options": True})(cut.run)
commands.command("list")(listing.run)
commands.command("generate")(generate.run)
commands.command("convert")(convert.run)
commands.command("export")(export.run)
commands.command("study")(study.run)
commands.command("handout")(handout.run)
commands.command("doctor")(doctor.run)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            number = version("mpdptw-explorer")
        except PackageNotFoundError:
            number = "(not installed)"
        write_output(f"mpdptw-explorer {number}\n")
        raise typer.Exit


@commands.callback()
def _overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Exact methods for the multi-pickup and delivery problem with time windows.

    Try `mpdptw app`, or `mpdptw solve classroom`.
    """


def main(arguments: list[str] | None = None) -> None:
    """Run the command and exit with its status."""
    prepare_streams()
    if arguments is None:
        _reduce_garbage_collection()
        arguments = _typed_arguments()
    try:
        commands(arguments, prog_name="mpdptw")
    except Exception as error:
        if os.environ.get(DEBUG_VARIABLE):
            raise
        message, status = _explain(error)
        write_message(f"Error: {message}")
        sys.exit(status)


def _typed_arguments() -> list[str]:
    """Return the arguments of this process, with the home folder in place of a leading `~`.

    Left to itself on Windows, Typer would also replace a pattern such as `--only "tiny*"` by the
    names of files in the current folder.
    """
    home = ("~/", f"~{os.sep}")
    return [os.path.expanduser(word) if word.startswith(home) else word for word in sys.argv[1:]]


def _reduce_garbage_collection() -> None:
    """Make the garbage collector run less often.

    Loading the libraries creates a million long-lived objects. By default, Python would scan them
    many times during the imports, and again at exit.
    """
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _explain(error: Exception) -> tuple[str, ExitStatus]:
    """Return the message and the exit status for an error."""
    from engine.errors import InputError, MpdptwError

    if isinstance(error, InputError):
        return str(error), ExitStatus.BAD_INPUT
    if isinstance(error, MpdptwError):
        return str(error), ExitStatus.FAILED
    if isinstance(error, MemoryError):
        return "The machine ran out of memory.", ExitStatus.FAILED
    return (
        f"Something unexpected went wrong ({type(error).__name__}: {error}). "
        f"Set {DEBUG_VARIABLE}=1 to see where."
    ), ExitStatus.FAILED

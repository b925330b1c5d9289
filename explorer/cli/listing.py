"""`mpdptw list`."""

from explorer.cli import options
from explorer.cli.streams import write_answer, write_json


def run(json: options.Json = False) -> None:
    """List the methods, cut families, rules, solvers, formats, samples, lessons and studies."""
    from explorer.cli.choices import choices_json, choices_text

    if json:
        write_json(choices_json())
    else:
        write_answer(choices_text())

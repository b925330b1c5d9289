"""`mpdptw list`: print the names that the other commands accept."""

from explorer.cli import options
from explorer.cli.streams import write_json, write_output


def run(json: options.Json = False) -> None:
    """List the methods, cut families, rules, solvers, formats, samples, lessons and studies."""
    from explorer.cli.registry_output import registries_json, registries_text

    if json:
        write_json(registries_json())
    else:
        write_output(registries_text())

"""`mpdptw doctor`: test the installation, and print a report that a student can send on."""

from typer import Exit

from explorer.cli import options
from explorer.cli.streams import ExitStatus, write_json, write_output


def run(json: options.Json = False) -> None:
    """Show the platform, the versions, which solvers work, and the state of the kernel cache."""
    from explorer.cli.doctor_report import examine, is_healthy, report_text

    report = examine()
    if json:
        write_json(report)
    else:
        write_output(report_text(report))
    if not is_healthy(report):
        raise Exit(ExitStatus.FAILED)

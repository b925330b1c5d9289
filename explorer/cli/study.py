"""`mpdptw study`."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from explorer.cli.options import OUTPUT, RUN
from explorer.cli.stop import stop_on_interrupt
from explorer.cli.streams import ExitStatus, tell, write_answer

PART = "A part of the study"
BENCHMARKS = "MPDPTW_BENCHMARKS"

File = Annotated[
    str, Argument(metavar="STUDY.toml", help="A study file, or a study from `mpdptw list`.")
]
Output = Annotated[
    Path,
    Option(
        metavar="DIR", help="For the results. Give it again to continue.", rich_help_panel=OUTPUT
    ),
]
Workers = Annotated[
    int | None,
    Option(metavar="N", help="Runs at once.", show_default="one per core", rich_help_panel=RUN),
]
Scheduler = Annotated[
    str | None,
    Option(
        metavar="ADDRESS",
        help="Run on Dask: the scheduler's address, or its .json file.",
        rich_help_panel=RUN,
    ),
]
Data = Annotated[
    Path | None,
    Option(
        metavar="DIR",
        help="Where the instances are.",
        show_default=f"the study's folder, or {BENCHMARKS}",
        rich_help_panel=RUN,
    ),
]
RetryFailed = Annotated[
    bool, Option("--retry-failed", help="Repeat the runs that failed.", rich_help_panel=RUN)
]
Quick = Annotated[
    bool, Option("--quick", help="Its quick form, on the samples.", rich_help_panel=PART)
]
Only = Annotated[
    str | None,
    Option(
        metavar="PATTERNS",
        help="Only instances with such names, as in 'n_4_25_*,l_4_25_*'.",
        rich_help_panel=PART,
    ),
]
TimeLimit = Annotated[
    float | None,
    Option(metavar="SECONDS", help="For each run, in place of the study's.", rich_help_panel=PART),
]
Seeds = Annotated[
    int | None, Option(metavar="N", min=1, help="Only its first N seeds.", rich_help_panel=PART)
]


def run(
    file: File,
    output: Output,
    workers: Workers = None,
    scheduler: Scheduler = None,
    data: Data = None,
    retry_failed: RetryFailed = False,
    quick: Quick = False,
    only: Only = None,
    time_limit: TimeLimit = None,
    seeds: Seeds = None,
) -> None:
    """Run instances x configurations x seeds. Stopped or killed, it goes on where it was."""
    from dataclasses import replace

    from engine.studies import cases as finding
    from engine.studies.run import conduct
    from engine.studies.study_file import read_study
    from engine.studies.tables import Tables
    from explorer.cli.study_display import show_study, table_text
    from sample_data import SAMPLES

    path, folders = _locate(file, data, quick)
    study = read_study(path, quick=quick)
    study = replace(study, seeds=study.seeds[:seeds])
    if time_limit is not None:
        study = study.with_time_limit(time_limit)
    samples = {name: sample.path for name, sample in SAMPLES.items()}
    cases = finding.find_cases(study, folders, samples, lambda note: tell(f"Note: {note}"))
    if only is not None:
        cases = finding.only(cases, [pattern.strip() for pattern in only.split(",")])

    with stop_on_interrupt() as stopping, show_study(stopping) as audience:
        results = conduct(study, cases, output, audience, workers, scheduler, retry_failed)

    tables, done, total = Tables(results), len(results.current), results.design.size
    if len(tables.runs):
        write_answer(table_text(tables.summary()))
    for contradiction in tables.contradictions:
        tell(f"Warning: {contradiction}")
    if failed := (tables.stored["ending"] == "failed").sum():
        tell(f"Warning: {failed} of the runs failed. Their rows have the reasons.")
    tell(f"{done} of {total} runs are in {output / 'results.csv'}.")
    if audience.left:
        tell("The study was stopped. The same command goes on from here.")
        raise Exit(ExitStatus.STOPPED)


def _locate(file: str, data: Path | None, quick: bool) -> tuple[Path, list[Path]]:
    """The study file, and the folders in which to look for its instances."""
    from engine.errors import InputError
    from sample_data.studies import STUDIES

    if file in STUDIES and not os.path.isfile(file):
        if quick:
            return STUDIES[file], []
        if not (folder := data or os.environ.get(BENCHMARKS)):
            raise InputError(
                f"{file} needs the published instances: give their folder with --data, or in "
                f"{BENCHMARKS}. Or run it on the samples, with --quick."
            )
        path, data = STUDIES[file], Path(folder)
    elif not os.path.lexists(path := Path(file)) and not os.path.dirname(file):
        names = ", ".join(STUDIES)
        raise InputError(f"There is no file or study called {file!r}. The studies are: {names}.")
    if data is not None and not data.is_dir():
        raise InputError(f"There is no folder {data}.")
    return path, [data] if data else [path.parent, Path()]

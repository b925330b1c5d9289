"""`mpdptw study`: run a computational study."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from explorer.cli.options import OUTPUT, RUN
from explorer.cli.stop import stop_on_interrupt
from explorer.cli.streams import ExitStatus, write_message, write_output

PART = "A part of the study"
BENCHMARKS = "MPDPTW_BENCHMARKS"

File = Annotated[
    str, Argument(metavar="STUDY.toml", help="A study file, or a study from `mpdptw list`.")
]
Output = Annotated[
    Path,
    Option(
        metavar="DIR",
        help="The folder for the results. Give the same folder again to resume.",
        rich_help_panel=OUTPUT,
    ),
]
Workers = Annotated[
    int | None,
    Option(
        metavar="N",
        help="The number of parallel runs.",
        show_default="one per core",
        rich_help_panel=RUN,
    ),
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
        help="The folder that holds the instances.",
        show_default=f"the study's folder, or {BENCHMARKS}",
        rich_help_panel=RUN,
    ),
]
RetryFailed = Annotated[
    bool, Option("--retry-failed", help="Repeat the runs that failed.", rich_help_panel=RUN)
]
Quick = Annotated[
    bool,
    Option("--quick", help="Run the study's quick form, on the samples.", rich_help_panel=PART),
]
Only = Annotated[
    str | None,
    Option(
        metavar="PATTERNS",
        help="Run only the instances whose names match, such as 'n_4_25_*,l_4_25_*'.",
        rich_help_panel=PART,
    ),
]
TimeLimit = Annotated[
    float | None,
    Option(
        metavar="SECONDS",
        help="The time limit of each run, in place of the study's.",
        rich_help_panel=PART,
    ),
]
Seeds = Annotated[
    int | None,
    Option(metavar="N", min=1, help="Use only the study's first N seeds.", rich_help_panel=PART),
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
    """Run instances x configurations x seeds. If interrupted, the same command resumes it."""
    from dataclasses import replace

    from engine.studies import cases as study_cases
    from engine.studies.run import execute_study
    from engine.studies.study_file import read_study
    from engine.studies.tables import StudyTables
    from explorer.cli.study_display import show_study, table_text
    from sample_data import SAMPLES

    path, folders = _locate(file, data, quick)
    study = read_study(path, quick=quick)
    study = replace(study, seeds=study.seeds[:seeds])
    if time_limit is not None:
        study = study.with_time_limit(time_limit)
    samples = {name: sample.path for name, sample in SAMPLES.items()}
    cases = study_cases.find_cases(
        study, folders, samples, lambda note: write_message(f"Note: {note}")
    )
    if only is not None:
        cases = study_cases.only(cases, [pattern.strip() for pattern in only.split(",")])

    with stop_on_interrupt() as stopping, show_study(stopping) as display:
        results = execute_study(study, cases, output, display, workers, scheduler, retry_failed)

    tables = StudyTables(results)
    done = len(results.current)
    total = results.design.size
    if len(tables.runs):
        write_output(table_text(tables.summary()))
    for contradiction in tables.contradictions:
        write_message(f"Warning: {contradiction}")
    if failed := (tables.stored["ending"] == "failed").sum():
        write_message(
            f"Warning: {failed} of the runs failed. Their rows in results.csv give the reasons."
        )
    write_message(f"{done} of {total} runs are in {output / 'results.csv'}.")
    if display.remaining:
        write_message("The study was stopped. Run the same command to resume it.")
        raise Exit(ExitStatus.STOPPED)


def _locate(file: str, data: Path | None, quick: bool) -> tuple[Path, list[Path]]:
    """Return the study file, and the folders in which to look for its instances."""
    from engine.errors import InputError
    from sample_data.studies import STUDIES

    if file in STUDIES and not os.path.isfile(file):
        if quick:
            return STUDIES[file], []
        folder = data or os.environ.get(BENCHMARKS)
        if not folder:
            raise InputError(
                f"{file} needs the published instances: give their folder with --data, or in "
                f"{BENCHMARKS}. Or run it on the samples, with --quick."
            )
        path = STUDIES[file]
        data = Path(folder)
    else:
        path = Path(file)
        if not os.path.lexists(path) and not os.path.dirname(file):
            names = ", ".join(STUDIES)
            raise InputError(
                f"There is no file or study called {file!r}. The studies are: {names}."
            )
    if data is not None and not data.is_dir():
        raise InputError(f"There is no folder {data}.")
    return path, [data] if data else [path.parent, Path()]

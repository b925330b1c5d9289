"""The text that the Compare page shows about a study, beside its tables and curves."""

from collections.abc import Collection

import pandas as pd

from engine.studies.curves import EFFORTS
from engine.studies.measures import is_solved
from engine.studies.tables import StudyTables
from explorer.figures.formatting import format_count
from explorer.state.study_runner import StudyRunner


def study_status(tables: StudyTables, study_runner: StudyRunner | None) -> str:
    """Say how far a study has got.

    `study_runner` is None for a study that was opened from its results, and cannot be run here.
    """
    design = tables.design
    done = len(tables.stored)
    if study_runner and study_runner.is_busy and study_runner.design != design:
        return "Another study is running. Stop it or wait for it before you run this one."
    if study_runner and study_runner.refusal and study_runner.design == design:
        return study_runner.refusal
    if study_runner and study_runner.is_busy:
        job, report = study_runner.front or (None, None)
        if job is None or report is None or report.phase != "running":
            return f"{done} of {design.size} runs. Waiting for a solver…"
        return f"{done} of {design.size} runs. Running {job.key.config} on {job.key.instance}…"
    parts = (
        (design.instances, "instance"),
        (design.compared, "configuration"),
        (design.seeds, "seed"),
    )
    shape = ", ".join(format_count(len(items), noun) for items, noun in parts)
    if done in (0, design.size):
        return f"{format_count(design.size, 'run')} {'done' if done else 'to do'}: {shape}."
    return (
        f"{done} of {design.size} runs. "
        "Only runs that all configurations have finished are compared."
    )


def default_effort_measure(tables: StudyTables, offered: Collection[str]) -> str:
    """Return the measure of effort that a study's curves show by default.

    It is the effort to prove optimality if the study has proofs. Otherwise it concerns the bounds
    or, failing that, the plans.
    """
    runs = tables.runs
    measures = tables.design.measures
    if "solved" in measures and (is_solved(runs).any() or runs.empty):
        return next(iter(EFFORTS))
    if "bound" in offered:
        return "bound" if runs["root_bound"].notna().any() else "cost"
    return "best-plan" if runs["objective"].notna().any() else next(iter(EFFORTS))


def failed_runs(tables: StudyTables) -> pd.DataFrame:
    """List the runs of a study that failed, each with the reason."""
    titles = {
        "instance": "Instance",
        "config": "Configuration",
        "seed": "Seed",
        "message": "Reason",
    }
    return tables.stored[tables.stored["ending"] == "failed"][list(titles)].rename(columns=titles)


def provenance(tables: StudyTables) -> str:
    """Describe the hardware and the software versions on which a study ran."""
    runs = tables.stored[tables.stored["workers"] > 0]
    if runs.empty:
        return ""

    def list_distinct(values: pd.Series) -> str:
        distinct = list(dict.fromkeys(values.dropna()))
        if len(distinct) > 3:
            distinct = [*distinct[:3], "and others"]
        return "; ".join(distinct)

    machines = list_distinct(
        runs["processor"] + ", " + runs["cores"].map(lambda n: format_count(n, "core"))
    )
    in_parallel = int((runs["workers"] > 1).sum())
    shared = (
        f" {format_count(in_parallel, 'run')} ran in parallel with others." if in_parallel else ""
    )
    return f"Run on {machines}.{shared} Versions: {list_distinct(runs['versions'])}."

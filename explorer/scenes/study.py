"""What the Compare page says about a study, beside its tables and curves."""

from collections.abc import Collection

import pandas as pd

from engine.studies.curves import EFFORTS
from engine.studies.measures import is_solved
from engine.studies.tables import Tables
from explorer.figures.wording import counted
from explorer.state.bench import Bench


def standing(tables: Tables, bench: Bench | None) -> str:
    """`bench` is None for a study that was opened, and cannot be run here."""
    design, done = tables.design, len(tables.stored)
    if bench and bench.is_busy and bench.design != design:
        return "Another study is running. Stop it, or wait for it, to run this one."
    if bench and bench.refusal and bench.design == design:
        return bench.refusal
    if bench and bench.is_busy:
        job, report = bench.front or (None, None)
        if job is None or report is None or report.phase != "running":
            return f"{done} of {design.size} runs. Waiting for a solver…"
        return f"{done} of {design.size} runs. Now {job.key.config} on {job.key.instance}…"
    parts = (
        (design.instances, "instance"),
        (design.compared, "configuration"),
        (design.seeds, "seed"),
    )
    shape = ", ".join(counted(len(items), noun) for items, noun in parts)
    if done in (0, design.size):
        return f"{counted(design.size, 'run')} {'done' if done else 'to do'}: {shape}."
    return f"{done} of {design.size} runs. Only what every configuration has done is compared."


def usual_effort(tables: Tables, offered: Collection[str]) -> str:
    """What the study is about: proofs, or else bounds, or else plans."""
    runs, measures = tables.runs, tables.design.measures
    if "solved" in measures and (is_solved(runs).any() or runs.empty):
        return next(iter(EFFORTS))
    if "bound" in offered:
        return "bound" if runs["root_bound"].notna().any() else "cost"
    return "best-plan" if runs["objective"].notna().any() else next(iter(EFFORTS))


def failed_runs(tables: Tables) -> pd.DataFrame:
    titles = {
        "instance": "Instance",
        "config": "Configuration",
        "seed": "Seed",
        "message": "Reason",
    }
    return tables.stored[tables.stored["ending"] == "failed"][list(titles)].rename(columns=titles)


def provenance(tables: Tables) -> str:
    """The hardware and versions behind the numbers."""
    runs = tables.stored[tables.stored["workers"] > 0]
    if runs.empty:
        return ""

    def each(values: pd.Series) -> str:
        distinct = list(dict.fromkeys(values.dropna()))
        return "; ".join(distinct[:3]) + "; and others" * (len(distinct) > 3)

    machines = each(runs["processor"] + ", " + runs["cores"].map(lambda n: counted(n, "core")))
    beside = int((runs["workers"] > 1).sum())
    shared = f" {counted(beside, 'run')} had others going on beside them." if beside else ""
    return f"On {machines}.{shared} Versions: {each(runs['versions'])}."

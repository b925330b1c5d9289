"""The results as one table with a row for each run: results.csv. Users rely on its columns."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import pandas as pd

from engine.runs.result import relative_gap
from engine.studies.design import InstanceInfo, StudyDesign
from engine.studies.outcome import RunRecord
from engine.studies.results import StudyResults

COLUMNS = (
    "instance",
    "config",
    "seed",
    "status",
    "objective",
    "distance",
    "vehicles",
    "lower_bound",
    "lp_bound",
    "root_bound",
    "seconds",
    "gap",
    "nodes",
    "plan_seconds",
    "ending",
    "message",
    "type",
    "requests",
    "stops",
    "variables",
    "binaries",
    "rows",
    "method",
    "solver",
    "time_limit",
    "settings",
    "notices",
    "versions",
    "host",
    "processor",
    "cores",
    "gigabytes",
    "system",
    "workers",
    "finished",
    "fingerprint",
)
_INTEGER_COLUMNS = ("vehicles", "nodes", "requests", "stops", "variables", "binaries", "rows")
_FLOAT_COLUMNS = ("objective", "distance", "lower_bound", "lp_bound", "root_bound", "gap")
_TIME_COLUMNS = ("seconds", "plan_seconds", "time_limit")


def table_of_all_runs(results: StudyResults) -> pd.DataFrame:
    """Return all runs by instance, configuration and seed, followed by those of earlier designs."""
    design = results.design
    instances = {row.name: k for k, row in enumerate(design.instances)}
    configs = {config.name: k for k, config in enumerate(design.configs)}
    current = sorted(results.current, key=lambda r: (instances[r.instance], configs[r.config]))
    return run_table(
        design, ({record.key: record for record in current} | results.records).values()
    )


def run_table(design: StudyDesign, records: Iterable[RunRecord]) -> pd.DataFrame:
    """Return a table with a row for each of these records, in the given order."""
    instances = {row.name: row for row in design.instances}
    rows = [_row(record, instances.get(record.instance)) for record in records]
    dtypes: dict[str, Any] = dict.fromkeys(_INTEGER_COLUMNS, "Int64") | dict.fromkeys(
        _FLOAT_COLUMNS + _TIME_COLUMNS, float
    )
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(dtypes)


def _row(record: RunRecord, instance: InstanceInfo | None) -> dict[str, Any]:
    run = record.outcome
    settings = run.in_force or record.settings
    time_limit = settings.get("time_limit")
    return {
        **(asdict(instance) if instance else {}),
        **vars(record),
        **vars(run),
        **asdict(run.machine),
        "vehicles": len(run.plan.routes) if run.plan else None,
        "gap": relative_gap(run.objective, run.lower_bound),
        "method": settings.get("method"),
        "solver": settings.get("solver"),
        "time_limit": time_limit if isinstance(time_limit, int | float) else None,
        "settings": json.dumps(settings),
        "notices": " ".join(run.notices),
        "versions": ", ".join(f"{name} {number}" for name, number in run.versions.items()),
    }

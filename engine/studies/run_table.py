"""The results as one table with a row for each run: results.csv. Its columns are a promise."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import pandas as pd

from engine.runs.result import relative_gap
from engine.studies.design import Design, Row
from engine.studies.outcome import Record
from engine.studies.results import Results

COLUMNS = (
    *("instance", "config", "seed", "status", "objective", "distance", "vehicles", "lower_bound"),
    *("lp_bound", "root_bound", "seconds", "gap", "nodes", "plan_seconds", "ending", "message"),
    *("type", "requests", "stops", "variables", "binaries", "rows"),
    *("method", "solver", "time_limit", "settings", "notices", "versions"),
    *("host", "processor", "cores", "gigabytes", "system", "workers", "finished", "fingerprint"),
)
_WHOLE = ("vehicles", "nodes", "requests", "stops", "variables", "binaries", "rows")
_REAL = ("objective", "distance", "lower_bound", "lp_bound", "root_bound", "gap")
_SECONDS = ("seconds", "plan_seconds", "time_limit")


def every_run(results: Results) -> pd.DataFrame:
    """By instance, configuration and seed, and then what belongs only to an earlier design."""
    design = results.design
    instances = {row.name: k for k, row in enumerate(design.instances)}
    configs = {config.name: k for k, config in enumerate(design.configs)}
    current = sorted(results.current, key=lambda r: (instances[r.instance], configs[r.config]))
    return run_table(
        design, ({record.key: record for record in current} | results.records).values()
    )


def run_table(design: Design, records: Iterable[Record]) -> pd.DataFrame:
    instances = {row.name: row for row in design.instances}
    rows = [_row(record, instances.get(record.instance)) for record in records]
    kinds: dict[str, Any] = dict.fromkeys(_WHOLE, "Int64") | dict.fromkeys(_REAL + _SECONDS, float)
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(kinds)


def _row(record: Record, instance: Row | None) -> dict[str, Any]:
    run = record.outcome
    settings = run.in_force or record.settings
    return {
        **(asdict(instance) if instance else {}),
        **vars(record),
        **vars(run),
        **asdict(run.machine),
        "vehicles": len(run.plan.routes) if run.plan else None,
        "gap": relative_gap(run.objective, run.lower_bound),
        "method": settings.get("method"),
        "solver": settings.get("solver"),
        "time_limit": limit
        if isinstance(limit := settings.get("time_limit"), int | float)
        else None,
        "settings": json.dumps(settings),
        "notices": " ".join(run.notices),
        "versions": ", ".join(f"{name} {number}" for name, number in run.versions.items()),
    }

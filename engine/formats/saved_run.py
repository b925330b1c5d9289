"""A run as one JSON file: the instance, the settings asked for, and the result with its events."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import PurePath
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.errors import InputError
from engine.formats.files import FilePath, read_file, write_atomically
from engine.formats.json_text import is_light, read_json
from engine.formats.sizes import LARGEST_FILE, require_within_limits
from engine.formats.versions import damage_in, require_version
from engine.problem.amounts import TOLERANCE
from engine.problem.check import check_plan
from engine.problem.instance import Instance
from engine.runs.events import (
    CutRound,
    Event,
    FractionalRoutes,
    Incumbent,
    Orderings,
    SectorStep,
    TreeNode,
)
from engine.runs.result import Result, refutes
from engine.runs.settings import Settings

FORMAT = "mpdptw-run"
VERSION = 1
"""Raise this when an older reader would misread a new file. Old versions must keep opening."""

_EVENT_KINDS = tuple(event.kind for event in get_args(get_args(Event)[0]))


class SavedRun(BaseModel):
    # JSON has no number for the end of an open window, so that is the string "Infinity".
    model_config = ConfigDict(frozen=True, extra="forbid", ser_json_inf_nan="strings")

    format: str = FORMAT
    version: int = VERSION
    instance: Instance
    settings: Settings
    """As requested. Those in force are `result.settings`."""
    result: Result


def dump_run(instance: Instance, settings: Settings, result: Result) -> str:
    """A run too long to be opened again keeps ever fewer of the plans on its way, until it fits."""
    while True:
        text = SavedRun(instance=instance, settings=settings, result=result).model_dump_json()
        if len(data := text.encode()) < LARGEST_FILE and is_light(data):
            return text + "\n"
        events = result.events
        plans = [k for k, event in enumerate(events) if isinstance(event, Incumbent | SectorStep)]
        if not (dropped := set(plans[1:-1:2])):
            raise InputError("The run has too many events to be saved.")
        result = replace(result, events=tuple(e for k, e in enumerate(events) if k not in dropped))


def save_run(path: FilePath, instance: Instance, settings: Settings, result: Result) -> None:
    write_atomically(path, dump_run(instance, settings, result))


def parse_run(data: bytes, name: str = "The file") -> SavedRun:
    """Read a saved run. `name` stands for the file in errors."""
    return run_from(read_json(data, name), name)


def run_from(content: Any, name: str) -> SavedRun:
    """From the JSON of a file of this name."""
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{name} is not a saved run, such as `mpdptw solve --output` writes.")
    require_version(content.get("version"), VERSION, name)
    _drop_unknown_events(content.get("result"))
    try:
        run = SavedRun.model_validate(content)
    except ValidationError as error:
        where, cause = damage_in(error)
        raise InputError(f"{name} is damaged at {where}: {cause}.") from None
    require_within_limits(run.instance, name)
    _require_feasible_plans(run, name)
    _require_known_stops(run, name)
    _require_known_positions(run, name)
    _require_bounds_below_plan(run.result, name)
    return run


def load_run(path: FilePath) -> SavedRun:
    return parse_run(read_file(path, LARGEST_FILE), PurePath(path).name)


def _drop_unknown_events(result: object) -> None:
    """A later release may add kinds of event without raising the version."""

    def is_unknown(event: object) -> bool:
        kind = event.get("kind") if isinstance(event, dict) else None
        is_well_formed = isinstance(kind, str) and re.fullmatch("[a-z-]+", kind) is not None
        return is_well_formed and kind not in _EVENT_KINDS

    if isinstance(result, dict) and isinstance(result.get("events"), list):
        result["events"] = [event for event in result["events"] if not is_unknown(event)]


def _require_feasible_plans(run: SavedRun, name: str) -> None:
    """A plan from a file goes through the checker, like one from a solver."""
    found = [(e.plan, e.objective) for e in run.result.events if isinstance(e, Incumbent)]
    found += [(e.plan, e.cost) for e in run.result.events if isinstance(e, SectorStep)]
    for plan, stated in [(run.result.plan, run.result.objective), *found]:
        if plan is None:
            continue
        verdict = check_plan(run.instance, plan)
        if verdict.violations:
            raise InputError(f"{name} is damaged: {verdict.violations[0].message}")
        cost = verdict.objective or 0.0
        if stated is None or not math.isclose(stated, cost, abs_tol=TOLERANCE):
            raise InputError(
                f"{name} is damaged: its plan costs {cost:g}, not the {stated} it states."
            )


def _require_bounds_below_plan(result: Result, name: str) -> None:
    for bound in (result.lp_bound, result.root_bound, result.lower_bound):
        if refutes(result.objective, bound):
            raise InputError(
                f"{name} is damaged: its bound of {bound:g} is above the cost of its plan."
            )


def _require_known_stops(run: SavedRun, name: str) -> None:
    known = set(run.instance.stops)
    for event in run.result.events:
        depots = () if isinstance(event, FractionalRoutes) else run.instance.depots
        if strangers := set(_stops_in(event)).difference(known, depots):
            raise InputError(
                f"{name} is damaged: a {event.kind} event has stop {min(strangers)}, "
                "and its instance does not."
            )


def _require_known_positions(run: SavedRun, name: str) -> None:
    """Some events name requests, vehicles and tours by their positions."""
    requests, types = len(run.instance.requests), len(run.instance.fleet)
    for event in run.result.events:
        named: list[tuple[int, int]] = []
        if isinstance(event, Orderings):
            vehicles = len(event.vehicle_types)
            named += [(k, types) for k in event.vehicle_types]
            named += [
                pair for r, v, _ in event.assignments for pair in ((r, requests), (v, vehicles))
            ]
            named += [(v, vehicles) for v, _, _ in event.bases]
        if isinstance(event, SectorStep):
            named += [(r, requests) for r in (*event.mobile, *event.moved)]
            named += [(k, len(event.plan.routes)) for k, _ in event.axes]
            named += [(route.vehicle_type, types) for route in event.plan.routes]
        if not all(0 <= position < count for position, count in named):
            raise InputError(
                f"{name} is damaged: a {event.kind} event has a request, vehicle or tour "
                "that does not exist."
            )


def _stops_in(event: Event) -> Iterator[int]:
    if isinstance(event, CutRound | TreeNode):
        yield from (stop for i, j, _ in event.flow or () for stop in (i, j))
    if isinstance(event, TreeNode) and event.branch:
        yield from event.branch.arc or ()
    if isinstance(event, Orderings):
        yield from (stop for i, j, _ in event.orders for stop in (i, j))
        yield from (stop for pair in event.known_orders for stop in pair)
        yield from (depot for _, depot, _ in event.bases)
    if isinstance(event, SectorStep) and event.depot is not None:
        yield event.depot
    if isinstance(event, FractionalRoutes):
        yield from (stop for stops, _ in event.routes for stop in stops)
    for cut in event.cuts if isinstance(event, CutRound) else ():
        yield from chain(cut.witness.path, *dict(cut.witness.sets).values())

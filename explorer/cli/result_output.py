"""Format a result or a verdict, as JSON for programs and as text for people.

Programs depend on the JSON keys: add to them, but never rename or remove one.
"""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from engine.formats.plans import format_plan
from engine.problem.check import Verdict, check_plan
from engine.problem.costs import Costs
from engine.problem.limits import limits_note
from engine.problem.plan import Route, depot_of, nodes_of
from engine.problem.schedule import schedule_route
from engine.problem.units import distance_unit
from engine.problem.wording import fleet_note
from engine.runs.events import Conflict, LargerFleet, Notice
from engine.runs.result import Result
from engine.runs.shortage import shortage_of
from explorer.cli.loading import LoadedInstance


def result_json(loaded: LoadedInstance, result: Result) -> dict[str, Any]:
    """Return the object that `mpdptw solve --json` prints."""
    routes = []
    if result.plan:
        routes = [route_json(loaded, route) for route in result.plan.routes]
    costs = _costs(loaded, result)
    conflict, larger = shortage_of(result.events)
    return {
        "status": result.status,
        "objective": result.objective,
        "distance": result.distance,
        "vehicles": result.vehicles,
        "lower_bound": result.lower_bound,
        "lp_bound": result.lp_bound,
        "root_bound": result.root_bound,
        "gap": result.gap,
        "costs": asdict(costs) if costs else None,
        "routes": routes,
        "seconds": result.seconds,
        "nodes": result.nodes,
        "ending": result.ending,
        "message": result.message,
        "notices": [event.message for event in result.events if isinstance(event, Notice)],
        "conflict": conflict and _conflict_json(loaded, conflict),
        "larger_fleet": larger and _larger_fleet_json(loaded, larger),
        **instance_json(loaded),
        "method": result.settings.method,
        "solver": result.settings.solver,
        "preprocess": list(result.settings.preprocess or ()),
        "cuts": list(result.settings.cuts or ()),
        "liftings": list(result.settings.liftings or ()),
        "families": [asdict(statistics) for statistics in result.families],
    }


def result_text(loaded: LoadedInstance, result: Result) -> str:
    """Return the text that `mpdptw solve` prints.

    It ends with the routes in the plan format, so `mpdptw check` can read it as it is.
    """
    settings = result.settings
    facts = aligned(
        *instance_facts(loaded),
        ("Method", " on ".join(filter(None, (settings.method, settings.solver)))),
        ("Status", f"{result.status}. {result.message}"),
        ("Objective", result.objective),
        _distance(loaded, result.distance),
        *_time_facts(loaded, _costs(loaded, result)),
        ("Vehicles", result.vehicles),
        ("LP bound", result.lp_bound),
        ("Root bound", result.root_bound),
        ("Lower bound", result.lower_bound),
        ("Nodes", result.nodes),
        ("Seconds", result.seconds),
    )
    return facts + ("\n" + format_plan(result.plan) if result.plan else "")


def verdict_json(loaded: LoadedInstance, verdict: Verdict) -> dict[str, Any]:
    """Return the object that `mpdptw check --json` prints."""
    return {
        "feasible": verdict.feasible,
        "objective": verdict.objective,
        "distance": verdict.distance,
        "vehicles": verdict.vehicles,
        "costs": asdict(verdict.costs) if verdict.costs else None,
        "violations": [asdict(violation) for violation in verdict.violations],
        "notices": list(loaded.file.notes),
        **instance_json(loaded),
    }


def verdict_text(loaded: LoadedInstance, verdict: Verdict) -> str:
    """Return the text that `mpdptw check` prints: the costs, and one line per violation."""
    facts = aligned(
        *instance_facts(loaded),
        ("Verdict", "The plan is feasible." if verdict.feasible else "The plan is rejected."),
        ("Objective", verdict.objective),
        _distance(loaded, verdict.distance),
        *_time_facts(loaded, verdict.costs),
        ("Vehicles", verdict.vehicles),
    )
    violations = "".join(
        f"{violation.rule}: {violation.message}\n" for violation in verdict.violations
    )
    return facts + ("\n" + violations if violations else "")


def route_json(loaded: LoadedInstance, route: Route) -> dict[str, Any]:
    """Return a route as it stands in the JSON output."""
    return {
        "stops": list(route.stops),
        "vehicle_type": route.vehicle_type + 1,
        "depot": depot_of(loaded.instance, route),
        "end": nodes_of(loaded.instance, route)[-1],
        "distance": sum(visit.leg for visit in schedule_route(loaded.instance, route)),
    }


def instance_json(loaded: LoadedInstance) -> dict[str, Any]:
    """Return the keys that describe the instance, in the JSON of every command that reads one."""
    fleet = [
        {
            "vehicle_type": number,
            "name": vehicles.name or None,
            "count": vehicles.count,
            "capacity": vehicles.capacity,
            "depots": list(vehicles.depots),
        }
        for number, vehicles in enumerate(loaded.instance.fleet, 1)
    ]
    return {"instance": loaded.instance.name, "capacity": loaded.capacity, "fleet": fleet}


def _conflict_json(loaded: LoadedInstance, conflict: Conflict) -> dict[str, Any]:
    requests = [loaded.instance.requests[r] for r in conflict.requests]
    return {
        "requests": [request.name for request in requests],
        "stops": [list(request.stops) for request in requests],
        "minimal": conflict.is_minimal,
    }


def _larger_fleet_json(loaded: LoadedInstance, larger: LargerFleet) -> dict[str, Any]:
    return {
        "counts": list(larger.counts),
        "smallest": larger.is_smallest,
        "objective": larger.objective,
        "routes": [route_json(loaded, route) for route in larger.plan.routes],
    }


def _costs(loaded: LoadedInstance, result: Result) -> Costs | None:
    return check_plan(loaded.instance, result.plan).costs if result.plan else None


def _distance(loaded: LoadedInstance, distance: float | None) -> tuple[str, str | None]:
    unit = distance_unit(loaded.instance)
    return "Distance", None if distance is None else f"{distance:.2f} {unit}".strip()


def _time_facts(loaded: LoadedInstance, costs: Costs | None) -> Iterable[tuple[str, float]]:
    if costs and loaded.instance.timing_has_price:
        yield "Duration", costs.duration
        yield "Penalties", costs.penalties


def instance_facts(loaded: LoadedInstance) -> Iterable[tuple[str, str]]:
    """Yield the labels and values that describe the instance, at the top of the text output."""
    instance = loaded.instance
    noun = "requests" if len(instance.requests) > 1 else "request"
    requests = f"{len(instance.requests)} {noun}"
    yield "Instance", f"{instance.name}, with {len(instance.stops)} stops in {requests}"
    yield "Fleet", fleet_note(instance)
    yield "Capacity", loaded.capacity_note
    if note := limits_note(instance):
        yield "Limits", note


def aligned(*facts: tuple[str, str | float | None]) -> str:
    """Return one aligned line for each label whose value is known, or more if it has lines."""
    lines = []
    for label, value in facts:
        if isinstance(value, float):
            lines.append(f"{label:<13}{value:.2f}\n")
        elif value is not None:
            first, *rest = str(value).split("\n")
            lines += [f"{label:<13}{first}\n", *(f"{'':<13}{line}\n" for line in rest)]
    return "".join(lines)

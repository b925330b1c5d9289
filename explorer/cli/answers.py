"""A result or a verdict, as JSON for programs and as text for people.

The JSON keys are a promise: add to them, but never rename or remove one.
"""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from engine.formats.plans import format_plan
from engine.problem.check import Verdict, check_plan
from engine.problem.costs import Costs
from engine.problem.limits import limits_note
from engine.problem.plan import depot_of
from engine.problem.schedule import schedule_route
from engine.problem.units import distance_unit
from engine.runs.events import Notice
from engine.runs.result import Result
from explorer.cli.loading import Loaded


def result_json(loaded: Loaded, result: Result) -> dict[str, Any]:
    routes = [
        {
            "stops": list(route.stops),
            "vehicle_type": route.vehicle_type + 1,
            "depot": depot_of(loaded.instance, route),
            "distance": sum(visit.leg for visit in schedule_route(loaded.instance, route)),
        }
        for route in (result.plan.routes if result.plan else ())
    ]
    return {
        "status": result.status,
        "objective": result.objective,
        "distance": result.distance,
        "vehicles": result.vehicles,
        "lower_bound": result.lower_bound,
        "lp_bound": result.lp_bound,
        "root_bound": result.root_bound,
        "gap": result.gap,
        "costs": (costs := _costs(loaded, result)) and asdict(costs),
        "routes": routes,
        "seconds": result.seconds,
        "nodes": result.nodes,
        "ending": result.ending,
        "message": result.message,
        "notices": [event.message for event in result.events if isinstance(event, Notice)],
        "instance": loaded.instance.name,
        "capacity": loaded.capacity,
        "method": result.settings.method,
        "solver": result.settings.solver,
        "preprocess": list(result.settings.preprocess or ()),
        "cuts": list(result.settings.cuts or ()),
        "liftings": list(result.settings.liftings or ()),
        "families": [asdict(work) for work in result.families],
    }


def result_text(loaded: Loaded, result: Result) -> str:
    """It ends with the routes in the plan format, so that `mpdptw check` reads it as it is."""
    settings = result.settings
    facts = _facts(
        *_about(loaded),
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


def verdict_json(loaded: Loaded, verdict: Verdict) -> dict[str, Any]:
    return {
        "feasible": verdict.feasible,
        "objective": verdict.objective,
        "distance": verdict.distance,
        "vehicles": verdict.vehicles,
        "costs": verdict.costs and asdict(verdict.costs),
        "violations": [asdict(violation) for violation in verdict.violations],
        "instance": loaded.instance.name,
        "capacity": loaded.capacity,
    }


def verdict_text(loaded: Loaded, verdict: Verdict) -> str:
    facts = _facts(
        *_about(loaded),
        ("Verdict", "The plan is feasible." if verdict.feasible else "The plan is rejected."),
        ("Objective", verdict.objective),
        _distance(loaded, verdict.distance),
        *_time_facts(loaded, verdict.costs),
        ("Vehicles", verdict.vehicles),
    )
    broken = "".join(f"{violation.rule}: {violation.message}\n" for violation in verdict.violations)
    return facts + ("\n" + broken if broken else "")


def _costs(loaded: Loaded, result: Result) -> Costs | None:
    return check_plan(loaded.instance, result.plan).costs if result.plan else None


def _distance(loaded: Loaded, distance: float | None) -> tuple[str, str | None]:
    unit = distance_unit(loaded.instance)
    return "Distance", None if distance is None else f"{distance:.2f} {unit}".strip()


def _time_facts(loaded: Loaded, costs: Costs | None) -> Iterable[tuple[str, float]]:
    if costs and loaded.instance.timing_has_price:
        yield "Duration", costs.duration
        yield "Penalties", costs.penalties


def _about(loaded: Loaded) -> Iterable[tuple[str, str]]:
    instance = loaded.instance
    requests = f"{len(instance.requests)} request{'s' if len(instance.requests) > 1 else ''}"
    yield "Instance", f"{instance.name}, with {len(instance.stops)} stops in {requests}"
    yield "Capacity", loaded.capacity_note
    if note := limits_note(instance):
        yield "Limits", note


def _facts(*facts: tuple[str, str | float | None]) -> str:
    """One line for each fact that is known."""
    return "".join(
        f"{label:<13}{value:{'.2f' if isinstance(value, float) else ''}}\n"
        for label, value in facts
        if value is not None
    )

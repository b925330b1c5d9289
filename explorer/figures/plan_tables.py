"""The tables of a plan. Numbers are not formatted, so downloads have full precision."""

from collections.abc import Sequence

import pandas as pd

from engine.problem.check import Verdict
from engine.problem.costs import Costs, costs_of
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.numerics import TOLERANCE
from engine.problem.plan import Plan, Route, empty_routes, nodes_of, speed_on
from engine.problem.schedule import Ride, Schedule, Visit, rides_of, schedule_route
from engine.problem.slack import slack_of
from engine.problem.units import clock_time, distance_unit, kilometres
from explorer.figures.formatting import format_cost, format_window, vehicle_label


def cost_table(instance: Instance, plan: Plan, schedule: Schedule = "earliest") -> pd.DataFrame:
    """List the terms of the objective for each route and in total, except those that are 0."""
    route_costs = [
        costs_of(
            instance, instance.fleet[route.vehicle_type], schedule_route(instance, route, schedule)
        )
        for route in plan.routes
    ]
    names = [*map(str, range(1, len(route_costs) + 1)), "All"]
    table = pd.DataFrame(
        [vars(c) | {"cost": c.total} for c in (*route_costs, sum(route_costs, Costs()))],
        dtype=float,
    )
    table = table.loc[:, (table > TOLERANCE).any()].rename(
        columns=lambda n: n.replace("_", " ").capitalize()
    )
    table.insert(0, "Route", names)
    return table


def route_table(instance: Instance, plan: Plan) -> pd.DataFrame:
    """List each route with its stops, its length and the time at which it ends."""
    rows = []
    for number, route in enumerate(plan.routes, 1):
        visits = schedule_route(instance, route)
        distance = sum(visit.leg for visit in visits)
        rows.append(
            (
                number,
                " ".join(map(str, route.stops)),
                distance,
                _time(instance, visits[-1].departure),
            )
        )
    unit = distance_unit(instance)
    length = {"": "Distance", "km": "Distance, km", "min": "Travel, min"}[unit]
    ends = "Ends at" if instance.features & {Feature.OPEN_ROUTES, Feature.END_POINT} else "Back at"
    table = pd.DataFrame(rows, columns=["Route", "Stops", length, ends])
    if instance.geographic and unit != "km":
        straight = [kilometres(instance, nodes_of(instance, route)) for route in plan.routes]
        table.insert(3, "Straight, km", straight)
    if len(empty_routes(instance)) > 1:
        table.insert(1, "Vehicle", [vehicle_label(instance, route) for route in plan.routes])
    return table


def stop_table(instance: Instance, route: Route, schedule: Schedule = "earliest") -> pd.DataFrame:
    """List the schedule of a route, with one row for each visit."""
    visits = schedule_route(instance, route, schedule)
    rides = rides_of(instance, visits)
    has_names = any(instance.locations[visit.stop].name for visit in visits)
    speed = speed_on(instance, route)
    rows = []
    for visit, slack in zip(visits, slack_of(instance, route, schedule), strict=True):
        stop = visit.stop
        row: dict[str, object] = {"Stop": stop}
        if has_names:
            row["Name"] = instance.locations[stop].name
        row["Kind"] = instance.role(stop)
        row["Request"] = instance.request_of[stop].name if stop in instance.request_of else ""
        row["Window"] = format_window(instance, stop)
        if distance_unit(instance) == "km":
            row["km"] = visit.leg
        row["Travel"] = visit.leg / speed
        row["Arrival"] = _time(instance, visit.arrival)
        row["Wait"] = float(visit.wait)
        row["Start"] = _time(instance, visit.start)
        if Feature.SOFT_WINDOWS in instance.features:
            row |= _earliness_and_lateness(instance, visit)
        else:
            row["Slack"] = float(slack)
        row["Departure"] = _time(instance, visit.departure)
        row["Load after"] = float(visit.load)
        row["Ride"] = _longest_ride([ride for ride in rides if ride.delivery == stop])
        rows.append(row)
    return pd.DataFrame(rows)


def _time(instance: Instance, time: float) -> str | float:
    return clock_time(time) if instance.has_clock else float(time)


def _earliness_and_lateness(instance: Instance, visit: Visit) -> dict[str, float]:
    location = instance.locations[visit.stop]
    early, late = location.earliest - visit.start, visit.start - location.latest
    return {"Early": max(0.0, early), "Late": max(0.0, late)}


def _longest_ride(rides: Sequence[Ride]) -> str:
    """Format the longest of the rides that end at one delivery, with its limit."""
    ride = max(rides, key=lambda ride: ride.time, default=None)
    if ride is None:
        return ""
    return format_cost(ride.time) + ("" if ride.limit is None else f" of {ride.limit:g}")


def violation_table(verdict: Verdict) -> pd.DataFrame:
    """List the constraints that a plan violates, each with an explanation."""
    rows = [(v.rule.replace("-", " ").capitalize(), v.message) for v in verdict.violations]
    return pd.DataFrame(rows, columns=["Rule", "How"])

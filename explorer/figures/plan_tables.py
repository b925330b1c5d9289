"""The tables of a plan. Numbers stay numbers, so that a download has them in full."""

from collections.abc import Sequence

import pandas as pd

from engine.problem.amounts import TOLERANCE
from engine.problem.check import Verdict
from engine.problem.costs import Costs, costs_of
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route, empty_routes, nodes_of, speed_on
from engine.problem.schedule import Ride, Visit, rides_of, schedule_route
from engine.problem.slack import slack_of
from engine.problem.units import clock_time, distance_unit, kilometres
from explorer.figures.wording import amount, vehicle_of, window


def cost_table(instance: Instance, plan: Plan) -> pd.DataFrame:
    """The parts of the objective, for each route and in all. Those that are 0 are left out."""
    each = [
        costs_of(instance, instance.fleet[route.vehicle_type], schedule_route(instance, route))
        for route in plan.routes
    ]
    names = [*map(str, range(1, len(each) + 1)), "All"]
    table = pd.DataFrame(
        [vars(c) | {"cost": c.total} for c in (*each, sum(each, Costs()))], dtype=float
    )
    table = table.loc[:, (table > TOLERANCE).any()].rename(
        columns=lambda n: n.replace("_", " ").capitalize()
    )
    table.insert(0, "Route", names)
    return table


def route_table(instance: Instance, plan: Plan) -> pd.DataFrame:
    rows = []
    for number, route in enumerate(plan.routes, 1):
        visits = schedule_route(instance, route)
        distance = sum(visit.leg for visit in visits)
        rows.append(
            (number, " ".join(map(str, route.stops)), distance, _time(instance, visits[-1].arrival))
        )
    unit = distance_unit(instance)
    length = {"": "Distance", "km": "Distance, km", "min": "Travel, min"}[unit]
    table = pd.DataFrame(rows, columns=["Route", "Stops", length, "Back at"])
    if instance.geographic and unit != "km":
        straight = [kilometres(instance, nodes_of(instance, route)) for route in plan.routes]
        table.insert(3, "Straight, km", straight)
    if len(empty_routes(instance)) > 1:
        table.insert(1, "Vehicle", [vehicle_of(instance, route) for route in plan.routes])
    return table


def stop_table(instance: Instance, route: Route) -> pd.DataFrame:
    visits = schedule_route(instance, route)
    rides, is_soft = rides_of(instance, visits), Feature.SOFT_WINDOWS in instance.features
    has_names = any(instance.locations[visit.stop].name for visit in visits)
    speed = speed_on(instance, route)
    return pd.DataFrame(
        {
            "Stop": visit.stop,
            **({"Name": instance.locations[visit.stop].name} if has_names else {}),
            "Kind": instance.role(visit.stop),
            "Request": ""
            if visit.stop in instance.depots
            else instance.request_of[visit.stop].name,
            "Window": window(instance, visit.stop),
            **({"km": visit.leg} if distance_unit(instance) == "km" else {}),
            "Travel": visit.leg / speed,
            "Arrival": _time(instance, visit.arrival),
            "Wait": float(visit.wait),
            "Start": _time(instance, visit.start),
            **(_missed_by(instance, visit) if is_soft else {"Slack": float(slack)}),
            "Departure": _time(instance, visit.departure),
            "Load after": float(visit.load),
            "Ride": _longest([ride for ride in rides if ride.delivery == visit.stop]),
        }
        for visit, slack in zip(visits, slack_of(instance, route), strict=True)
    )


def _time(instance: Instance, time: float) -> str | float:
    return clock_time(time) if instance.has_clock else float(time)


def _missed_by(instance: Instance, visit: Visit) -> dict[str, float]:
    place = instance.locations[visit.stop]
    early, late = place.earliest - visit.start, visit.start - place.latest
    return {"Early": max(0.0, early), "Late": max(0.0, late)}


def _longest(rides: Sequence[Ride]) -> str:
    """Of those that end at one delivery, with its limit."""
    if (ride := max(rides, key=lambda ride: ride.time, default=None)) is None:
        return ""
    return amount(ride.time) + ("" if ride.limit is None else f" of {ride.limit:g}")


def violation_table(verdict: Verdict) -> pd.DataFrame:
    rows = [(v.rule.replace("-", " ").capitalize(), v.message) for v in verdict.violations]
    return pd.DataFrame(rows, columns=["Rule", "How"])

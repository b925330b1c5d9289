"""The Routes page: the schedule of one vehicle, and controls to edit the plan."""

from collections.abc import Sequence
from typing import Any

from engine.problem.check import Verdict, check_plan
from engine.problem.costs import costs_of
from engine.problem.edits import change_vehicle, move_request, shift_stop
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route, depot_of, empty_routes, nodes_of
from engine.problem.schedule import Schedule, Visit, schedule_route
from engine.problem.units import distance_unit, kilometres
from explorer.figures.formatting import (
    MIN_SHOWN,
    format_cost,
    format_count,
    vehicle_label,
    with_unit,
)
from explorer.figures.load_curve import load_curve
from explorer.figures.markdown import escape_markdown
from explorer.figures.palette import series_colour
from explorer.figures.plan_tables import cost_table, stop_table, violation_table
from explorer.figures.route_map import route_map
from explorer.figures.timeline import legible_pixels, ride_chart, timeline
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Context,
    Control,
    Note,
    Picture,
    Scene,
    Table,
    show,
)
from explorer.scenes.solve import map_without_plan
from explorer.state.view import View

MAX_UNDO_PLANS = 50
SCENE_PIXELS = 586
"""The height of the scene on a projector of 1366 x 768."""
STAY = -1
"""The entry of the "Move request" list that leaves the request where it is."""
SCHEDULE_TITLES: dict[Schedule, str] = {"earliest": "Early times", "short-rides": "Short rides"}


def shown_plan(context: Context) -> Plan | None:
    """Return the visitor's own plan if there is one, and otherwise the solver's."""
    search = context.runs.search
    return context.view.plan or (search.plan if search else None)


def replace_plan(view: View, plan: Plan, **more: Any) -> Change:
    """Return a change that shows this plan, and keeps the current one for Undo."""
    return show(plan=plan, earlier_plans=(*view.earlier_plans, view.plan)[-MAX_UNDO_PLANS:], **more)


def routes_scene(context: Context) -> Scene:
    """Show the selected route on the map, with its timeline, its load and its stops."""
    instance = context.choices.instance
    view = context.view
    plan = shown_plan(context)
    if plan is None:
        return Scene(Picture("stops", "Map", map_without_plan(context)))

    # A link, or a better plan with fewer routes, can leave the choice out of range.
    picked = view.route if view.route < len(plan.routes) else 0
    route = plan.routes[picked]
    colour = series_colour(picked)
    verdict = check_plan(instance, plan)
    stop = view.stop if view.stop in route.stops else route.stops[0]
    assert stop is not None
    at_fault = tuple(v.stop for v in verdict.violations if v.stop is not None)
    ringed = stop if view.stop == stop else None
    figure = route_map(instance, plan, picked, ringed, at_fault, view.schedule)

    def click(_: View, target: Any) -> Change:
        if target < 0:
            return show(route=-1 - target)
        containing = [k for k, each in enumerate(plan.routes) if target in each.stops]
        return show(route=containing[0], stop=target) if containing else show()

    visits = schedule_route(instance, route, view.schedule)
    vehicle = instance.fleet[route.vehicle_type]
    tab = view.tab_on("routes")
    if tab == "timeline":
        chart = timeline(instance, visits, colour, vehicle.max_duration, ringed)
    else:
        chart = ride_chart(instance, visits, colour)
    # A long route gets a taller chart, so that every stop keeps its label.
    needed = legible_pixels(chart) * (1.2 if view.large else 1)
    height = max(0.5 if view.plan else 0.62, needed / SCENE_PIXELS)
    load = load_curve(visits, vehicle.capacity, colour, instance.has_clock)
    tables = [Table(f"Stops of route {picked + 1}", stop_table(instance, route, view.schedule))]
    if verdict.objective != verdict.distance:
        tables.append(Table("What the plan costs", cost_table(instance, plan, view.schedule)))
    if verdict.violations:
        tables.insert(0, Table("Violated constraints", violation_table(verdict)))
    return Scene(
        Picture(
            "route-map",
            f"Map with route {picked + 1} highlighted",
            figure,
            click,
        ),
        [
            *_verdict_notes(context, verdict),
            Note("text", f"Route {picked + 1}: {_route_summary(instance, route, visits)}"),
            Picture(
                tab,
                f"{tab.capitalize()} of route {picked + 1}",
                chart,
                click if tab == "timeline" else None,
                height,
            ),
            Picture("load", f"Load on route {picked + 1}", load, height=0.25),
        ],
        _controls(instance, view, plan, picked, stop),
        below=tables,
        facts={
            "cost": verdict.objective or 0.0,
            "feasible": "yes" if verdict.feasible else "no",
            "violations": len(verdict.violations),
        },
    )


def _route_summary(instance: Instance, route: Route, visits: Sequence[Visit]) -> str:
    """Return one line of Markdown with the size, the length and the waiting time of a route."""
    distance = sum(visit.leg for visit in visits)
    waiting = sum(visit.wait for visit in visits)
    unit = distance_unit(instance)
    time_unit = "min" if instance.has_clock else ""
    parts = [
        f"**{format_count(len(route.stops), 'stop')}**",
        f"{'travel' if unit == 'min' else 'distance'} **{with_unit(distance, unit)}**",
        f"waiting **{with_unit(waiting, time_unit)}**",
    ]
    if instance.geographic and unit != "km":
        straight = kilometres(instance, nodes_of(instance, route))
        parts.append(f"**{with_unit(straight, 'km')}** in straight lines")
    costs = costs_of(instance, instance.fleet[route.vehicle_type], visits)
    if instance.weights.time > 0:
        parts.append(f"duration&nbsp;**{format_cost(costs.duration)}**")
    if costs.penalties >= MIN_SHOWN:
        parts.append(f"penalties&nbsp;**{format_cost(costs.penalties)}**")
    return " · ".join(parts)


def _verdict_notes(context: Context, verdict: Verdict) -> list[Note]:
    """Say what the plan costs and, if the visitor has edited it, whether it is feasible."""
    cost = format_cost(verdict.objective)
    solver_cost = context.runs.main.objective
    if context.view.plan is None:
        return [Note("usage", f"The plan costs {cost}. Click a route or a stop to select it.")]
    if verdict.violations:
        first, *more = verdict.violations
        rest = f" The table below lists {len(more)} more." if more else ""
        return [Note("bad", f"**Infeasible.** {escape_markdown(first.message)}{rest}")]
    comparison = ""
    if solver_cost is not None and context.runs.search is not None:
        extra = (verdict.objective or 0.0) - solver_cost
        if abs(extra) < MIN_SHOWN:
            comparison = ", the same as the solver's"
        else:
            direction = "more" if extra > 0 else "less"
            comparison = f", {format_cost(abs(extra))} {direction} than the solver's"
    return [Note("good", f"**Feasible.** Your plan costs **{cost}**{comparison}.")]


def _controls(instance: Instance, view: View, plan: Plan, picked: int, stop: int) -> list[Control]:
    stops = plan.routes[picked].stops
    count = len(plan.routes)
    request = instance.request_of[stop]
    position = stops.index(stop)

    def shift(label: str, by: int) -> Button:
        if not 0 <= position + by < len(stops):
            return Button(label, None)
        return Button(label, replace_plan(view, shift_stop(plan, picked, position, by), stop=stop))

    def move(target: int) -> Change:
        if target == STAY:
            return show()
        moved, route = move_request(instance, plan, request, target)
        return replace_plan(view, moved, route=route, stop=stop)

    routes = {k: f"Route {k + 1} of {count}" for k in range(count)}
    targets = {STAY: f"Move request {request.name}"}
    targets |= {k: f"To route {k + 1}" for k in range(count) if k != picked}
    undo = None
    if view.plan or view.earlier_plans:
        previous = view.earlier_plans[-1] if view.earlier_plans else None
        undo = show(plan=previous, earlier_plans=view.earlier_plans[:-1])
    stop_titles = {k: f"{instance.role(k).capitalize()} {k}" for k in stops}
    return [
        Choice("list", "Route", routes, picked, lambda k: show(route=k, stop=None), 150),
        *_vehicle_choice(instance, view, plan, picked),
        Choice("list", "Stop", stop_titles, stop, lambda k: show(stop=k), 135),
        shift("Earlier", -1),
        shift("Later", 1),
        Choice("list", "Move request", targets | {count: "To a new route"}, STAY, move, 175),
        Button("Undo", undo),
        Choice(
            "list",
            "Schedule",
            SCHEDULE_TITLES,
            view.schedule,
            lambda name: show(schedule=name),
            125,
        ),
    ]


def _vehicle_choice(instance: Instance, view: View, plan: Plan, picked: int) -> list[Control]:
    """Return a list of the vehicles for a route, or no control if all vehicles are alike.

    A plan from a file may name a vehicle that does not exist, which is then added to the list.
    """
    route = plan.routes[picked]
    options = empty_routes(instance)
    if len(options) == 1:
        return []
    vehicles = [(each.vehicle_type, depot_of(instance, each)) for each in options]
    current = (route.vehicle_type, depot_of(instance, route))
    if current not in vehicles:
        options = [*options, route]
        vehicles.append(current)
    names = [vehicle_label(instance, each) for each in options]
    titles = {
        k: f"{name} ({k + 1})" if names.count(name) > 1 else name for k, name in enumerate(names)
    }

    def change(k: int) -> Change:
        return replace_plan(view, change_vehicle(plan, picked, options[k]))

    return [Choice("list", "Vehicle", titles, vehicles.index(current), change, 145)]

"""What does this vehicle do, and what if it did something else?"""

from typing import Any

from engine.problem.check import Verdict, check_plan
from engine.problem.costs import costs_of
from engine.problem.edits import change_vehicle, move_request, shift_stop
from engine.problem.instance import Instance
from engine.problem.plan import Plan, depot_of, empty_routes, nodes_of
from engine.problem.schedule import schedule_route
from engine.problem.units import distance_unit, kilometres
from explorer.figures.frame import with_map_hint
from explorer.figures.load_curve import load_curve
from explorer.figures.markdown import plain
from explorer.figures.palette import series_colour
from explorer.figures.plan_tables import cost_table, stop_table, violation_table
from explorer.figures.relaxation_map import relaxation_map
from explorer.figures.route_map import route_map
from explorer.figures.timeline import ride_chart, timeline
from explorer.figures.wording import LEAST_SHOWN, amount, counted, vehicle_of, with_unit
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
from explorer.scenes.status import why_no_plan
from explorer.state.view import View

KEPT_PLANS = 50
STAY = -1


def shown_plan(context: Context) -> Plan | None:
    search = context.runs.search
    return context.view.plan or (search.plan if search else None)


def put_in_place(view: View, plan: Plan, **more: Any) -> Change:
    return show(plan=plan, earlier_plans=(*view.earlier_plans, view.plan)[-KEPT_PLANS:], **more)


def routes_scene(context: Context) -> Scene:
    instance, view = context.choices.instance, context.view
    if (plan := shown_plan(context)) is None:
        figure = with_map_hint(relaxation_map(instance), why_no_plan(context.runs))
        return Scene(Picture("stops", "Map", figure))

    # A link, or a better plan with fewer routes, can leave the choice out of range.
    picked = view.route if view.route < len(plan.routes) else 0
    route, colour, verdict = plan.routes[picked], series_colour(picked), check_plan(instance, plan)
    stop = view.stop if view.stop in route.stops else route.stops[0]
    assert stop is not None
    at_fault = tuple(v.stop for v in verdict.violations if v.stop is not None)
    figure = route_map(instance, plan, picked, stop if view.stop == stop else None, at_fault)

    def click(_: View, what: Any) -> Change:
        if what < 0:
            return show(route=-1 - what)
        on = [k for k, each in enumerate(plan.routes) if what in each.stops]
        return show(route=on[0], stop=what) if on else show()

    visits, notes = schedule_route(instance, route), _verdict_notes(context, verdict)
    distance, waiting = sum(v.leg for v in visits), sum(v.wait for v in visits)
    unit, minutes = distance_unit(instance), "min" * instance.has_clock
    summary = (
        f"**{counted(len(route.stops), 'stop')}** · "
        f"{'travel' if unit == 'min' else 'distance'} **{with_unit(distance, unit)}** · "
        f"waiting **{with_unit(waiting, minutes)}**"
    )
    if instance.geographic and unit != "km":
        straight = kilometres(instance, nodes_of(instance, route))
        summary += f" · **{with_unit(straight, 'km')}** as the crow flies"
    vehicle, tab = instance.fleet[route.vehicle_type], view.tab_on("routes")
    costs = costs_of(instance, vehicle, visits)
    summary += f" · duration&nbsp;**{amount(costs.duration)}**" * (instance.weights.time > 0)
    summary += f" · penalties&nbsp;**{amount(costs.penalties)}**" * (costs.penalties >= LEAST_SHOWN)
    if tab == "timeline":
        chart = timeline(instance, visits, colour, vehicle.max_duration)
    else:
        chart = ride_chart(instance, visits, colour)
    load = load_curve(visits, vehicle.capacity, colour, instance.has_clock)
    tables = [Table(f"Stops of route {picked + 1}", stop_table(instance, route))]
    if verdict.objective != verdict.distance:
        tables.append(Table("What the plan costs", cost_table(instance, plan)))
    if verdict.violations:
        tables.insert(0, Table("What breaks", violation_table(verdict)))
    return Scene(
        Picture(
            "route-map",
            f"Map with route {picked + 1} picked out",
            figure,
            click,
        ),
        [
            *notes,
            Note("text", summary),
            Picture(
                tab,
                f"{tab.capitalize()} of route {picked + 1}",
                chart,
                height=0.5 if view.plan else 0.62,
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


def _verdict_notes(context: Context, verdict: Verdict) -> list[Note]:
    cost, solved = amount(verdict.objective), context.runs.main.objective
    if context.view.plan is None:
        return [Note("usage", f"The plan costs {cost}. Click a route or a stop to pick it.")]
    if verdict.violations:
        first, *more = verdict.violations
        rest = f" The table below has {len(more)} more." * bool(more)
        return [Note("bad", f"**Infeasible.** {plain(first.message)}{rest}")]
    against = ""
    if solved is not None and context.runs.search is not None:
        extra = (verdict.objective or 0.0) - solved
        against = f"{amount(abs(extra))} {'more' if extra > 0 else 'less'} than"
        against = f", {against if abs(extra) >= LEAST_SHOWN else 'the same as'} the solver's"
    return [Note("good", f"**Feasible.** Your plan costs **{cost}**{against}.")]


def _controls(instance: Instance, view: View, plan: Plan, picked: int, stop: int) -> list[Control]:
    stops, count, request = plan.routes[picked].stops, len(plan.routes), instance.request_of[stop]
    position = stops.index(stop)

    def shift(label: str, by: int) -> Button:
        if not 0 <= position + by < len(stops):
            return Button(label, None)
        return Button(label, put_in_place(view, shift_stop(plan, picked, position, by), stop=stop))

    def move(target: int) -> Change:
        if target == STAY:
            return show()
        moved, route = move_request(instance, plan, request, target)
        return put_in_place(view, moved, route=route, stop=stop)

    routes = {k: f"Route {k + 1} of {count}" for k in range(count)}
    targets = {STAY: f"Move request {request.name}"}
    targets |= {k: f"To route {k + 1}" for k in range(count) if k != picked}
    undo = None
    if view.plan or view.earlier_plans:
        undo = show(plan=(None, *view.earlier_plans)[-1], earlier_plans=view.earlier_plans[:-1])
    kinds = {k: f"{instance.role(k).capitalize()} {k}" for k in stops}
    return [
        Choice("list", "Route", routes, picked, lambda k: show(route=k, stop=None), 150),
        *_vehicle_choice(instance, view, plan, picked),
        Choice("list", "Stop", kinds, stop, lambda k: show(stop=k), 140),
        shift("Earlier", -1),
        shift("Later", 1),
        Choice("list", "Move request", targets | {count: "To a new route"}, STAY, move, 175),
        Button("Undo", undo),
    ]


def _vehicle_choice(instance: Instance, view: View, plan: Plan, picked: int) -> list[Control]:
    """Nothing, if all vehicles are alike. A plan from a file may name one that does not exist."""
    route, options = plan.routes[picked], empty_routes(instance)
    if len(options) == 1:
        return []
    bases = [(each.vehicle_type, depot_of(instance, each)) for each in options]
    if (own := (route.vehicle_type, depot_of(instance, route))) not in bases:
        options, bases = [*options, route], [*bases, own]
    names = [vehicle_of(instance, each) for each in options]
    titles = {k: name + f" ({k + 1})" * (names.count(name) > 1) for k, name in enumerate(names)}

    def change(k: int) -> Change:
        return put_in_place(view, change_vehicle(plan, picked, options[k]))

    return [Choice("list", "Vehicle", titles, bases.index(own), change, 160)]

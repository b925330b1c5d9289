"""The view in a link: each parameter, the pages that write it, and how it is read."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, get_args

from engine.analysis.clicked_cuts import families_with_template
from engine.errors import InputError
from engine.problem.check import check_plan
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route
from engine.problem.schedule import SCHEDULES
from engine.runs.settings import Settings
from engine.studies.curves import EFFORTS
from engine.studies.design import Grouping
from engine.studies.measures import MEASURES
from explorer.state.choices import START
from explorer.state.comparison import MAX_CONFIGURATIONS, MAX_SEEDS, MIN_CONFIGURATIONS
from explorer.state.link_values import format_value, parse_choice, parse_switch, parse_whole_number
from explorer.state.linked_settings import with_setting, write_settings
from explorer.state.view import STUDY_CHARTS, TABS, TYPED, CurveView, MapView

MAX_ADDED = 40
"""The largest number of the visitor's own inequalities that a link may hold."""
MAX_LIFTED = 60
"""The largest number of arcs that can be lifted in one inequality."""


class Parameter(NamedTuple):
    """A link parameter of the view: the pages that write it, its parser and its formatter."""

    pages: tuple[str, ...]
    read: Callable[[str, Instance], Any]
    write: Callable[[Any], str] = format_value


def require_drawable(instance: Instance, plan: Plan) -> Plan:
    """Return a plan from a link or a file, without its empty routes.

    The plan may be infeasible, but InputError is raised unless it is a plan for this instance.
    """
    for violation in check_plan(instance, plan).violations:
        if violation.rule == "unknown-stop":
            raise InputError(violation.message)
    routes = tuple(route for route in plan.routes if route.stops)
    if not routes:
        raise InputError("The plan visits no stop.")
    if sum(len(route.stops) for route in routes) > 2 * len(instance.stops):
        raise InputError("The plan has over twice as many visits as the instance has stops.")
    return Plan(routes)


def _without_instance(read: Callable[[str], Any]) -> Callable[[str, Instance], Any]:
    """Adapt a parser that needs no instance. It is given the text in lower case."""
    return lambda text, _: read(text.lower())


def _position(*pages: str) -> Parameter:
    """Return a parameter that counts from 1 in a link, and from 0 in the view."""
    return Parameter(pages, lambda text, _: parse_whole_number(text) - 1, lambda k: str(k + 1))


def _stops(text: str, instance: Instance) -> tuple[int, ...]:
    stops = tuple(parse_whole_number(word, minimum=0) for word in text.split(","))
    if unknown := set(stops) - {*instance.depots, *instance.stops}:
        raise InputError(f"This instance has no stop {min(unknown)}.")
    return stops


def _stop(text: str, instance: Instance) -> int:
    stop = parse_whole_number(text, minimum=0)
    if stop not in instance.stops:
        raise InputError(f"This instance has no stop {stop}.")
    return stop


def _arc(text: str, instance: Instance) -> tuple[int, ...]:
    arc = _stops(text, instance)
    if len(arc) != 2 or arc[0] == arc[1]:
        raise InputError("It must be two different stops, separated by a comma.")
    return arc


def _arcs(text: str, instance: Instance) -> tuple[tuple[int, ...], ...]:
    text = text.upper().replace(",E", f",{instance.depots[0]}")
    arcs = tuple(_arc(part, instance) for part in text.split(";"))
    if len(set(arcs)) < len(arcs):
        raise InputError("It names an arc twice.")
    if len(arcs) > MAX_LIFTED:
        raise InputError(f"It may hold at most {MAX_LIFTED} arcs.")
    return arcs


def _pair(text: str, instance: Instance) -> tuple[int, ...]:
    pair = tuple(
        parse_whole_number(word, maximum=len(instance.requests)) - 1 for word in text.split(",")
    )
    if len(pair) != 2 or pair[0] == pair[1]:
        raise InputError(
            "It must be the positions of two different requests, separated by a comma."
        )
    return pair


def _family(text: str, instance: Instance) -> str:
    return parse_choice(
        [TYPED, *(family.name for family in families_with_template(instance))], text.lower()
    )


def _added(text: str, _: Instance) -> tuple[str, ...]:
    added = tuple(part for part in text.split(";") if part.strip())
    if len(added) > MAX_ADDED:
        raise InputError(f"It may hold at most {MAX_ADDED} inequalities.")
    return added


def _instances(text: str, _: Instance) -> tuple[str, ...]:
    names = [name.strip() for name in text.split(";")]
    return tuple(dict.fromkeys(name for name in names if name))


def _read_plan(text: str, instance: Instance) -> Plan:
    """Parse routes of the form `TYPE-DEPOT:STOPS`, separated by slashes. Only STOPS is required."""
    routes = []
    for route in text.split("/"):
        vehicle, _, stops = route.rpartition(":")
        vehicle_type, _, depot_text = vehicle.partition("-")
        depot = parse_whole_number(depot_text, minimum=0) if depot_text else None
        routes.append(
            Route(_stops(stops, instance), parse_whole_number(vehicle_type or "1") - 1, depot)
        )
    return require_drawable(instance, Plan(tuple(routes)))


def _write_plan(plan: Plan) -> str:
    def vehicle(route: Route) -> str:
        if route.depot is not None:
            return f"{route.vehicle_type + 1}-{route.depot}:"
        return f"{route.vehicle_type + 1}:" if route.vehicle_type else ""

    return "/".join(vehicle(route) + format_value(route.stops) for route in plan.routes)


def _read_configurations(text: str) -> tuple[Settings, ...]:
    configurations = []
    for part in text.split("/"):
        settings = START
        for word in part.split(";"):
            name, _, value = word.strip().partition(":")
            settings = with_setting(settings, name, value)
        configurations.append(settings)
    if not MIN_CONFIGURATIONS <= len(configurations) <= MAX_CONFIGURATIONS:
        raise InputError(
            f"It must hold {MIN_CONFIGURATIONS} to {MAX_CONFIGURATIONS} configurations, "
            "separated by slashes."
        )
    return tuple(configurations)


def _write_configurations(configurations: tuple[Settings, ...]) -> str:
    parts = []
    for settings in configurations:
        parts.append(";".join(f"{name}:{text}" for name, text in write_settings(settings).items()))
    return "/".join(parts)


_ALL_TABS = [tab for tabs in TABS.values() for tab in tabs]


VIEW = {
    "tab": Parameter(tuple(TABS), _without_instance(partial(parse_choice, _ALL_TABS))),
    "streets": Parameter(tuple(TABS), _without_instance(parse_switch)),
    "large": Parameter(tuple(TABS), _without_instance(parse_switch)),
    "map": Parameter(
        ("solve", "compare"), _without_instance(partial(parse_choice, get_args(MapView)))
    ),
    "curve": Parameter(("solve",), _without_instance(partial(parse_choice, get_args(CurveView)))),
    "route": _position("routes"),
    "stop": Parameter(("routes", "preprocessing", "cuts"), _stop),
    "plan": Parameter(("routes",), _read_plan, _write_plan),
    "schedule": Parameter(("routes",), _without_instance(partial(parse_choice, SCHEDULES))),
    "arc": Parameter(("preprocessing",), _arc),
    "on-map": Parameter(("preprocessing",), _without_instance(parse_switch)),
    "pair": Parameter(
        ("preprocessing",), _pair, lambda pair: format_value(tuple(r + 1 for r in pair))
    ),
    "big-m": _position("preprocessing"),
    "step": _position("cuts"),
    "prong": _position("cuts"),
    "geometry": Parameter(("cuts",), _without_instance(parse_switch)),
    "dot": _position("cuts", "compare"),
    "lifted": Parameter(("cuts",), _arcs, lambda arcs: ";".join(map(format_value, arcs))),
    "group": Parameter(("cuts",), lambda text, _: text.lower()),
    "family": Parameter(("cuts",), _family),
    "clicks": Parameter(("cuts",), _stops),
    "inequality": Parameter(("cuts",), lambda text, _: text),
    "check": Parameter(
        ("cuts",), _without_instance(partial(parse_whole_number, minimum=0, maximum=2))
    ),
    "added": Parameter(("cuts",), _added, ";".join),
    "node": Parameter(("search",), _without_instance(parse_whole_number)),
    "move": Parameter(("search",), _without_instance(partial(parse_whole_number, minimum=0))),
    "tour": _position("search"),
    "compare": Parameter(
        ("compare",), _without_instance(_read_configurations), _write_configurations
    ),
    "axis": Parameter(("compare",), lambda text, _: text),
    "seeds": Parameter(
        ("compare",), _without_instance(partial(parse_whole_number, maximum=MAX_SEEDS))
    ),
    "race": Parameter(("compare",), _without_instance(parse_switch)),
    "study": Parameter(("compare",), lambda text, _: text),
    "over": Parameter(("compare",), _instances, ";".join),
    "chart": Parameter(("compare",), _without_instance(partial(parse_choice, STUDY_CHARTS))),
    "measure": Parameter(("compare",), _without_instance(partial(parse_choice, MEASURES))),
    "by": Parameter(("compare",), _without_instance(partial(parse_choice, get_args(Grouping)))),
    "effort": Parameter(("compare",), _without_instance(partial(parse_choice, EFFORTS))),
    "lesson": Parameter(("lessons",), lambda text, _: text),
    "part": _position("lessons"),
    "reveal": Parameter(("lessons",), _without_instance(parse_switch)),
}

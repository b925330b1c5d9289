"""The view in a link: each parameter, the pages that write it, and how it is read."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, get_args

from engine.errors import InputError
from engine.inquiry.sketches import families_to_sketch
from engine.problem.check import check_plan
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route
from engine.runs.settings import Settings
from engine.studies.curves import EFFORTS
from engine.studies.design import Grouping
from engine.studies.measures import MEASURES
from explorer.state.choices import START
from explorer.state.comparison import FEWEST, MOST, MOST_SEEDS
from explorer.state.linked_settings import with_setting, write_settings
from explorer.state.spelling import one_of, spell, switch, whole_number
from explorer.state.view import STUDY_CHARTS, TABS, TYPED, CurveView, MapView

MOST_ADDED = 40


class Parameter(NamedTuple):
    pages: tuple[str, ...]
    read: Callable[[str, Instance], Any]
    write: Callable[[Any], str] = spell


def drawable(instance: Instance, plan: Plan) -> Plan:
    """A plan from outside. It may break any rule, but it must be about this instance."""
    for violation in check_plan(instance, plan).violations:
        if violation.rule == "unknown-stop":
            raise InputError(violation.message)
    if not (routes := tuple(route for route in plan.routes if route.stops)):
        raise InputError("The plan visits no stop.")
    if sum(len(route.stops) for route in routes) > 2 * len(instance.stops):
        raise InputError("The plan has over twice as many visits as the instance has stops.")
    return Plan(routes)


def _plain(read: Callable[[str], Any]) -> Callable[[str, Instance], Any]:
    return lambda text, _: read(text.lower())


def _position(*pages: str) -> Parameter:
    return Parameter(pages, lambda text, _: whole_number(text) - 1, lambda k: str(k + 1))


def _stops(text: str, instance: Instance) -> tuple[int, ...]:
    stops = tuple(whole_number(word, least=0) for word in text.split(","))
    if strangers := set(stops) - {*instance.depots, *instance.stops}:
        raise InputError(f"This instance has no stop {min(strangers)}.")
    return stops


def _stop(text: str, instance: Instance) -> int:
    if (stop := whole_number(text, least=0)) not in instance.stops:
        raise InputError(f"This instance has no stop {stop}.")
    return stop


def _arc(text: str, instance: Instance) -> tuple[int, ...]:
    if len(arc := _stops(text, instance)) != 2 or arc[0] == arc[1]:
        raise InputError("It must be two different stops, with a comma.")
    return arc


def _pair(text: str, instance: Instance) -> tuple[int, ...]:
    pair = tuple(whole_number(word, most=len(instance.requests)) - 1 for word in text.split(","))
    if len(pair) != 2 or pair[0] == pair[1]:
        raise InputError("It must be the positions of two different requests, with a comma.")
    return pair


def _family(text: str, instance: Instance) -> str:
    return one_of([TYPED, *(family.name for family in families_to_sketch(instance))], text.lower())


def _added(text: str, _: Instance) -> tuple[str, ...]:
    if len(added := tuple(filter(str.strip, text.split(";")))) > MOST_ADDED:
        raise InputError(f"It may hold at most {MOST_ADDED} inequalities.")
    return added


def _instances(text: str, _: Instance) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(str.strip, text.split(";")))))


def _read_plan(text: str, instance: Instance) -> Plan:
    routes = []
    for vehicle, _, stops in (route.rpartition(":") for route in text.split("/")):
        kind, _, base = vehicle.partition("-")
        depot = whole_number(base, least=0) if base else None
        routes.append(Route(_stops(stops, instance), whole_number(kind or "1") - 1, depot))
    return drawable(instance, Plan(tuple(routes)))


def _write_plan(plan: Plan) -> str:
    def vehicle(route: Route) -> str:
        if route.depot is not None:
            return f"{route.vehicle_type + 1}-{route.depot}:"
        return f"{route.vehicle_type + 1}:" * bool(route.vehicle_type)

    return "/".join(vehicle(route) + spell(route.stops) for route in plan.routes)


def _read_configurations(text: str) -> tuple[Settings, ...]:
    configurations = []
    for part in text.split("/"):
        settings = START
        for name, _, value in (word.strip().partition(":") for word in part.split(";")):
            settings = with_setting(settings, name, value)
        configurations.append(settings)
    if not FEWEST <= len(configurations) <= MOST:
        raise InputError(f"It must hold {FEWEST} to {MOST} configurations, with slashes.")
    return tuple(configurations)


def _write_configurations(configurations: tuple[Settings, ...]) -> str:
    return "/".join(";".join(map(":".join, write_settings(s).items())) for s in configurations)


VIEW = {
    "tab": Parameter(tuple(TABS), _plain(partial(one_of, [t for T in TABS.values() for t in T]))),
    "streets": Parameter(tuple(TABS), _plain(switch)),
    "map": Parameter(("solve", "compare"), _plain(partial(one_of, get_args(MapView)))),
    "curve": Parameter(("solve",), _plain(partial(one_of, get_args(CurveView)))),
    "route": _position("routes"),
    "stop": Parameter(("routes", "preprocessing"), _stop),
    "plan": Parameter(("routes",), _read_plan, _write_plan),
    "arc": Parameter(("preprocessing",), _arc),
    "on-map": Parameter(("preprocessing",), _plain(switch)),
    "pair": Parameter(("preprocessing",), _pair, lambda pair: spell(tuple(r + 1 for r in pair))),
    "big-m": _position("preprocessing"),
    "step": _position("cuts"),
    "family": Parameter(("cuts",), _family),
    "clicks": Parameter(("cuts",), _stops),
    "inequality": Parameter(("cuts",), lambda text, _: text),
    "check": Parameter(("cuts",), _plain(partial(whole_number, least=0, most=2))),
    "added": Parameter(("cuts",), _added, ";".join),
    "node": Parameter(("search",), _plain(whole_number)),
    "move": Parameter(("search",), _plain(partial(whole_number, least=0))),
    "tour": _position("search"),
    "compare": Parameter(("compare",), _plain(_read_configurations), _write_configurations),
    "seeds": Parameter(("compare",), _plain(partial(whole_number, most=MOST_SEEDS))),
    "race": Parameter(("compare",), _plain(switch)),
    "study": Parameter(("compare",), lambda text, _: text),
    "over": Parameter(("compare",), _instances, ";".join),
    "chart": Parameter(("compare",), _plain(partial(one_of, STUDY_CHARTS))),
    "measure": Parameter(("compare",), _plain(partial(one_of, MEASURES))),
    "by": Parameter(("compare",), _plain(partial(one_of, get_args(Grouping)))),
    "effort": Parameter(("compare",), _plain(partial(one_of, EFFORTS))),
    "lesson": Parameter(("lessons",), lambda text, _: text),
    "part": _position("lessons"),
    "reveal": Parameter(("lessons",), _plain(switch)),
}

"""The tables of a run. Numbers stay numbers, so that a download has them in full."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from engine.cuts.registry import FAMILIES
from engine.preprocess.registry import RULES
from engine.problem.check import Verdict
from engine.problem.instance import Instance
from engine.problem.plan import Plan, Route
from engine.problem.schedule import Ride, rides_of, schedule_route
from engine.problem.slack import slack_of
from engine.runs.events import CutRound, FractionalRoutes, RuleEffect, TreeNode
from engine.runs.result import FamilyWork
from explorer.figures.tree import branch_variable
from explorer.figures.wording import amount, role, window


def rule_table(effects: Sequence[RuleEffect]) -> pd.DataFrame:
    return pd.DataFrame(
        [
            (
                RULES[e.rule].title if e.rule in RULES else e.rule,
                e.arcs_removed,
                e.windows_tightened,
                e.incompatible_pairs,
            )
            for e in effects
        ],
        columns=["Rule", "Arcs removed", "Windows tightened", "Incompatible pairs"],
    )


def cut_table(
    families: Sequence[str], rounds: Sequence[CutRound], work: Sequence[FamilyWork] = ()
) -> pd.DataFrame:
    """A row for each family that was on, or that the model needed. `work` comes when a run ends."""
    at_root = Counter(cut.family for each in rounds for cut in each.cuts)
    done = {each.family: each for each in work}
    names = dict.fromkeys([*done, *families, *at_root])
    table = pd.DataFrame(
        [
            (
                FAMILIES[name].title if name in FAMILIES else name.replace("-", " ").capitalize(),
                done[name].root_cuts if name in done else at_root[name],
                done[name].search_cuts if name in done else 0,
                round(1000 * done[name].seconds) if name in done else 0,
            )
            for name in sorted(names, key=lambda name: [*FAMILIES, name].index(name))
        ],
        columns=["Family", "At the root", "In the search", "Time, ms"],
    )
    unknown = [] if work else ["Time, ms"]
    return table.drop(columns=unknown + ["In the search"] * (not table["In the search"].any()))


def flow_table(point: CutRound) -> pd.DataFrame:
    return pd.DataFrame(sorted(point.flow), columns=["From", "To", "Value"])


def route_table(instance: Instance, plan: Plan) -> pd.DataFrame:
    rows = []
    for number, route in enumerate(plan.routes, 1):
        visits = schedule_route(instance, route)
        distance = sum(visit.leg for visit in visits)
        rows.append((number, " ".join(map(str, route.stops)), distance, visits[-1].arrival))
    table = pd.DataFrame(rows, columns=["Route", "Stops", "Distance", "Back at"])
    if len(instance.fleet) > 1:
        table.insert(1, "Vehicle type", [route.vehicle_type + 1 for route in plan.routes])
    return table


def stop_table(instance: Instance, route: Route) -> pd.DataFrame:
    visits = schedule_route(instance, route)
    rides = rides_of(instance, visits)
    return pd.DataFrame(
        {
            "Stop": visit.stop,
            "Kind": role(instance, visit.stop),
            "Request": ""
            if visit.stop in instance.depots
            else instance.request_of[visit.stop].name,
            "Window": window(instance, visit.stop),
            "Travel": float(visit.leg),
            "Arrival": float(visit.arrival),
            "Wait": float(visit.wait),
            "Start": float(visit.start),
            "Slack": float(slack),
            "Departure": float(visit.departure),
            "Load after": float(visit.load),
            "Ride": _longest([ride for ride in rides if ride.delivery == visit.stop]),
        }
        for visit, slack in zip(visits, slack_of(instance, route), strict=True)
    )


def _longest(rides: Sequence[Ride]) -> str:
    """Of those that end at one delivery, with its limit."""
    if (ride := max(rides, key=lambda ride: ride.time, default=None)) is None:
        return ""
    return amount(ride.time) + ("" if ride.limit is None else f" of {ride.limit:g}")


def fractional_route_table(instance: Instance, mixture: FractionalRoutes) -> pd.DataFrame:
    rows = [
        (
            value,
            ", ".join(dict.fromkeys(instance.request_of[stop].name for stop in stops)),
            " → ".join(map(str, stops)),
            sum(visit.leg for visit in schedule_route(instance, Route(stops))),
        )
        for stops, value in sorted(mixture.routes, key=lambda pair: -pair[1])
    ]
    return pd.DataFrame(rows, columns=["Value", "Requests", "Stops", "Distance"])


def violation_table(verdict: Verdict) -> pd.DataFrame:
    rows = [(v.rule.replace("-", " ").capitalize(), v.message) for v in verdict.violations]
    return pd.DataFrame(rows, columns=["Rule", "How"])


def node_table(nodes: Sequence[TreeNode]) -> pd.DataFrame:
    rows = [(n.number, _decision(n), n.bound, n.fate.capitalize()) for n in nodes]
    return pd.DataFrame(rows, columns=["Node", "Decision", "Bound", "Fate"]).astype(
        {"Bound": float}
    )


def _decision(node: TreeNode) -> str:
    if node.branch is None:
        return ""
    letter, indices = branch_variable(node.branch)
    return f"{letter}({','.join(map(str, indices))}) = {node.branch.value}"

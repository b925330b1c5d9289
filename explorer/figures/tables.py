"""The tables of a model and its search. Numbers are not formatted, for the downloads."""

import math
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from engine.cuts.registry import FAMILIES
from engine.pipeline.configure import ALL_RULES
from engine.precedence.rules import PRECEDENCE_RULES
from engine.problem.instance import Instance
from engine.problem.plan import Route
from engine.problem.schedule import schedule_route
from engine.runs.events import CutRound, FractionalRoutes, Orderings, RuleEffect, TreeNode
from engine.runs.result import FamilyWork
from explorer.figures.formatting import vehicle_name
from explorer.figures.tree import branch_variable


def rule_table(effects: Sequence[RuleEffect]) -> pd.DataFrame:
    """List what each preprocessing rule did, in the columns that apply to the model."""
    table = pd.DataFrame(
        {
            "Rule": ALL_RULES[e.rule].title if e.rule in ALL_RULES else e.rule,
            "Arcs removed": e.arcs_removed,
            "Windows tightened": e.windows_tightened,
            "Incompatible pairs": e.incompatible_pairs,
            "Orders fixed": e.orders_fixed,
            "Assignments removed": e.assignments_removed,
        }
        for e in effects
    )
    of_precedence = any(effect.rule in PRECEDENCE_RULES for effect in effects)
    others = ["Arcs removed"] if of_precedence else ["Orders fixed", "Assignments removed"]
    return table.drop(columns=others, errors="ignore")


def vehicle_table(instance: Instance, point: Orderings) -> pd.DataFrame:
    """List the vehicles in the precedence model's relaxation, with their share at each depot."""
    table = pd.DataFrame({"Vehicle": range(1, len(point.vehicle_types) + 1)})
    table["Type"] = [vehicle_name(instance, k) for k in point.vehicle_types]
    shares = {(v, depot): share for v, depot, share in point.bases}
    for depot in instance.depots:
        table[f"At depot {depot}"] = [shares.get((v, depot), math.nan) for v in table.index]
    table["Requests"] = [
        float(sum(y for _, w, y in point.assignments if w == v)) for v in table.index
    ]
    return table


def cut_table(
    families: Sequence[str], rounds: Sequence[CutRound], work: Sequence[FamilyWork] = ()
) -> pd.DataFrame:
    """Count the cuts of each family that was switched on, or that the model needed.

    `work` is known only once the run has ended.
    """
    at_root = Counter(cut.family for each in rounds for cut in each.cuts)
    work_by_family = {each.family: each for each in work}
    names = dict.fromkeys([*work_by_family, *families, *at_root])
    table = pd.DataFrame(
        [
            (
                FAMILIES[name].title if name in FAMILIES else name.replace("-", " ").capitalize(),
                work_by_family[name].root_cuts if name in work_by_family else at_root[name],
                work_by_family[name].search_cuts if name in work_by_family else 0,
                round(1000 * work_by_family[name].seconds) if name in work_by_family else 0,
            )
            for name in sorted(names, key=lambda name: [*FAMILIES, name].index(name))
        ],
        columns=["Family", "At the root", "In the search", "Time, ms"],
    )
    omitted = [] if work else ["Time, ms"]
    if not table["In the search"].any():
        omitted.append("In the search")
    return table.drop(columns=omitted)


def flow_table(point: CutRound) -> pd.DataFrame:
    """List the arcs of a relaxation with their values."""
    return pd.DataFrame(sorted(point.flow), columns=["From", "To", "Value"])


def fractional_route_table(instance: Instance, relaxation: FractionalRoutes) -> pd.DataFrame:
    """List the routes in the set partitioning relaxation, largest value first."""
    rows = [
        (
            value,
            ", ".join(dict.fromkeys(instance.request_of[stop].name for stop in stops)),
            " → ".join(map(str, stops)),
            sum(visit.leg for visit in schedule_route(instance, Route(stops))),
        )
        for stops, value in sorted(relaxation.routes, key=lambda pair: -pair[1])
    ]
    return pd.DataFrame(rows, columns=["Value", "Requests", "Stops", "Distance"])


def node_table(nodes: Sequence[TreeNode]) -> pd.DataFrame:
    """List nodes of the tree, each with its branching decision, its bound and its outcome."""
    rows = [(n.number, _decision(n), n.bound, n.fate.capitalize()) for n in nodes]
    return pd.DataFrame(rows, columns=["Node", "Decision", "Bound", "Fate"]).astype(
        {"Bound": float}
    )


def _decision(node: TreeNode) -> str:
    if node.branch is None:
        return ""
    letter, indices = branch_variable(node.branch)
    return f"{letter}({','.join(map(str, indices))}) = {node.branch.value}"

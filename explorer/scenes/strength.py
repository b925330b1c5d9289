"""Requests the list of an instance's plans, and says how strong an inequality is among them."""

from functools import lru_cache
from typing import NamedTuple

import plotly.graph_objects as go

from engine.analysis.inequality import Inequality, flow_of
from engine.polytope.plans import NotListed, Polytope, list_plans
from engine.polytope.strength import Strength, strength_of
from engine.problem.instance import Instance
from engine.problem.plan import Plan
from engine.runs.events import Witness
from explorer.figures.cut_maps import removed_plan_map
from explorer.figures.formatting import format_cost, format_count
from explorer.scenes.scene import Context, Facts, Item, Note, Picture, waiting_or_error

PLAN_HEIGHT = 0.5
"""The height of a plan's map beside the main picture, as a share of the scene's."""

strength_cached = lru_cache(maxsize=64)(strength_of)


class Plans(NamedTuple):
    """The list of all feasible plans or, if there is none, notes that say why."""

    polytope: Polytope | None
    notes: list[Note]


class Described(NamedTuple):
    """Items to show beside a picture, with the facts that they state."""

    items: list[Item]
    facts: Facts


def request_plans(context: Context) -> Plans:
    """Request the list of all feasible plans of the instance."""
    reply = context.result_source.ask(list_plans, context.choices.instance)
    if isinstance(reply.value, Polytope):
        return Plans(reply.value, [])
    if isinstance(reply.value, NotListed):
        text = f"The plans and the strength of a cut were not computed. {reply.value.reason}"
        return Plans(None, [Note("small", text)])
    return Plans(None, waiting_or_error(reply, "Listing every feasible plan"))


def strength_title(strength: Strength) -> str:
    """Return the result in a few words."""
    if not strength.is_valid:
        return "It removes feasible plans"
    return "It is a facet" if strength.is_facet else "It is not a facet"


def strength_note(strength: Strength, inequality: Inequality) -> Note:
    """Explain how strong an inequality is, and define P on the way."""
    if strength.plans == 0:
        return Note("text", strength.summary)
    verdict, _, why = strength.summary.partition(". ")
    plans = format_count(strength.plans, "feasible plan")
    hull = f"*P*, the convex hull of the {plans}, has dimension {strength.dimension}."
    extreme = f"The largest left side over *P* is {strength.largest_value}"
    if inequality.relation != "<=":
        ends = f"from {strength.smallest_value} to {strength.largest_value}"
        extreme = f"Over *P*, the left side goes {ends}"
    if not strength.is_valid:
        return Note("text", f"**{verdict}** {hull} {extreme}.")
    if 0 < strength.tight_plans < strength.plans:
        tight = format_count(strength.tight_plans, "plan")
        extreme += f". The inequality is *tight* (holds with equality) for {tight}"
    return Note("text", f"**{verdict}.** {hull} {extreme}. {why.replace(' P', ' *P*')}")


def strength_facts(strength: Strength) -> dict[str, float | str]:
    """Return the facts of a strength, for lessons."""
    facts: dict[str, float | str] = {
        "plans": strength.plans,
        "dimension": strength.dimension,
        "tight_plans": strength.tight_plans,
        "facet": "yes" if strength.is_facet else "no",
    }
    if strength.face_dimension is not None:
        facts["face_dimension"] = strength.face_dimension
    if strength.largest_value is not None:
        facts["largest_value"] = float(strength.largest_value)
    return facts


def picked_dot(context: Context, polytope: Polytope | None) -> int | None:
    """Return the position of the plan whose dot was clicked, if there is such a plan."""
    dot = context.view.dot
    return dot if polytope and dot is not None and dot < polytope.size else None


def picked_plan(context: Context, polytope: Polytope | None, expression: Inequality) -> Described:
    """Describe the plan whose dot was clicked, and draw it. There is nothing if none was."""
    dot = picked_dot(context, polytope)
    if polytope is None or dot is None:
        return Described([], {})
    instance, plan = context.choices.instance, polytope.plan(dot)
    cost, value = float(polytope.costs[dot]), expression.value(flow_of(instance, plan))
    text = (
        f"**Plan {dot + 1:,} of {polytope.size:,}**, in the order of cost. It costs "
        f"{format_cost(cost)}, and its value on the horizontal axis is {value:g}."
    )
    picture = plan_picture(instance, plan, expression)
    return Described([Note("text", text), picture], {"dot_cost": cost, "dot_value": value})


def plan_picture(
    instance: Instance, plan: Plan, inequality: Inequality, key: str = "plan-map"
) -> Picture:
    """Return a small map of a plan, on which the arcs of an inequality's left side are marked."""
    figure = _plan_map(instance, plan, inequality)
    return Picture(key, f"The plan {plan_text(plan)}", figure, height=PLAN_HEIGHT)


def plan_text(plan: Plan) -> str:
    """Write the routes of a plan, each from 0 to E."""
    return " and ".join(" → ".join(map(str, (0, *route.stops, "E"))) for route in plan.routes)


@lru_cache(maxsize=32)
def _plan_map(instance: Instance, plan: Plan, inequality: Inequality) -> go.Figure:
    terms = inequality.terms(flow_of(instance, plan))
    counted = {(term.indices[0], term.indices[1]) for term in terms}
    return removed_plan_map(instance, plan, Witness(), counted)

"""The five numbers of a run, from the weakest bound to the gap."""

import streamlit as st

from engine.runs.events import ModelBuilt
from explorer.figures.formatting import (
    MIN_SHOWN,
    format_cost,
    format_count,
    format_percent,
    with_unit,
)
from explorer.jobs.report import RunReport
from explorer.state.runs import Runs

_EMPTY_REPORT = RunReport("ended")


def show_headline(runs: Runs, earlier_bound: float | None, unit: str = "") -> None:
    """Draw the three bounds, the cost of the incumbent and the gap.

    `earlier_bound` is the root bound before the last change of settings. `unit` is the unit of
    distance, if there is one.
    """
    # An instance with no plan has no cost to bound.
    if runs.infeasible:
        root = search = _EMPTY_REPORT
    else:
        root = runs.root
        search = runs.search or _EMPTY_REPORT
    model = runs.root.last(ModelBuilt)
    plan = search.plan
    size = f"{model.size.variables:,} variables, {model.size.rows:,} constraints" if model else ""
    waiting = "after Solve" if runs.search is None and not runs.infeasible else ""
    if search.optimal:
        gap_note = "proven optimal"
    elif plan:
        gap_note = "not proven optimal"
    else:
        gap_note = waiting

    with st.container(horizontal=True, key="headline"):
        _show_metric(
            "lp-bound",
            "LP bound",
            format_cost(root.lp_bound),
            size,
            "The linear relaxation after preprocessing, with no cuts, not even the solver's own. "
            "Below it are the numbers of variables and constraints in the model, not counting "
            "lazy constraints.",
        )
        _show_metric(
            "root-bound",
            "After cuts",
            format_cost(root.root_bound),
            _cut_note(root, earlier_bound),
            "The linear relaxation after the cut families that are on. Below it are the number of "
            "cuts that were added, and how far your last change of settings moved this bound.",
        )
        _show_metric(
            "lower-bound",
            "Lower bound",
            format_cost(search.lower_bound),
            waiting if search.lower_bound is None else _tree_note(search),
            "The search has proven that no plan costs less.",
        )
        _show_metric(
            "objective",
            "Optimum" if search.optimal else "Best plan",
            format_cost(search.objective),
            _plan_note(search, unit) if plan else waiting,
            "The cost of the incumbent: the best plan found that has passed the checker.",
        )
        _show_metric(
            "gap",
            "Gap",
            format_percent(search.gap, optimal=search.optimal),
            gap_note,
            "(best plan \N{MINUS SIGN} lower bound) / best plan.",
        )


def _show_metric(key: str, label: str, value: str, note: str, explanation: str) -> None:
    with st.container(key=key, gap=None):
        st.metric(label, value, help=explanation)
        st.caption(note or "&nbsp;")


def _plan_note(search: RunReport, unit: str) -> str:
    vehicles = format_count(len(search.plan.routes) if search.plan else 0, "vehicle")
    distance = search.result.distance if search.result else None
    return f"{vehicles}, {with_unit(distance, unit)}" if unit and distance else vehicles


def _tree_note(search: RunReport) -> str:
    return f"after {format_count(search.nodes, 'node')}" if search.nodes else "at the root"


def _cut_note(root: RunReport, earlier_bound: float | None) -> str:
    """Return the number of cuts, and how far the last change of settings moved the bound."""
    if root.root_bound is None:
        return ""
    cuts = sum(len(each.cuts) for each in root.rounds)
    note = format_count(cuts, "cut") if cuts else "no cuts"
    if earlier_bound is None or root.active:
        return note
    moved = root.root_bound - earlier_bound
    if abs(moved) < MIN_SHOWN:
        return f"{note}, no change"
    colour, arrow = ("blue", "▲") if moved > 0 else ("orange", "▼")
    return f"{note}, :{colour}[**{arrow} {format_cost(abs(moved))}**]"

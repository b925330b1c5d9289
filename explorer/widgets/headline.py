"""The five numbers of a run, from the weakest bound to the gap."""

import streamlit as st

from engine.runs.events import ModelBuilt
from explorer.figures.wording import LEAST_SHOWN, amount, counted, percent, with_unit
from explorer.jobs.report import Report
from explorer.state.runs import Runs

_NOTHING = Report("ended")


def show_headline(runs: Runs, earlier_bound: float | None, unit: str = "") -> None:
    """`unit` is that of the distance, if it has one."""
    # An instance with no plan has no cost to bound.
    root = _NOTHING if runs.infeasible else runs.root
    search = _NOTHING if runs.infeasible else runs.search or _NOTHING
    model, plan = runs.root.last(ModelBuilt), search.plan
    size = f"{model.size.variables:,} variables, {model.size.rows:,} rows" if model else ""
    waiting = "after Solve" if runs.search is None and not runs.infeasible else ""

    with st.container(horizontal=True, wrap=False, key="headline"):
        _number(
            "lp-bound",
            "LP bound",
            amount(root.lp_bound),
            size,
            "The linear relaxation after preprocessing, with no cuts, not even the solver's own. "
            "Below it, the variables and rows of the model.",
        )
        _number(
            "root-bound",
            "After cuts",
            amount(root.root_bound),
            _cut_note(root, earlier_bound),
            "The linear relaxation after the cut families that are on. Below it, how many cuts "
            "were added, and how far your last change of settings moved this bound.",
        )
        _number(
            "lower-bound",
            "Lower bound",
            amount(search.lower_bound),
            waiting if search.lower_bound is None else _tree_note(search),
            "The search has proven that no plan costs less.",
        )
        _number(
            "objective",
            "Optimum" if search.optimal else "Best plan",
            amount(search.objective),
            _plan_note(search, unit) if plan else waiting,
            "The cost of the cheapest plan found that has passed the checker.",
        )
        _number(
            "gap",
            "Gap",
            percent(search.gap, optimal=search.optimal),
            "proven optimal" if search.optimal else "not proven optimal" if plan else waiting,
            "(best plan \N{MINUS SIGN} lower bound) / best plan.",
        )


def _number(key: str, label: str, value: str, note: str, explanation: str) -> None:
    with st.container(key=key, gap=None):
        st.metric(label, value, help=explanation)
        st.caption(note or "&nbsp;")


def _plan_note(search: Report, unit: str) -> str:
    vehicles = counted(len(search.plan.routes) if search.plan else 0, "vehicle")
    distance = search.result.distance if search.result else None
    return f"{vehicles}, {with_unit(distance, unit)}" if unit and distance else vehicles


def _tree_note(search: Report) -> str:
    return f"after {counted(search.nodes, 'node')}" if search.nodes else "at the root"


def _cut_note(root: Report, earlier_bound: float | None) -> str:
    if root.root_bound is None:
        return ""
    cuts = sum(len(each.cuts) for each in root.rounds)
    note = counted(cuts, "cut") if cuts else "no cuts"
    if earlier_bound is None or root.active:
        return note
    moved = root.root_bound - earlier_bound
    if abs(moved) < LEAST_SHOWN:
        return f"{note}, unmoved"
    colour, arrow = ("blue", "▲") if moved > 0 else ("orange", "▼")
    return f"{note}, :{colour}[**{arrow} {amount(abs(moved))}**]"

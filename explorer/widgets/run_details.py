"""Below the charts: the model, what the rules and families did, and how to repeat the run."""

import pandas as pd
import streamlit as st

from engine.formats.plans import format_plan
from engine.formats.saved_run import dump_run
from engine.formulations.registry import FORMULATIONS
from engine.generate.recipe import Recipe
from engine.methods.procedure import Procedure
from engine.methods.registry import METHODS
from engine.runs.events import (
    Configured,
    FractionalRoutes,
    LazyRows,
    ModelBuilt,
    Orderings,
    Preprocessed,
)
from explorer.figures.markdown import plain
from explorer.figures.plan_tables import route_table
from explorer.figures.tables import (
    cut_table,
    flow_table,
    fractional_route_table,
    rule_table,
    vehicle_table,
)
from explorer.figures.wording import amount, counted
from explorer.handouts.errands import run_errand
from explorer.repeat import solve_command
from explorer.scenes.scene import Context
from explorer.scenes.status import why_no_plan
from explorer.state.choices import Choices
from explorer.state.runs import Runs
from explorer.widgets.downloads import download
from explorer.widgets.resources import current_workspace
from explorer.widgets.table import download_table, show_table
from explorer.widgets.tabs import show_tabs


def show_details(context: Context) -> None:
    choices, runs = context.choices, context.runs
    with st.container(key="notices", gap="xsmall"):
        for notice in runs.notices:
            st.info(plain(notice), icon=":material/info:")
    parts = {
        "What the toggles did": _show_effects,
        "The model": _show_model,
        "The plan": _show_plan,
        "Repeat and download": lambda *_: _show_repeat(context),
    }
    show_tabs("details", parts, choices, runs)


def _show_effects(choices: Choices, runs: Runs) -> None:
    name, root = choices.instance.name, runs.root
    if isinstance(method := METHODS.get(choices.in_force.method), Procedure):
        st.markdown(plain(method.why_no_toggles))
        if mixture := root.last(FractionalRoutes):
            st.subheader("The routes of the relaxation", anchor=False)
            show_table(fractional_route_table(choices.instance, mixture), f"{name}-lp-routes")
        if (point := root.last(Orderings)) and (done := root.last(Preprocessed)):
            if done.effects:
                st.subheader("Preprocessing", anchor=False)
                show_table(rule_table(done.effects), f"{name}-preprocessing")
            st.subheader("The vehicles of the relaxation", anchor=False)
            show_table(vehicle_table(choices.instance, point), f"{name}-lp-vehicles")
        return
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Preprocessing", anchor=False)
        if (done := root.last(Preprocessed)) is None:
            st.caption(_not_there(runs))
        else:
            st.markdown(f"{done.arcs_after:,} of {counted(done.arcs_before, 'arc')} are left.")
            if done.effects:
                st.caption("A rule is credited only with what the rules before it had left to do.")
                show_table(rule_table(done.effects), f"{name}-preprocessing")
    with right:
        st.subheader("Cuts", anchor=False)
        rounds, configured = root.rounds, root.last(Configured)
        if not rounds or configured is None:
            st.caption(_not_there(runs))
            return
        work = root.result.families if root.result else ()
        table = cut_table(configured.settings.cuts or (), rounds, work)
        if table.empty:
            st.markdown("No cut family is on.")
            return
        st.markdown(
            f"In {counted(rounds[-1].number, 'round')}, the bound went "
            f"from {amount(rounds[0].bound)} to {amount(rounds[-1].bound)}."
            if rounds[-1].number
            else f"No optional cut was added, so the bound stays at {amount(rounds[0].bound)}."
        )
        own = root.every(LazyRows) and FORMULATIONS[configured.settings.method].own_families
        st.caption(
            "A family adds a cut only where the relaxation of that round violates one."
            + " The formulation's own rows are in the LP bound already." * bool(own)
        )
        show_table(table, f"{name}-cuts")


def _show_model(choices: Choices, runs: Runs) -> None:
    method = METHODS[choices.in_force.method]
    st.subheader(plain(method.title), anchor=False)
    source = f" :gray[{plain(method.citation)}]" if method.citation else ""
    st.markdown(plain(method.explanation) + source)
    if built := runs.root.last(ModelBuilt):
        size = built.size
        counts = {
            "Variables": size.variables,
            "Integer variables": size.integer_variables,
            "Rows": size.rows,
            "Nonzeros": size.nonzeros,
        }
        with st.container(horizontal=True, vertical_alignment="center"):
            show_table(pd.DataFrame([counts]), f"{choices.instance.name}-model-size")
    if method.latex:
        st.latex(method.latex, width="content")
    with st.container(key="algebra", gap="xsmall"):
        for group in method.algebra(choices.instance, choices.in_force):
            words, formula = st.columns([3, 7], vertical_alignment="center")
            lazy = "  \n:gray[Lazy: added only when violated.]" if group.lazy else ""
            words.markdown(f":gray[{plain(group.equation)}] {plain(group.title)}{lazy}")
            formula.latex(group.latex, width="content")


def _show_plan(choices: Choices, runs: Runs) -> None:
    if runs.search is None or runs.search.plan is None:
        st.caption(why_no_plan(runs))
    elif runs.search.active:
        st.caption("The plan is listed when the search ends. The map shows the best so far.")
    else:
        table = route_table(choices.instance, runs.search.plan)
        show_table(table, f"{choices.instance.name}-routes")


def _show_repeat(context: Context) -> None:
    choices, runs = context.choices, context.runs
    instance, report, workspace = choices.instance, runs.main, current_workspace()
    settings = choices.settings if runs.search else choices.relaxation_settings
    where = {
        "sample": "",
        "generated": "",
        "file": ", in the data folder",
        "upload": ", in the folder that holds your file",
    }[choices.source.kind]
    st.markdown(f"This command repeats the {'run' if runs.search else 'relaxation'}{where}:")
    command = solve_command(
        choices.source.argument, choices.options, settings, choices.source.flags
    )
    if choices.source.kind == "generated":
        making = f"{Recipe.parse(choices.source.name).command} --output {choices.source.argument}"
        command = f"{making}\n{command}"
    st.code(command, language=None, wrap_lines=True)
    with st.container(horizontal=True):
        plan = None if runs.search is None or report.active else report.plan
        result = report.result
        download(
            "Plan",
            f"{instance.name}.sol",
            (lambda: format_plan(plan)) if plan else None,
            help="The routes, as `mpdptw check` reads them. Available once a search has ended.",
        )
        download(
            "Run",
            f"{instance.name}-run.json",
            (lambda: dump_run(instance, settings, result)) if result else None,
            help="The instance, the settings and every event. Upload it to replay it.",
        )
        download(
            "Handout",
            f"{instance.name}-handout.html",
            (lambda: workspace.errand(run_errand(context, command))) if result else None,
            help="This run as one HTML file, with figures and formulas that work offline.",
        )
        if (rounds := runs.root.rounds) and rounds[0].flow:
            download_table("Arcs of the LP", flow_table(rounds[0]), f"{instance.name}-lp")
            download_table("Arcs after cuts", flow_table(rounds[-1]), f"{instance.name}-after-cuts")
    st.caption(
        "To download a figure as PNG or SVG, point at it and use its toolbar. "
        "The address of this page is a link to what you see."
    )


def _not_there(runs: Runs) -> str:
    if runs.without_relaxation:
        return "This method has none."
    return "Not yet known." if runs.root.active else "The run did not get this far."

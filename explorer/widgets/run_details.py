"""Below the charts: the model, what the rules and families did, and how to repeat the run."""

import pandas as pd
import streamlit as st

from engine.formats.plans import format_plan
from engine.formats.saved_run import dump_run, with_file_notes
from engine.generate.recipe import Recipe
from engine.methods.registry import METHODS
from engine.problem.wording import fleet_note
from engine.registry.algebra import symbols_of
from engine.runs.events import (
    Configured,
    FractionalRoutes,
    LazyRows,
    ModelBuilt,
    Orderings,
    Preprocessed,
)
from explorer.figures.formatting import format_cost, format_count
from explorer.figures.lazy_constraints import lazy_clause
from explorer.figures.markdown import escape_markdown
from explorer.figures.plan_tables import route_table
from explorer.figures.table_html import table_html
from explorer.figures.tables import (
    cut_table,
    flow_table,
    fractional_route_table,
    rule_table,
    vehicle_table,
)
from explorer.handouts.handout_jobs import run_handout_job
from explorer.repeat import solve_command
from explorer.scenes.scene import Context
from explorer.scenes.status import why_no_plan
from explorer.state.choices import Choices
from explorer.state.control_names import note_for_page
from explorer.state.runs import Runs
from explorer.widgets.downloads import download
from explorer.widgets.resources import current_workspace
from explorer.widgets.scene import show_formula
from explorer.widgets.table import download_table, show_table
from explorer.widgets.tabs import show_tabs


def show_details(context: Context) -> None:
    """Draw the notices of the run, and the tabs below the charts."""
    choices = context.choices
    runs = context.runs
    with st.container(key="notices", gap="xsmall"):
        show_fleet(choices)
        at_the_top = current_workspace().file_notes
        for notice in dict.fromkeys([*choices.source.file.notes, *runs.notices]):
            if notice not in at_the_top:
                text = note_for_page(notice, choices.source.can_be_reopened)
                st.info(escape_markdown(text), icon=":material/info:")
    parts = {
        "What the toggles did": _show_effects,
        "The model": _show_model,
        "The plan": _show_plan,
        "Repeat and download": lambda *_: _show_repeat(context),
    }
    show_tabs("details", parts, choices, runs)


def show_fleet(choices: Choices) -> None:
    """Draw a line that says which vehicles are available."""
    st.caption(f"**Fleet available:** {escape_markdown(fleet_note(choices.instance))}")


def _show_effects(choices: Choices, runs: Runs) -> None:
    """Draw what each preprocessing rule and cut family did."""
    name = choices.instance.name
    root = runs.root
    method = METHODS.get(choices.resolved_settings.method)
    if method is not None and not method.takes_cuts:
        st.markdown(escape_markdown(method.why_no_toggles))
        if lp_routes := root.last(FractionalRoutes):
            st.subheader("The routes of the relaxation", anchor=False)
            show_table(fractional_route_table(choices.instance, lp_routes), f"{name}-lp-routes")
        point = root.last(Orderings)
        preprocessed = root.last(Preprocessed)
        if point and preprocessed:
            if preprocessed.effects:
                st.subheader("Preprocessing", anchor=False)
                show_table(rule_table(preprocessed.effects), f"{name}-preprocessing")
            st.subheader("The vehicles of the relaxation", anchor=False)
            show_table(vehicle_table(choices.instance, point), f"{name}-lp-vehicles")
        return
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Preprocessing", anchor=False)
        preprocessed = root.last(Preprocessed)
        if preprocessed is None:
            st.caption(_why_missing(runs))
        else:
            st.markdown(
                f"{preprocessed.arcs_after:,} of "
                f"{format_count(preprocessed.arcs_before, 'arc')} are left."
            )
            if preprocessed.effects:
                st.caption(
                    "A rule is credited only with the changes that earlier rules had not "
                    "already made."
                )
                show_table(rule_table(preprocessed.effects), f"{name}-preprocessing")
    with right:
        st.subheader("Cuts", anchor=False)
        rounds = root.rounds
        configured = root.last(Configured)
        if not rounds or configured is None:
            st.caption(_why_missing(runs))
            return
        statistics = root.result.families if root.result else ()
        table = cut_table(configured.settings.cuts or (), rounds, statistics)
        if table.empty:
            st.markdown("No cut family is on.")
            return
        first_bound = format_cost(rounds[0].bound)
        if rounds[-1].number:
            st.markdown(
                f"In {format_count(rounds[-1].number, 'round')}, the bound went "
                f"from {first_bound} to {format_cost(rounds[-1].bound)}."
            )
        else:
            st.markdown(f"No optional cut was added, so the bound stays at {first_bound}.")
        caption = "A family adds a cut only where the relaxation of that round violates one."
        if root.every(LazyRows) and METHODS[configured.settings.method].built_in_families:
            caption += " The LP bound already includes the formulation's own lazy constraints."
        st.caption(caption)
        show_table(table, f"{name}-cuts")


def _show_model(choices: Choices, runs: Runs) -> None:
    method = METHODS[choices.resolved_settings.method]
    st.subheader(escape_markdown(method.title), anchor=False)
    source = f" :gray[{escape_markdown(method.citation)}]" if method.citation else ""
    st.markdown(escape_markdown(method.explanation) + source)
    groups = method.algebra(choices.instance, choices.resolved_settings)
    if built := runs.root.last(ModelBuilt):
        size = built.size
        counts = {
            "Variables": size.variables,
            "Integer variables": size.integer_variables,
            "Rows": size.rows,
            "Nonzeros": size.nonzeros,
        }
        with st.container(horizontal=True, vertical_alignment="center"):
            # The downloaded file keeps the column name "Rows", on which scripts may depend.
            table = pd.DataFrame([counts])
            st.html(table_html(table.rename(columns={"Rows": "Constraints"})))
            download_table("Download as CSV", table, f"{choices.instance.name}-model-size")
        if clause := lazy_clause(groups):
            st.caption(f"These counts are without the lazy constraints. The LP bound {clause}.")
    if method.latex:
        show_formula(method.latex)
    with st.container(key="algebra", gap="xsmall"):
        for group in groups:
            text_column, formula_column = st.columns([3, 7], vertical_alignment="center")
            equation = f":gray[{escape_markdown(group.equation)}] " if group.equation else ""
            mark = group.mark if group.in_bound == "yes" else f"**{group.mark}**"
            mark = f"{mark}. {group.mark_reason}".strip()
            text_column.markdown(f"{equation}{escape_markdown(group.title)}  \n:gray[{mark}]")
            with formula_column:
                show_formula(group.latex)
    if groups:
        with st.expander("The symbols"):
            st.markdown("\n".join(f"- {symbol.definition}" for symbol in symbols_of(groups)))
        st.caption("The Model tab of the Cuts page shows these constraints with their numbers.")


def _show_plan(choices: Choices, runs: Runs) -> None:
    if runs.search is None or runs.search.plan is None:
        st.caption(why_no_plan(runs))
    elif runs.search.active:
        st.caption("The plan is listed when the search ends. The map shows the best so far.")
    else:
        table = route_table(choices.instance, runs.search.plan)
        show_table(table, f"{choices.instance.name}-routes")


def _show_repeat(context: Context) -> None:
    """Draw the command that repeats the run, and the download buttons."""
    choices = context.choices
    runs = context.runs
    instance = choices.instance
    report = runs.main
    workspace = current_workspace()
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
        generate_command = (
            f"{Recipe.parse(choices.source.name).command} --output {choices.source.argument}"
        )
        command = f"{generate_command}\n{command}"
    st.code(command, language=None, wrap_lines=True)
    with st.container(horizontal=True):
        plan = None if runs.search is None or report.active else report.plan
        result = report.result and with_file_notes(report.result, choices.source.file.notes)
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
            (lambda: workspace.run_and_wait(run_handout_job(context, command))) if result else None,
            help="This run as one HTML file, with figures and formulas that work offline.",
        )
        rounds = runs.root.rounds
        if rounds and rounds[0].flow:
            download_table("Arcs of the LP", flow_table(rounds[0]), f"{instance.name}-lp")
            download_table("Arcs after cuts", flow_table(rounds[-1]), f"{instance.name}-after-cuts")
    st.caption(
        "To download a figure as PNG or SVG, point at it and use its toolbar. "
        "The address of this page is a link to what you see."
    )


def _why_missing(runs: Runs) -> str:
    """Return the reason why a part of the run has nothing to show."""
    if runs.without_relaxation:
        return "This method has none."
    return "Not yet known." if runs.root.active else "The run did not get this far."

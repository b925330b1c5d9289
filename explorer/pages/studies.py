"""The Studies tab of the Compare page: which configuration is better over many instances?"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.errors import InputError
from engine.studies.curves import EFFORTS, Curves, performance_profile, solved_over_time
from engine.studies.latex import latex_curves, latex_table
from engine.studies.measures import MEASURES
from engine.studies.results import FILE_NAME, StudyResults, dump_results
from engine.studies.run_table import table_of_all_runs
from engine.studies.tables import GROUPINGS, StudyTable, StudyTables
from explorer.figures.markdown import escape_markdown
from explorer.figures.study_figures import study_curves, study_table_html
from explorer.figures.table_html import table_html
from explorer.scenes.scene import Picture
from explorer.scenes.study import default_effort_measure, failed_runs, provenance, study_status
from explorer.state.runs import Runs
from explorer.state.studies import RunnableStudy, chosen_study
from explorer.state.view import OWN_STUDY, STUDY_CHARTS
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import download
from explorer.widgets.poller import schedule_poll
from explorer.widgets.resources import data_folder
from explorer.widgets.run_bar import IS_WAITING
from explorer.widgets.scene import SceneRenderer
from explorer.widgets.scene_page import row, show_tab_switch
from explorer.widgets.table import as_csv

HEIGHT = "max(380px, var(--window) - 300px)"
MAX_GROUPS = 200
MIN_POLL_POSITION = 4
"""The page polls as if it were this far back in a queue, to leave the cores to the runs."""

select = partial(controls.select, label_visibility="collapsed")
segments = partial(controls.segments, label_visibility="collapsed")


def draw_studies(workspace: Workspace, _: Runs) -> None:
    """Advance the running study, and draw the chosen one."""
    study_runner = workspace.study_runner
    study_runner.advance()
    try:
        study = chosen_study(workspace, data_folder())
    except InputError as error:
        with st.container(gap="xsmall"):
            with row("tabs"):
                _show_buttons(workspace, None, False)
            with row("controls"):
                show_tab_switch(workspace, "compare")
            st.info(escape_markdown(str(error)))
    else:
        _show_study(workspace, study)
    if study_runner.is_busy:
        st.session_state[IS_WAITING] = True
        position = study_runner.front[1].place if study_runner.front else 0
        schedule_poll([max(MIN_POLL_POSITION, position)])


def _show_study(workspace: Workspace, study: RunnableStudy | StudyResults) -> None:
    runnable = study if isinstance(study, RunnableStudy) else None
    if isinstance(study, StudyResults):
        results = study
    else:
        results = workspace.study_runner.results(study.design, study.jobs)
    tables = StudyTables(results)
    view = workspace.view
    failed = failed_runs(tables)
    with st.container(gap="xsmall"):
        with row("tabs"):
            is_done = len(tables.stored) == results.design.size and failed.empty
            _show_buttons(workspace, runnable, is_done)
            with st.container(key="status"):
                status = study_status(tables, workspace.study_runner if runnable else None)
                st.markdown(escape_markdown(status))
        with row("controls"):
            show_tab_switch(workspace, "compare")
            st.space("stretch")
            segments(
                "Show", "chart", STUDY_CHARTS, view.chart, lambda c: workspace.change_view(chart=c)
            )
        for contradiction in tables.contradictions[:3]:
            st.error(escape_markdown(f"A bound is wrong. {contradiction}"))
        if view.chart == "tables":
            _show_tables(workspace, tables)
        else:
            _show_curves(workspace, tables)

    if not failed.empty:
        st.subheader("Failed runs", anchor=False)
        st.html(table_html(failed.head(MAX_GROUPS)))
    st.caption(escape_markdown(provenance(tables)))
    with st.container(horizontal=True, gap="xsmall"):
        if results.records:
            download("Every run", "results.csv", lambda: as_csv(table_of_all_runs(results)))
            help_text = "You can upload this file here later, to see the study again."
            download("Results", FILE_NAME, lambda: dump_results(results), help=help_text)
        if runnable is not None:
            quick = "" if view.study == OWN_STUDY else " --quick"
            help_text = f"Run it with `mpdptw study study.toml{quick} --output results`."
            download("Study file", "study.toml", runnable.text, help=help_text)


def _show_buttons(workspace: Workspace, study: RunnableStudy | None, is_done: bool) -> None:
    study_runner = workspace.study_runner
    st.button(
        "Run the study",
        type="primary",
        icon=":material/play_arrow:",
        disabled=study is None or is_done or study_runner.is_busy,
        on_click=study_runner.start,
        args=(study.design, study.jobs) if study else (),
    )
    st.button("Stop", key="stop", disabled=not study_runner.is_busy, on_click=study_runner.stop)


def _show_tables(workspace: Workspace, tables: StudyTables) -> None:
    design = tables.design
    view = workspace.view
    names = [config.name for config in design.compared]
    with row("summary"):
        st.subheader(escape_markdown(design.title), anchor=False, width="stretch")
        summary = tables.summary()
        _show_exports("summary", summary)
    if design.description:
        st.caption(escape_markdown(design.description))
    st.html(study_table_html(summary, names))
    st.caption(escape_markdown(summary.note))
    if not len(tables.runs):
        return

    measure = MEASURES[view.measure or next(iter(tables.measures or MEASURES.values())).name]
    by = view.by or design.group_by
    groups = tables.by_group([measure], by, MAX_GROUPS)
    with row("groups"):
        titles = {name: each.title for name, each in MEASURES.items()}
        select(
            "Measure",
            "measure",
            titles,
            measure.name,
            lambda m: workspace.change_view(measure=m),
            width=260,
        )
        groupings = {name: f"By {title.lower()}" for name, title in GROUPINGS.items()}
        segments("Rows", "by", groupings, by, lambda by: workspace.change_view(by=by))
        st.space("stretch")
        has_all_groups = len(groups.rows) <= MAX_GROUPS
        _show_exports(
            "groups", groups if has_all_groups else lambda: tables.by_group([measure], by)
        )
    st.caption(measure.explanation)
    st.html(study_table_html(groups, names))


def _show_curves(workspace: Workspace, tables: StudyTables) -> None:
    view = workspace.view
    is_profile = view.chart == "profile"
    efforts = {name: each.title for name, each in EFFORTS.items() if is_profile or each.goal}
    default_effort = default_effort_measure(tables, efforts)
    effort = EFFORTS[view.effort if view.effort in efforts else default_effort]
    if is_profile:
        curves = performance_profile(tables, effort)
        caption = (
            "Higher is better. The left edge shows how often a configuration is the best, and the "
            "right edge how often it succeeds at all."
        )
    else:
        curves = solved_over_time(tables, effort)
        caption = "Higher and further left is better."
    with row("groups"):
        select(
            "Effort",
            "effort",
            efforts,
            effort.name,
            lambda e: workspace.change_view(effort=e),
            width=230,
        )
        st.caption(caption)
        _show_exports(view.chart, curves)
    why_empty = "No run has reached this goal." if len(tables.runs) else "No runs to compare yet."
    renderer = SceneRenderer("study", HEIGHT, lambda: view, lambda change: None)
    renderer.picture(
        Picture(f"study-{view.chart}", curves.caption, study_curves(curves, why_empty))
    )


def _show_exports(name: str, what: StudyTable | Curves | Callable[[], StudyTable]) -> None:
    """Draw the CSV and LaTeX buttons. If `what` is a function, it is called only on a click."""

    def exported() -> StudyTable | Curves:
        return what() if callable(what) else what

    def latex() -> str:
        content = exported()
        return latex_table(content) if isinstance(content, StudyTable) else latex_curves(content)

    download("CSV", f"{name}.csv", lambda: as_csv(exported().flat), key=f"{name}-csv")
    download("LaTeX", f"{name}.tex", latex, key=f"{name}-latex")

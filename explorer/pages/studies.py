"""The Studies tab of the Compare page: which configuration is better over many instances?"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.errors import InputError
from engine.studies.curves import EFFORTS, Curves, performance_profile, solved_over_time
from engine.studies.latex import latex_curves, latex_table
from engine.studies.measures import MEASURES
from engine.studies.results import FILE_NAME, Results, dump_results
from engine.studies.run_table import every_run
from engine.studies.tables import GROUPINGS, Table, Tables
from explorer.figures.markdown import plain
from explorer.figures.study_figures import study_curves, study_table_html
from explorer.figures.table_html import table_html
from explorer.scenes.scene import Picture
from explorer.scenes.study import failed_runs, provenance, standing, usual_effort
from explorer.state.runs import Runs
from explorer.state.studies import Runnable, chosen_study
from explorer.state.view import OWN, STUDY_CHARTS
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import download
from explorer.widgets.poller import ask_again
from explorer.widgets.resources import data_folder
from explorer.widgets.run_bar import IS_WAITING
from explorer.widgets.scene import Painter
from explorer.widgets.scene_page import row, show_tab_switch
from explorer.widgets.table import as_csv

HEIGHT = "max(380px, 100vh - 300px)"
MOST_GROUPS = 200
UNHURRIED = 4
"""The page polls as if it were this far back in a queue, to leave the cores to the runs."""

select = partial(controls.select, label_visibility="collapsed")
segments = partial(controls.segments, label_visibility="collapsed")


def draw_studies(workspace: Workspace, _: Runs) -> None:
    bench = workspace.bench
    bench.advance()
    try:
        study = chosen_study(workspace, data_folder())
    except InputError as error:
        with st.container(gap="xsmall"):
            with row("tabs"):
                _show_buttons(workspace, None, False)
            with row("controls"):
                show_tab_switch(workspace, "compare")
            st.info(plain(str(error)))
    else:
        _show_study(workspace, study)
    if bench.is_busy:
        st.session_state[IS_WAITING] = True
        ask_again([max(UNHURRIED, bench.front[1].place if bench.front else 0)])


def _show_study(workspace: Workspace, study: Runnable | Results) -> None:
    runnable = study if isinstance(study, Runnable) else None
    results = (
        study if isinstance(study, Results) else workspace.bench.results(study.design, study.jobs)
    )
    tables, view = Tables(results), workspace.view
    failed = failed_runs(tables)
    with st.container(gap="xsmall"):
        with row("tabs"):
            is_done = len(tables.stored) == results.design.size and failed.empty
            _show_buttons(workspace, runnable, is_done)
            with st.container(key="status"):
                st.markdown(plain(standing(tables, workspace.bench if runnable else None)))
        with row("controls"):
            show_tab_switch(workspace, "compare")
            st.space("stretch")
            segments(
                "Show", "chart", STUDY_CHARTS, view.chart, lambda c: workspace.change_view(chart=c)
            )
        for contradiction in tables.contradictions[:3]:
            st.error(plain(f"A bound is wrong. {contradiction}"))
        if view.chart == "tables":
            _show_tables(workspace, tables)
        else:
            _show_curves(workspace, tables)

    if not failed.empty:
        st.subheader("Failed runs", anchor=False)
        st.html(table_html(failed.head(MOST_GROUPS)))
    st.caption(plain(provenance(tables)))
    with st.container(horizontal=True, gap="xsmall"):
        if results.records:
            download("Every run", "results.csv", lambda: as_csv(every_run(results)))
            about = "To be opened here again."
            download("Results", FILE_NAME, lambda: dump_results(results), help=about)
        if runnable is not None:
            quick = " --quick" * (view.study != OWN)
            about = f"Run it with `mpdptw study study.toml{quick} --output results`."
            download("Study file", "study.toml", runnable.text, help=about)


def _show_buttons(workspace: Workspace, study: Runnable | None, is_done: bool) -> None:
    bench = workspace.bench
    st.button(
        "Run the study",
        type="primary",
        icon=":material/play_arrow:",
        disabled=study is None or is_done or bench.is_busy,
        on_click=bench.start,
        args=(study.design, study.jobs) if study else (),
    )
    st.button("Stop", key="stop", disabled=not bench.is_busy, on_click=bench.stop)


def _show_tables(workspace: Workspace, tables: Tables) -> None:
    design, view = tables.design, workspace.view
    names = [config.name for config in design.compared]
    with row("summary"):
        st.subheader(plain(design.title), anchor=False, width="stretch")
        _show_exports("summary", summary := tables.summary())
    if design.description:
        st.caption(plain(design.description))
    st.html(study_table_html(summary, names))
    st.caption(plain(summary.note))
    if not len(tables.runs):
        return

    measure = MEASURES[view.measure or next(iter(tables.measures or MEASURES.values())).name]
    by = view.by or design.group_by
    groups = tables.by_group([measure], by, MOST_GROUPS)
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
        ways = {name: f"By {title.lower()}" for name, title in GROUPINGS.items()}
        segments("Rows", "by", ways, by, lambda by: workspace.change_view(by=by))
        st.space("stretch")
        is_whole = len(groups.rows) <= MOST_GROUPS
        _show_exports("groups", groups if is_whole else lambda: tables.by_group([measure], by))
    st.caption(measure.explanation)
    st.html(study_table_html(groups, names))


def _show_curves(workspace: Workspace, tables: Tables) -> None:
    view, is_profile = workspace.view, workspace.view.chart == "profile"
    efforts = {name: each.title for name, each in EFFORTS.items() if is_profile or each.goal}
    usual = usual_effort(tables, efforts)
    effort = EFFORTS[view.effort if view.effort in efforts else usual]
    curves = (performance_profile if is_profile else solved_over_time)(tables, effort)
    with row("groups"):
        select(
            "Effort",
            "effort",
            efforts,
            effort.name,
            lambda e: workspace.change_view(effort=e),
            width=230,
        )
        st.caption(
            "Higher is better. At the left edge: how often it is the best. At the right: how often "
            "it gets there at all."
            if is_profile
            else "Higher and further left is better."
        )
        _show_exports(view.chart, curves)
    why_empty = "No run has got there." if len(tables.runs) else "No runs to compare yet."
    painter = Painter("study", HEIGHT, lambda: view, lambda change: None)
    painter.picture(Picture(f"study-{view.chart}", curves.caption, study_curves(curves, why_empty)))


def _show_exports(name: str, what: Table | Curves | Callable[[], Table]) -> None:
    def made() -> Table | Curves:
        return what() if callable(what) else what

    def latex() -> str:
        return latex_table(it) if isinstance(it := made(), Table) else latex_curves(it)

    download("CSV", f"{name}.csv", lambda: as_csv(made().flat), key=f"{name}-csv")
    download("LaTeX", f"{name}.tex", latex, key=f"{name}-latex")

"""The Lessons page: where do I start? A step's text stands beside its scene, or above it."""

from collections.abc import Callable
from dataclasses import replace
from importlib.resources import files

import streamlit as st

from engine.errors import InputError
from explorer.figures.markdown import escape_markdown
from explorer.lessons.lesson import Lesson, Step
from explorer.lessons.prepared_step import PreparedStep, StepText
from explorer.scenes.scene import Button, Change, Control
from explorer.state.runs import Runs
from explorer.state.view import View
from explorer.state.workspace import Workspace
from explorer.widgets.lesson_bar import available_lessons, current_lesson, show_lesson_bar
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace, data_folder
from explorer.widgets.scene import SceneRenderer, show_formula
from explorer.widgets.scene_page import row, scene_height

INEQUALITY_HEIGHT = 80
_SCROLL = files("explorer.widgets").joinpath("lesson_scroll.js").read_text(encoding="utf-8")


def lessons_page() -> None:
    """Draw the current step of the lesson, or switch to the page that the visitor left it for."""
    workspace = current_workspace()
    if destination := st.session_state.pop("go to", None):
        st.switch_page(st.session_state["pages"][destination])
    show_live(workspace, "lessons", _draw)


def _draw(workspace: Workspace, _: Runs) -> None:
    name, lesson = current_lesson(workspace)
    with st.container(gap="xsmall", key="lesson"):
        with row("tabs"):
            show_lesson_bar(workspace, name, lesson)
        try:
            _show_step(workspace, name, lesson)
        except InputError as error:  # A file that the lesson links to may have gone.
            st.error(escape_markdown(str(error)))


def _show_step(workspace: Workspace, name: str, lesson: Lesson) -> None:
    step = lesson.steps[workspace.view.part]
    views = available_lessons().views
    revealed = workspace.view.reveal and bool(step.answer)
    prepared = PreparedStep(lesson, workspace.job_client, data_folder())
    link = prepared.link(step, revealed=revealed)
    view_key = (name, step.link, step.reveal if revealed else "")

    def view() -> View:
        return views.get(view_key, link.view)

    def apply(change: Change) -> None:
        views[view_key] = replace(view(), **change.view)

    def leave() -> None:
        workspace.follow_link(replace(link, view=view()))
        st.session_state["go to"] = step.page
        st.rerun()

    scene = prepared.scene(step, revealed=revealed, view=view())
    step_text = prepared.script(step, revealed=revealed)
    with st.container(key="lesson-words", gap="xsmall"):
        _show_text(workspace, step, step_text, leave)
    height = scene_height(scene, INEQUALITY_HEIGHT if step.inequality else 0)
    renderer = SceneRenderer(
        link.choices.instance.name, height, view, apply, view().streets, is_in_lesson=True
    )
    with st.container(gap="xsmall", key="lesson-scene"):
        _show_inequality(step, "inequality")
        with row("controls"):
            renderer.controls([item for item in scene.controls if _changes_only_view(item)])
        renderer.scene(scene, (50, 50))
    place = {"step": f"{name} {workspace.view.part}", "revealed": revealed}
    st.components.v2.component("lesson_scroll", js=_SCROLL)(key="lesson-scroll", data=place)


def _show_inequality(step: Step, key: str) -> None:
    with st.container(key=key):
        if step.inequality:
            show_formula(step.inequality)


def _show_text(
    workspace: Workspace, step: Step, step_text: StepText, leave: Callable[[], None]
) -> None:
    st.header(escape_markdown(step.title), anchor=False)
    st.markdown(step_text.text)
    # A phone shows this copy, since the question is about it and the scene comes later.
    _show_inequality(step, "inequality-in-text")
    for warning in step_text.failed_claims:
        st.warning(escape_markdown(warning), icon=":material/warning:")
    if step.question:
        st.info(step_text.question)
    with st.container(key="answer"):
        if step_text.answer:
            st.success(step_text.answer)
    with row("lesson-buttons"):
        if step.question:
            st.button(
                "Hide the answer" if step_text.answer else "Show the answer",
                key="reveal",
                on_click=workspace.change_view,
                kwargs={"reveal": not step_text.answer},
            )
        help_text = (
            f"Go to the {step.page.capitalize()} page, with this instance and these settings."
        )
        st.button("Explore it yourself", key="leave", help=help_text, on_click=leave)


def _changes_only_view(control: Control) -> bool:
    """Return whether a control changes only the view, and so cannot alter the lesson's settings.

    A lesson has no tabs by which to come back, so a button that opens another tab is left out too.
    """
    if isinstance(control, Button):
        change = control.change or Change()
        return change.is_of_view and "tab" not in change.view
    return control.change(control.value).is_of_view

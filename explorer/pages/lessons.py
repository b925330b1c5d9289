"""The Lessons page: where do I start? A step's words take the place of the sidebar's settings."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from engine.errors import InputError
from explorer.figures.markdown import plain
from explorer.lessons.lesson import Lesson, Step
from explorer.lessons.staging import Script, Stage
from explorer.scenes.scene import Button, Change, Control
from explorer.state.runs import Runs
from explorer.state.view import View
from explorer.state.workspace import Workspace
from explorer.widgets.lesson_bar import current_lesson, current_shelf, show_lesson_bar
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace, data_folder
from explorer.widgets.scene import Painter
from explorer.widgets.scene_page import row, scene_height


def lessons_page() -> None:
    workspace = current_workspace()
    if destination := st.session_state.pop("go to", None):
        st.switch_page(st.session_state["pages"][destination])
    show_live(workspace, "lessons", _draw)


def _draw(workspace: Workspace, _: Runs) -> None:
    name, lesson = current_lesson(workspace)
    with st.container(gap="xsmall"):
        with row("tabs"):
            show_lesson_bar(workspace, name, lesson)
        try:
            _show_step(workspace, name, lesson)
        except InputError as error:  # A file that the lesson links to may have gone.
            st.error(plain(str(error)))


def _show_step(workspace: Workspace, name: str, lesson: Lesson) -> None:
    step, views = lesson.steps[workspace.view.part], current_shelf().views
    revealed = workspace.view.reveal and bool(step.answer)
    stage = Stage(lesson, workspace.desk, data_folder())
    link, place = stage.link(step, revealed=revealed), (name, step.link, step.reveal * revealed)

    def view() -> View:
        return views.get(place, link.view)

    def apply(change: Change) -> None:
        views[place] = replace(view(), **change.view)

    def leave() -> None:
        workspace.follow(replace(link, view=view()))
        st.session_state["go to"] = step.page
        st.rerun()

    scene = stage.scene(step, revealed=revealed, view=view())
    script = stage.script(step, revealed=revealed)
    with st.sidebar, st.container(key="lesson-words"):
        _show_words(workspace, step, script, leave)
    painter = Painter(link.choices.instance.name, scene_height(scene), view, apply, view().streets)
    with row("controls"):
        painter.controls([item for item in scene.controls if _stays_in_view(item)])
    painter.scene(scene)


def _show_words(
    workspace: Workspace, step: Step, script: Script, leave: Callable[[], None]
) -> None:
    st.header(plain(step.title), anchor=False)
    st.markdown(script.text)
    for doubt in script.doubts:
        st.warning(plain(doubt), icon=":material/warning:")
    if step.question:
        st.info(script.question)
    if script.answer:
        st.success(script.answer)
    with row("lesson-buttons"):
        if step.question:
            st.button(
                "Hide the answer" if script.answer else "Show the answer",
                key="reveal",
                on_click=workspace.change_view,
                kwargs={"reveal": not script.answer},
            )
        about = f"Go to the {step.page.capitalize()} page, with this instance and these settings."
        st.button("Explore it yourself", key="leave", help=about, on_click=leave)


def _stays_in_view(control: Control) -> bool:
    if isinstance(control, Button):
        return control.change is None or control.change.is_of_view
    return control.change(control.value).is_of_view

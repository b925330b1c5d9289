"""The Lessons page: where do I start?"""

from dataclasses import replace

import streamlit as st

from engine.errors import InputError
from explorer.figures.markdown import plain
from explorer.lessons.lesson import Lesson
from explorer.lessons.staging import Stage
from explorer.scenes.scene import Button, Change, Control, Scene
from explorer.state.runs import Runs
from explorer.state.view import View
from explorer.state.workspace import Workspace
from explorer.widgets.lesson_panel import current_shelf, show_lesson_panel
from explorer.widgets.live import show_live
from explorer.widgets.resources import current_workspace, data_folder
from explorer.widgets.scene import Painter
from explorer.widgets.scene_page import row

HEIGHT = "max(380px, 100vh - 330px)"


def lessons_page() -> None:
    workspace = current_workspace()
    name, lesson = show_lesson_panel(workspace)
    if destination := st.session_state.pop("go to", None):
        st.switch_page(st.session_state["pages"][destination])

    def draw(workspace: Workspace, _: Runs) -> None:
        try:
            _draw(workspace, name, lesson)
        except InputError as error:  # A file that the lesson links to may have gone.
            st.error(plain(str(error)))

    show_live(workspace, "lessons", draw)


def _draw(workspace: Workspace, name: str, lesson: Lesson) -> None:
    part = min(workspace.view.part, len(lesson.steps) - 1)
    step, shelf = lesson.steps[part], current_shelf()
    revealed = workspace.view.reveal and bool(step.answer)
    stage, place = (
        Stage(lesson, workspace.desk, data_folder()),
        (name, part, revealed and bool(step.reveal)),
    )
    link = stage.link(step, revealed=revealed)

    def view() -> View:
        return shelf.views.get(place, link.view)

    def apply(change: Change) -> None:
        shelf.views[place] = replace(view(), **change.view)

    def leave() -> None:
        workspace.follow(replace(link, view=view()))
        st.session_state["go to"] = step.page
        st.rerun()

    scene, script = (
        stage.scene(step, revealed=revealed, view=view()),
        stage.script(step, revealed=revealed),
    )
    painter = Painter(link.choices.instance.name, HEIGHT, view, apply)
    with row("lesson-bar"):
        st.header(plain(step.title), anchor=False)
        _show_turning(workspace, part, len(lesson.steps))
    words, picture = (
        (st.container(), st.container()) if scene.above else st.columns([41, 59], gap="medium")
    )
    with words, st.container(key="lesson-words"):
        st.markdown(script.text)
        for doubt in script.doubts:
            st.warning(plain(doubt), icon=":material/warning:")
        if step.question:
            st.info(script.question)
        if revealed:
            st.success(script.answer)
        with row("lesson-buttons"):
            if step.question:
                st.button(
                    "Hide the answer" if revealed else "Show the answer",
                    key="reveal",
                    on_click=workspace.change_view,
                    kwargs={"reveal": not revealed},
                )
            st.button(
                f"Open on the {step.page.capitalize()} page",
                key="leave",
                type="tertiary",
                icon=":material/open_in_new:",
                on_click=leave,
            )
    with picture, st.container(gap="xsmall"):
        _show_scene(scene, painter)


def _show_turning(workspace: Workspace, part: int, count: int) -> None:
    for label, target in (("Previous step", part - 1), ("Next step", part + 1)):
        st.button(
            label,
            type="primary" if target > part else "secondary",
            disabled=not 0 <= target < count,
            on_click=workspace.change_view,
            kwargs={"part": target, "reveal": False},
        )


def _show_scene(scene: Scene, painter: Painter) -> None:
    """In one column, unless it is a comparison, which has the whole width."""
    with row("controls"):
        painter.controls([item for item in scene.controls if _stays_in_view(item)])
    if scene.above:
        return painter.scene(replace(scene, below=()), (50, 50))
    painter.picture(scene.picture)
    painter.beside(scene.beside)
    painter.tables(scene.below)


def _stays_in_view(control: Control) -> bool:
    if isinstance(control, Button):
        return control.change is None or control.change.is_of_view
    return control.change(control.value).is_of_view

"""The sidebar of the Lessons page. A lesson has its own instances and settings."""

import streamlit as st

from engine.errors import InputError
from explorer.figures.markdown import plain
from explorer.handouts.contents import lesson_handout
from explorer.lessons.catalogue import BUILT_IN
from explorer.lessons.lesson import LARGEST_LESSON, Lesson
from explorer.lessons.shelf import Shelf
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import download, upload
from explorer.widgets.resources import data_folder

HANDOUT_SECONDS = 180


def current_shelf() -> Shelf:
    shelf: Shelf = st.session_state.setdefault("shelf", Shelf())
    return shelf


def show_lesson_panel(workspace: Workspace) -> tuple[str, Lesson]:
    """Returns the lesson that is open, with its name."""
    shelf, folder = current_shelf(), data_folder()
    name = workspace.view.lesson or next(iter(BUILT_IN))
    try:
        lesson = shelf.lesson(name, folder)
    except InputError as error:
        name, why = next(iter(BUILT_IN)), f"{error} The first lesson is shown instead."
        lesson = shelf.lesson(name, folder)
        workspace.change_view(part=0, reveal=False)
        workspace.refuse(why)
    workspace.view.lesson = name

    def turn_to(name: str) -> None:
        workspace.change_view(lesson=name, part=0, reveal=False)

    def take(name: str, content: bytes) -> None:
        try:
            shelf.add(name, content, folder)
        except InputError as error:
            return workspace.refuse(str(error))
        turn_to(name)

    def handout() -> str:
        desk = workspace.new_desk()
        with desk.drawing(HANDOUT_SECONDS):
            return lesson_handout(lesson, desk, folder)

    stem = name.rpartition("/")[2].removesuffix(".toml")
    steps = {k: f"{k + 1}\\. {plain(step.title)}" for k, step in enumerate(lesson.steps)}
    with st.sidebar, st.container(key="lesson-panel"):
        controls.select("Lesson", "lesson", shelf.titles(folder), name, turn_to)
        st.markdown(plain(lesson.summary))
        part = min(workspace.view.part, len(steps) - 1)
        controls.radio(
            "Steps", "part", steps, part, lambda k: workspace.change_view(part=k, reveal=False)
        )
        with st.container(horizontal=True, gap="xsmall"):
            download("Handout", f"{stem}.html", handout, help="One HTML file that works offline.")
            download(
                "Lesson file",
                f"{stem}.toml",
                lambda: shelf.content(name, folder),
                help="To copy and edit.",
            )
        about = "A lesson file, such as an edited copy of this one."
        upload("Your own lesson", "lesson-upload", take, LARGEST_LESSON, about)
    return name, lesson

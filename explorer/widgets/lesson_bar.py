"""Choosing a lesson and a step of it, and the lesson's files."""

import streamlit as st

from engine.errors import InputError
from engine.formats.sizes import LARGEST_TOML
from explorer.figures.markdown import plain
from explorer.handouts.errands import lesson_errand
from explorer.lessons.catalogue import BUILT_IN
from explorer.lessons.lesson import Lesson
from explorer.lessons.shelf import Shelf
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import download, upload
from explorer.widgets.resources import data_folder


def current_shelf() -> Shelf:
    shelf: Shelf = st.session_state.setdefault("shelf", Shelf())
    return shelf


def current_lesson(workspace: Workspace) -> tuple[str, Lesson]:
    """With its name. The view is put right if it names no lesson, or no step of it."""
    shelf, first = current_shelf(), next(iter(BUILT_IN))
    name = workspace.view.lesson or first
    try:
        lesson = shelf.lesson(name, data_folder())
    except InputError as error:
        workspace.change_view(lesson=first, part=0, reveal=False)
        workspace.refuse(f"{error} The first lesson is shown instead.")
        st.rerun()
    workspace.view.lesson = name
    workspace.view.part = min(workspace.view.part, len(lesson.steps) - 1)
    return name, lesson


def show_lesson_bar(workspace: Workspace, name: str, lesson: Lesson) -> None:
    titles, part = current_shelf().titles(data_folder()), workspace.view.part
    count, bare = len(lesson.steps), {"label_visibility": "collapsed"}

    def turn_to(name: str, part: int = 0) -> None:
        workspace.change_view(lesson=name, part=part, reveal=False)

    controls.select("Lesson", "lesson", titles, name, turn_to, width=300, **bare)
    steps = {k: f"Step {k + 1} of {count}" for k in range(count)}
    controls.select("Step", "part", steps, part, lambda k: turn_to(name, k), width=135, **bare)
    st.button("Previous", disabled=part == 0, on_click=turn_to, args=(name, part - 1))
    if part + 1 < count:
        st.button("Continue", key="on", type="primary", on_click=turn_to, args=(name, part + 1))
    else:
        later = list(titles)[list(titles).index(name) + 1 :]
        st.button("Next lesson", key="on", disabled=not later, on_click=turn_to, args=later[:1])
    st.space("stretch")
    with st.popover("Files", key="lesson-files"):
        _show_files(workspace, name, lesson)


def _show_files(workspace: Workspace, name: str, lesson: Lesson) -> None:
    shelf, folder = current_shelf(), data_folder()

    def take(name: str, content: bytes) -> None:
        try:
            shelf.add(name, content, folder)
        except InputError as error:
            return workspace.refuse(str(error))
        workspace.change_view(lesson=name, part=0, reveal=False)

    def handout() -> str:
        is_built_in = name in BUILT_IN and name not in shelf.uploads
        return str(workspace.errand(lesson_errand(lesson, folder.root, is_built_in=is_built_in)))

    stem = name.rpartition("/")[2].removesuffix(".toml")
    st.markdown(plain(lesson.summary))
    with st.container(horizontal=True, gap="xsmall"):
        download("Handout", f"{stem}.html", handout, help="One HTML file that works offline.")
        download("Lesson file", f"{stem}.toml", lambda: shelf.content(name, folder))
    about = "A lesson file, such as an edited copy of this one."
    upload("Your own lesson", "lesson-upload", take, LARGEST_TOML, about)

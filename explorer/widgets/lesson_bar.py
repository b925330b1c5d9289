"""The bar above a lesson, which chooses the lesson and its step, and offers its files."""

from functools import partial

import streamlit as st

from engine.errors import InputError
from engine.formats.sizes import MAX_TOML_BYTES
from explorer.figures.markdown import escape_markdown
from explorer.handouts.handout_jobs import lesson_handout_job
from explorer.lessons.available_lessons import AvailableLessons
from explorer.lessons.catalogue import BUILT_IN
from explorer.lessons.lesson import Lesson
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.downloads import download, upload
from explorer.widgets.lesson_order import Place, place_after, place_before
from explorer.widgets.resources import data_folder


def available_lessons() -> AvailableLessons:
    """Return the lessons of this browser tab, including those that it has uploaded."""
    lessons: AvailableLessons = st.session_state.setdefault("available lessons", AvailableLessons())
    return lessons


def current_lesson(workspace: Workspace) -> tuple[str, Lesson]:
    """Return the name of the current lesson, and the lesson.

    If the view names a lesson or a step that does not exist, the view is corrected.
    """
    lessons = available_lessons()
    first = next(iter(BUILT_IN))
    name = workspace.view.lesson or first
    try:
        lesson = lessons.lesson(name, data_folder())
    except InputError as error:
        workspace.change_view(lesson=first, part=0, reveal=False)
        workspace.refuse(f"{error} The first lesson is shown instead.")
        st.rerun()
    workspace.view.lesson = name
    workspace.view.part = min(workspace.view.part, len(lesson.steps) - 1)
    return name, lesson


def show_lesson_bar(workspace: Workspace, name: str, lesson: Lesson) -> None:
    """Draw the lists of lessons and steps, the navigation buttons and the Files menu."""
    titles = available_lessons().titles(data_folder())
    part = workspace.view.part
    count = len(lesson.steps)
    no_label = {"label_visibility": "collapsed"}

    def go_to(name: str, part: int = 0) -> None:
        workspace.change_view(lesson=name, part=part, reveal=False)

    controls.select("Lesson", "lesson", titles, name, go_to, width=300, **no_label)
    steps = {k: f"Step {k + 1} of {count}" for k in range(count)}
    controls.select("Step", "part", steps, part, lambda k: go_to(name, k), width=135, **no_label)
    with st.container(horizontal=True, gap="xsmall", width="content", key="turn"):
        _show_back_and_next(workspace, Place(name, part, workspace.view.reveal), lesson, [*titles])
    st.space("stretch")
    with st.popover("Files", key="lesson-files"):
        _show_files(workspace, name, lesson)


def _show_back_and_next(
    workspace: Workspace, here: Place, lesson: Lesson, names: list[str]
) -> None:
    """Draw the two buttons that lead through all the lessons. page.js gives them their keys."""

    def go_to(place: Place | None) -> None:
        if place is not None:
            workspace.change_view(**place._asdict())

    def go_back() -> None:
        read = partial(available_lessons().lesson, folder=data_folder())
        try:
            go_to(place_before(here, read, names))
        except InputError as error:  # The lesson before this one is a damaged file.
            workspace.refuse(str(error))

    after = place_after(here, lesson, names)
    if after is None or after.lesson != here.lesson:
        label = "Next lesson"
    else:
        label = "Next: the answer" if after.reveal else "Next step"
    st.button("Back", key="back", disabled=here == Place(names[0]), on_click=go_back)
    st.button(
        label,
        key="on",
        type="primary",
        width=150,
        disabled=after is None,
        on_click=go_to,
        args=(after,),
    )


def _show_files(workspace: Workspace, name: str, lesson: Lesson) -> None:
    lessons = available_lessons()
    folder = data_folder()

    def on_upload(name: str, content: bytes) -> None:
        try:
            lessons.add(name, content, folder)
        except InputError as error:
            workspace.refuse(str(error))
            return
        workspace.change_view(lesson=name, part=0, reveal=False)

    def handout() -> str:
        is_built_in = name in BUILT_IN and name not in lessons.uploads
        return str(
            workspace.run_and_wait(lesson_handout_job(lesson, folder.root, is_built_in=is_built_in))
        )

    stem = name.rpartition("/")[2].removesuffix(".toml")
    st.markdown(escape_markdown(lesson.summary))
    with st.container(horizontal=True, gap="xsmall"):
        download("Handout", f"{stem}.html", handout, help="One HTML file that works offline.")
        download("Lesson file", f"{stem}.toml", lambda: lessons.content(name, folder))
    help_text = "A lesson file, such as an edited copy of this one."
    upload("Your own lesson", "lesson-upload", on_upload, MAX_TOML_BYTES, help_text)

"""Finds the built-in lessons, and reads lessons from files."""

from functools import cache
from pathlib import Path

from engine.formats.files import read_file
from engine.formats.sizes import MAX_TOML_BYTES
from explorer.lessons.lesson import Lesson, parse_lesson
from explorer.state.sources import DataFolder

BUILT_IN = {
    path.stem.partition("-")[2]: path
    for path in sorted(Path(__file__).with_name("library").glob("*.toml"))
}
"""The file of each lesson, by the name that links use. A file's number only sets the order."""


def read_lesson(path: Path, folder: DataFolder) -> Lesson:
    """Read a lesson, and check its links against the files in `folder`."""
    return parse_lesson(read_file(path, MAX_TOML_BYTES), path.name, folder)


@cache
def built_in_lesson(name: str) -> Lesson:
    """Return a built-in lesson.

    Its links are not checked here, because opening all of them would slow down the page. The tests
    check them.
    """
    return parse_lesson(BUILT_IN[name].read_bytes(), BUILT_IN[name].name, None)

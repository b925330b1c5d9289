"""The lessons that come with the explorer, and those in the data folder."""

from functools import cache
from pathlib import Path

from engine.formats.files import read_file
from engine.formats.sizes import LARGEST_TOML
from explorer.lessons.lesson import Lesson, parse_lesson
from explorer.state.sources import DataFolder

BUILT_IN = {
    path.stem.partition("-")[2]: path
    for path in sorted(Path(__file__).with_name("library").glob("*.toml"))
}
"""By the name that links use. The number in front of it only sets the order."""


def read_lesson(path: Path, folder: DataFolder) -> Lesson:
    return parse_lesson(read_file(path, LARGEST_TOML), path.name, folder)


@cache
def built_in_lesson(name: str) -> Lesson:
    """Opening every link of every lesson would slow the page down, so the tests do that."""
    return parse_lesson(BUILT_IN[name].read_bytes(), BUILT_IN[name].name, None)

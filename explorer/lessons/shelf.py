"""The lessons that one visitor can open, and where they have got to."""

from dataclasses import dataclass, field

from engine.errors import InputError
from engine.formats.files import read_file
from engine.formats.sizes import LARGEST_TOML
from explorer.lessons.catalogue import BUILT_IN, built_in_lesson
from explorer.lessons.lesson import Lesson, parse_lesson
from explorer.state.sources import DataFolder
from explorer.state.spelling import short
from explorer.state.view import View

KEPT_UPLOADS = 5


@dataclass
class Shelf:
    uploads: dict[str, bytes] = field(default_factory=dict)
    views: dict[tuple[str, str, str], View] = field(default_factory=dict)
    """By lesson, link and what is revealed: the view, if the reader has changed it."""

    def titles(self, folder: DataFolder) -> dict[str, str]:
        titles = {name: f"{k}. {built_in_lesson(name).title}" for k, name in enumerate(BUILT_IN, 1)}
        titles |= {name: name for name in folder.lessons}
        return titles | {name: f"{name} (uploaded)" for name in self.uploads}

    def content(self, name: str, folder: DataFolder) -> bytes:
        if name in self.uploads:
            return self.uploads[name]
        if name not in BUILT_IN and name not in folder.lessons:
            raise InputError(f"There is no lesson called {short(name)!r}.")
        return read_file(BUILT_IN.get(name) or folder.path(name), LARGEST_TOML)

    def lesson(self, name: str, folder: DataFolder) -> Lesson:
        """A file of the folder is read each time, so that a change to it shows at once."""
        if name in BUILT_IN and name not in self.uploads:
            return built_in_lesson(name)
        return parse_lesson(self.content(name, folder), name, folder)

    def add(self, name: str, content: bytes, folder: DataFolder) -> None:
        parse_lesson(content, name, folder)
        others = [item for item in self.uploads.items() if item[0] != name]
        self.uploads, self.views = dict([*others, (name, content)][-KEPT_UPLOADS:]), {}

"""The lessons that one visitor can open, and the views that they have changed in them."""

from dataclasses import dataclass, field

from engine.errors import InputError
from engine.formats.files import read_file
from engine.formats.sizes import MAX_TOML_BYTES
from explorer.lessons.catalogue import BUILT_IN, built_in_lesson
from explorer.lessons.lesson import Lesson, parse_lesson
from explorer.state.link_values import short
from explorer.state.sources import DataFolder
from explorer.state.view import View

MAX_UPLOADS = 5


@dataclass
class AvailableLessons:
    """One visitor's lessons: the built-in ones, those in the data folder, and their uploads."""

    uploads: dict[str, bytes] = field(default_factory=dict)
    views: dict[tuple[str, str, str], View] = field(default_factory=dict)
    """The views that the visitor has changed, by lesson, link and revealed parameters."""

    def titles(self, folder: DataFolder) -> dict[str, str]:
        """Return the title to list for each lesson, by the lesson's name."""
        titles = {name: f"{k}. {built_in_lesson(name).title}" for k, name in enumerate(BUILT_IN, 1)}
        titles |= {name: name for name in folder.lessons}
        return titles | {name: f"{name} (uploaded)" for name in self.uploads}

    def content(self, name: str, folder: DataFolder) -> bytes:
        """Return the bytes of a lesson's file. Raise InputError if there is no such lesson."""
        if name in self.uploads:
            return self.uploads[name]
        if name not in BUILT_IN and name not in folder.lessons:
            raise InputError(f"There is no lesson called {short(name)!r}.")
        return read_file(BUILT_IN.get(name) or folder.path(name), MAX_TOML_BYTES)

    def lesson(self, name: str, folder: DataFolder) -> Lesson:
        """Return a lesson. A file in the data folder is read each time, so edits show at once."""
        if name in BUILT_IN and name not in self.uploads:
            return built_in_lesson(name)
        return parse_lesson(self.content(name, folder), name, folder)

    def add(self, name: str, content: bytes, folder: DataFolder) -> None:
        """Check and store an uploaded lesson, and reset the changed views.

        Only the latest `MAX_UPLOADS` uploads are kept.
        """
        parse_lesson(content, name, folder)
        others = [item for item in self.uploads.items() if item[0] != name]
        self.uploads = dict([*others, (name, content)][-MAX_UPLOADS:])
        self.views = {}

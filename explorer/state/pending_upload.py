"""A file that is not in use yet, because its visitor is still choosing how it is read."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from engine.errors import InputError
from engine.formats.instance_format import LineFormat
from engine.formats.parts import SeveralPartsError
from engine.formats.read_options import ReadOptions
from engine.formats.rows import format_number
from engine.formats.tables.column_roles import IGNORE
from engine.formats.tables.table_error import NO_PREVIEW, TablePreview
from explorer.jobs.limits import VisitorLimits
from explorer.state.control_names import naming_controls, options_named
from explorer.state.reading import RawFile, Reading, UnclearFileError
from explorer.state.sources import Source, open_reading, require_within_limits, sheets_of


@dataclass(frozen=True)
class PendingUpload:
    """The choices so far, and their result: either a `source` or a `refusal`.

    Each change reads the file again, and returns a new object.
    """

    reading: Reading
    limits: VisitorLimits
    source: Source | None = None
    refusal: str = ""
    preview: TablePreview = NO_PREVIEW
    depot_text: str = ""
    """The depot as it was typed, which need not be valid."""
    sheets: tuple[str, ...] = ()
    """The sheets to choose from, once the reader has asked for one."""

    @classmethod
    def refused(cls, error: UnclearFileError, limits: VisitorLimits) -> "PendingUpload":
        """Start from a file that could not be read."""
        start = cls(error.reading, limits, depot_text=_depot_text(error.reading))
        return start._with_refusal(error)

    @classmethod
    def reopened(cls, source: Source, limits: VisitorLimits) -> "PendingUpload":
        """Start from a file that was read, with the options that it was read with."""
        assert source.reading is not None
        preview = source.file.preview or NO_PREVIEW
        return cls(source.reading, limits, source, "", preview, _depot_text(source.reading))

    @property
    def roles(self) -> dict[str, str | None]:
        """The role of each column by its title: the chosen one, or else the reader's guess."""
        chosen = {title: role for role, title in self.reading.options.column}
        guesses = zip(self.preview.titles, self.preview.roles, strict=True)
        return {title: chosen.get(title, guess) for title, guess in guesses}

    @property
    def takes_rounding(self) -> bool:
        """Whether a rounding has been chosen, or the file may be one that takes it."""
        if self.reading.options.rounding:
            return True
        if self.source:
            return isinstance(self.source.file.format, LineFormat) and not self.reading.matrix
        return not (self.preview.titles or self.reading.matrix)

    def with_role(self, title: str, role: str) -> "PendingUpload":
        """Give a column a role. Any other column that was given this role loses it."""
        kept = [
            (other_role, other_title)
            for other_role, other_title in self.reading.options.column
            if other_title != title and (other_role != role or role == IGNORE)
        ]
        return self.with_options(column=(*kept, (role, title)))

    def with_depot(self, text: str) -> "PendingUpload":
        """Set the depot from a text such as "48.2, 16.37". An empty text removes it."""
        return replace(self, depot_text=text)._read()

    def with_encoding(self, encoding: str | None) -> "PendingUpload":
        """Change the encoding. Columns keep their roles, even if their titles change with it."""
        changed = self.with_options(encoding=encoding)
        titles = dict(zip(self.preview.titles, changed.preview.titles, strict=False))
        chosen = self.reading.options.column
        renamed = tuple((role, titles.get(title, title)) for role, title in chosen)
        return changed if renamed == chosen else changed.with_options(column=renamed)

    def with_matrix(self, matrix: RawFile | None) -> "PendingUpload":
        """Add, replace or remove the table of travel times."""
        return replace(self, reading=replace(self.reading, matrix=matrix))._read()

    def with_options(self, **changes: Any) -> "PendingUpload":
        """Change fields of the `ReadOptions`."""
        return self._changed(**changes)._read()

    def _changed(self, **changes: Any) -> "PendingUpload":
        options = replace(self.reading.options, **changes)
        return replace(self, reading=replace(self.reading, options=options))

    def _read(self) -> "PendingUpload":
        pending = self
        try:
            depot = ReadOptions.of({"depot": self.depot_text.strip() or None}).depot
            pending = self._changed(depot=depot)
            source = require_within_limits(open_reading(pending.reading), self.limits)
        except InputError as error:
            return pending._with_refusal(error)
        return replace(
            pending, source=source, refusal="", preview=source.file.preview or NO_PREVIEW
        )

    def _with_refusal(self, error: InputError) -> "PendingUpload":
        """Keep the last preview if the error has none, so that no control disappears."""
        preview = error.preview if isinstance(error, UnclearFileError) else NO_PREVIEW
        sheets = self.sheets
        if isinstance(error, SeveralPartsError):
            sheets = error.parts
        elif not sheets and "part" in options_named(str(error)):
            with suppress(InputError):  # The workbook may be inside an archive.
                sheets = sheets_of(self.reading.file)
        return replace(
            self,
            source=None,
            refusal=naming_controls(str(error)),
            preview=preview if preview.titles else self.preview,
            sheets=sheets,
        )


def _depot_text(reading: Reading) -> str:
    return ", ".join(map(format_number, reading.options.depot or ()))

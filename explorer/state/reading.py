"""The bytes and the options from which an instance is read, kept so that it can be read again."""

from dataclasses import dataclass, field

from engine.errors import InputError
from engine.formats.read_options import ReadOptions
from engine.formats.tables.table_error import NO_PREVIEW, TableError


@dataclass(frozen=True)
class RawFile:
    """The name and the content of a file."""

    name: str
    content: bytes = field(repr=False)


@dataclass(frozen=True)
class Reading:
    """A file, and everything else that decides which instance is read from it."""

    argument: str
    """The FILE argument with which `mpdptw solve` finds the file."""
    file: RawFile
    options: ReadOptions = field(default_factory=ReadOptions)
    matrix: RawFile | None = None
    """A separate table of travel times."""

    @property
    def name(self) -> str:
        """The name of the instance in the list of uploads."""
        part = "" if self.options.part is None else f"/{self.options.part}"
        matrix = f" + {self.matrix.name}" if self.matrix else ""
        return self.argument + part + matrix

    @property
    def flags(self) -> tuple[str, ...]:
        """The other arguments with which the command reads the same instance."""
        return self.options.flags + (("--matrix", self.matrix.name) if self.matrix else ())

    @property
    def files(self) -> tuple[RawFile, ...]:
        """The file, and the matrix if there is one."""
        return (self.file, self.matrix) if self.matrix else (self.file,)


class UnclearFileError(InputError):
    """A file was refused, but other options may make it readable.

    Attributes:
        reading: What was tried.
        preview: The top of the table. It has no columns if the file is not a table.
    """

    def __init__(self, reading: Reading, error: InputError) -> None:
        super().__init__(str(error))
        self.reading = reading
        self.preview = error.preview if isinstance(error, TableError) else NO_PREVIEW

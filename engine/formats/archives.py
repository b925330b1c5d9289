"""Zip archives. Members are read into memory, one at a time, and never written to a disk."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePosixPath

from engine.errors import InputError
from engine.formats.sizes import MAX_FILE_BYTES, MAX_MEMBERS, MAX_UNPACKED_BYTES, require_bytes
from engine.formats.text import quoted

NOT_INSTANCES = frozenset(
    {".md", ".pdf", ".sol", ".lp", ".mps", ".log", ".png", ".jpg", ".py", ".html", ".docx"}
    | {".shx", ".dbf", ".prj", ".cpg", ".qmd", ".qix", ".sbn", ".sbx", ".xml"}
)
"""The suffixes of other files that are often stored beside instances."""


def is_zip(data: bytes) -> bool:
    """Return whether the data starts with the signature of a zip archive."""
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Archive:
    """A zip archive in memory. One with too many members or too much content is refused."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        # Counted before the directory is read, since reading it is what would take the time.
        if data.count(b"PK\x01\x02") > 20 * MAX_MEMBERS:
            raise self._too_many_members()
        with self._reporting_damage():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        members = self._zip.infolist()
        if len(members) > MAX_MEMBERS:
            raise self._too_many_members()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InputError(f"{name} would unpack to more than {MAX_UNPACKED_BYTES / 1e6:g} MB.")
        named = ((member.filename.replace("\\", "/"), member) for member in members)
        self._members = {path: member for path, member in named if _is_plain_file(path)}

    @property
    def paths(self) -> list[str]:
        """The sorted paths of the members, without folders and hidden files."""
        return sorted(self._members)

    @property
    def instances(self) -> list[str]:
        """The paths of the members that may be instances, judging by their names."""
        instances = []
        for path in self.paths:
            file = PurePosixPath(path.lower())
            is_documentation = file.stem in ("readme", "license", "licence")
            if file.suffix not in NOT_INSTANCES and not is_documentation:
                instances.append(path)
        return instances

    def read(self, path: str) -> bytes:
        """Return the unpacked content of the member at `path`."""
        member = self._members[path]
        require_bytes(member.file_size, MAX_FILE_BYTES, f"{self.name}: {quoted(path)}, unpacked,")
        if member.flag_bits & 1:
            raise InputError(f"{self.name} needs a password. Unpack it first.")
        # Only these two methods unpack in pieces, so that reading can stop at the stated size.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{self.name} is compressed in an unusual way. Unpack it first.")
        with self._reporting_damage(), self._zip.open(member) as file:
            return file.read(member.file_size + 1)

    def _too_many_members(self) -> InputError:
        return InputError(f"{self.name} holds more than {MAX_MEMBERS:,} files.")

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        """Turn the errors that a damaged archive causes into an InputError."""
        zip_errors = zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError
        try:
            yield
        except (*zip_errors, ValueError, NotImplementedError):
            raise InputError(
                f"{self.name} is a zip archive or a workbook, but damaged or truncated."
            ) from None


def pack(members: Mapping[str, bytes]) -> bytes:
    """Return a zip archive of the members, which are given as content by path."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in members.items():
            archive.writestr(path, content)
    return packed.getvalue()


def is_hidden(name: str) -> bool:
    """Return whether a file or folder of this name was left by a system or an editor."""
    of_windows = ("desktop.ini", "thumbs.db")
    return name.startswith((".", "~$", "__MACOSX")) or name.lower() in of_windows


def _is_plain_file(path: str) -> bool:
    """Return whether a member is neither a folder nor a hidden file."""
    hidden = map(is_hidden, PurePosixPath(path).parts)
    return path.isprintable() and not path.endswith("/") and not any(hidden)

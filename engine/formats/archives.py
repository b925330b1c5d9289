"""Zip archives. Members are read into memory, one at a time, and never written to a disk."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePosixPath

from engine.errors import InputError
from engine.formats.sizes import LARGEST_FILE, LARGEST_UNPACKED, MOST_MEMBERS, require_bytes
from engine.formats.text import quoted

NOT_INSTANCES = frozenset(
    {".md", ".pdf", ".sol", ".lp", ".mps", ".log", ".png", ".jpg", ".py", ".html", ".docx"}
    | {".shx", ".dbf", ".prj", ".cpg", ".qmd", ".qix", ".sbn", ".sbx", ".xml"}
)
"""The endings of files that often lie beside instances."""


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Archive:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        # Counted before the directory is read, since reading it is what would take the time.
        if data.count(b"PK\x01\x02") > 20 * MOST_MEMBERS:
            raise self._too_many()
        with self._reading():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        members = self._zip.infolist()
        if len(members) > MOST_MEMBERS:
            raise self._too_many()
        if sum(member.file_size for member in members) > LARGEST_UNPACKED:
            raise InputError(f"{name} would unpack to more than {LARGEST_UNPACKED / 1e6:g} MB.")
        named = ((member.filename.replace("\\", "/"), member) for member in members)
        self._members = {path: member for path, member in named if _is_plain_file(path)}

    @property
    def paths(self) -> list[str]:
        return sorted(self._members)

    @property
    def instances(self) -> list[str]:
        """The members that may be instances, to judge by their names."""
        return [
            path
            for path in self.paths
            if (file := PurePosixPath(path.lower())).suffix not in NOT_INSTANCES
            and file.stem not in ("readme", "license", "licence")
        ]

    def read(self, path: str) -> bytes:
        member = self._members[path]
        require_bytes(member.file_size, LARGEST_FILE, f"{self.name}: {quoted(path)}, unpacked,")
        if member.flag_bits & 1:
            raise InputError(f"{self.name} needs a password. Unpack it first.")
        # Only these two unpack piece by piece, and so cannot go past the size that they state.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{self.name} is compressed in an unusual way. Unpack it first.")
        with self._reading(), self._zip.open(member) as file:
            return file.read(member.file_size + 1)

    def _too_many(self) -> InputError:
        return InputError(f"{self.name} holds more than {MOST_MEMBERS:,} files.")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        damage = zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError
        try:
            yield
        except (*damage, ValueError, NotImplementedError):
            raise InputError(
                f"{self.name} is a zip archive or a workbook, but damaged or cut short."
            ) from None


def pack(members: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in members.items():
            archive.writestr(path, content)
    return packed.getvalue()


def _is_plain_file(path: str) -> bool:
    """Not a folder, nor one of the hidden files that systems and editors leave."""
    hidden = (part.startswith((".", "~$", "__MACOSX")) for part in PurePosixPath(path).parts)
    return path.isprintable() and not path.endswith("/") and not any(hidden)

"""Reading and writing whole files. A failure is an InputError that gives the path and the cause."""

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from engine.errors import InputError, cause_of
from engine.runtime.operating_system import replace_file, require_replaceable

FilePath = str | os.PathLike[str]


def read_file(path: FilePath, limit: int) -> bytes:
    """Return the content of a file, which may have at most `limit` bytes."""
    try:
        _refuse_folder(Path(path))
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {cause_of(error)}.") from None
    if len(data) > limit:
        raise InputError(f"Cannot read {path}: it is larger than {limit / 1e6:g} MB.")
    return data


def write_atomically(path: FilePath, data: str | bytes) -> None:
    """Write a file so that `path` has either all of `data` or its old content.

    Text becomes UTF-8.
    """
    content = data.encode() if isinstance(data, str) else data
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(content)
        else:
            _replace(_target(path), content)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {cause_of(error)}.") from None


def require_writable(path: FilePath) -> None:
    """Raise the error that `write_atomically` would raise, without changing any file.

    This lets a command fail before it does its work.
    """
    try:
        if not _is_stream(Path(path)):
            temporary = _temporary_path(_target(path))
            temporary.touch(exist_ok=False)
            temporary.unlink()
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {cause_of(error)}.") from None


def _replace(target: Path, content: bytes) -> None:
    """Write the content to a temporary file, and then rename that over the target."""
    temporary = _temporary_path(target)
    try:
        with open(temporary, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # There may be no old file, or no permissions on this disk.
            shutil.copymode(target, temporary)
        replace_file(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)


def _target(path: FilePath) -> Path:
    """Return the file to replace. A symbolic link is followed, so that the link survives."""
    target = Path(os.path.realpath(path))
    _refuse_folder(target)
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, f"There is no folder {Path(path).parent}")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "The file is read-only")
    require_replaceable(target)
    return target


def _temporary_path(target: Path) -> Path:
    """Return a temporary path beside the target, since a rename is atomic only within one disk."""
    return target.with_name(f".mpdptw-{secrets.token_hex(6)}.tmp")


def _is_stream(path: Path) -> bool:
    """Return whether the path is a pipe or a device, which is written to and never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _refuse_folder(path: Path) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "It is a folder, not a file")

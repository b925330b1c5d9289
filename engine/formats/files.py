"""Reading and writing whole files. A failure is an InputError that gives the path and the cause."""

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from engine.errors import InputError, cause_of

FilePath = str | os.PathLike[str]


def read_file(path: FilePath, limit: int) -> bytes:
    """The content of a file of at most `limit` bytes."""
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
    """Leave either all of `data` at `path`, or whatever was there before. Text becomes UTF-8."""
    content = data.encode() if isinstance(data, str) else data
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(content)
        else:
            _replace(_target(path), content)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {cause_of(error)}.") from None


def require_writable(path: FilePath) -> None:
    """Fail as `write_atomically` would, but before the work is done, and changing nothing."""
    try:
        if not _is_stream(Path(path)):
            draft = _draft_beside(_target(path))
            draft.touch(exist_ok=False)
            draft.unlink()
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {cause_of(error)}.") from None


def _replace(target: Path, content: bytes) -> None:
    draft = _draft_beside(target)
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # There may be no old file, or no permissions on this disk.
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _target(path: FilePath) -> Path:
    """The file to replace: the one that a link points to, so that the link survives."""
    target = Path(os.path.realpath(path))
    _refuse_folder(target)
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, f"There is no folder {Path(path).parent}")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "The file is read-only")
    return target


def _draft_beside(target: Path) -> Path:
    """A rename is atomic only within one disk, so the draft shares the target's folder."""
    return target.with_name(f".mpdptw-{secrets.token_hex(6)}.tmp")


def _is_stream(path: Path) -> bool:
    """A pipe or a device is written to, never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _refuse_folder(path: Path) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "It is a folder, not a file")

"""Where the compiled kernels are stored, and when they expire.

Numba notices a change to a kernel's own file. It does not notice a change to another file, although
the kernels and constants of that file are compiled into the caller. So the kernels of each file are
stored in a folder that is named after the contents of all the files that they depend on.
"""

import atexit
import functools
import hashlib
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parents[1]
FOLDER_VARIABLE = "NUMBA_CACHE_DIR"
LONGEST_NAME = 150
"""The most characters that Numba adds to the path of the cache. Windows limits a path to 260."""

_IMPORT = re.compile(r"^from engine\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_KERNEL = re.compile(r"^@\w*kernel\b", re.MULTILINE)


@functools.cache
def cache_root() -> Path:
    """Return the first folder for the cache that can be written.

    The choices are the folder that the user has set, the installation, and the user's cache folder.
    If none can be written, the cache is temporary, and lasts as long as this process.
    """
    places = [PACKAGE / "__pycache__", platformdirs.user_cache_path("mpdptw", appauthor=False)]
    if chosen := os.environ.get(FOLDER_VARIABLE):
        places.insert(0, Path(chosen).resolve())
    name = "kernels-" + _digest([PACKAGE, sys.version_info[:2], version("numba")])
    for place in places:
        with suppress(OSError):
            (place / name).mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=place / name, prefix="x" * LONGEST_NAME):
                return place / name
    temporary = tempfile.mkdtemp(prefix="mpdptw-kernels-")
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    os.environ[FOLDER_VARIABLE] = temporary  # The processes that this one starts then share it.
    Path(temporary, name).mkdir()
    return Path(temporary, name)


@functools.cache
def fingerprint(source: Path, package: Path = PACKAGE) -> str:
    """Return a name that changes whenever the kernels of this file must be compiled again."""
    files = dependencies(source, package) | {PACKAGE / "runtime" / "numba_compiler.py"}
    return _digest([_text(source), *map(_text, sorted(files))])


@functools.cache
def current_fingerprints() -> frozenset[str]:
    """Return the fingerprints of all the files of the engine that have kernels."""
    sources = (path for path in PACKAGE.glob("*/*.py") if _KERNEL.search(_text(path)))
    return frozenset(map(fingerprint, sources))


def is_marked(group: str) -> bool:
    """Return whether the cache has a whole group of kernels, for the code as it is now."""
    return _mark(group).exists()


def mark(group: str) -> None:
    """Record that a group of kernels is in the cache."""
    with suppress(OSError):
        _mark(group).touch()


def count_cached_functions() -> int:
    """Return the number of compiled functions in the cache, which shows the compiler's progress."""
    folders = (cache_root() / name for name in current_fingerprints())
    return sum(len(list(folder.glob("*/*.nbc"))) for folder in folders)


def delete_expired() -> None:
    """Delete the kernels that were compiled from other versions of the code."""
    for path in cache_root().iterdir():
        if path.is_dir() and path.name not in current_fingerprints():
            shutil.rmtree(path, ignore_errors=True)
        elif path.name.endswith(".done") and path != _mark(path.name.partition("-")[0]):
            path.unlink(missing_ok=True)


def dependencies(source: Path, package: Path) -> set[Path]:
    """Return the files of the package that can be compiled into the kernels of `source`.

    These are the file itself and what it imports. Imports are followed further only through files
    that have kernels. A varying kernel also depends on the files that define variants.
    """
    found: set[Path] = set()
    pending = [source]
    while pending:
        path = pending.pop()
        if path in found:
            continue
        found.add(path)
        if _KERNEL.search(_text(path)):
            pending += _imported_files(path, package)
        if "\n@varying_kernel" in _text(path):
            pending += _files_with_variants(package)
    return found


def _mark(group: str) -> Path:
    return cache_root() / f"{group}-{_digest(sorted(current_fingerprints()))}.done"


def _digest(parts: Iterable[object]) -> str:
    return hashlib.sha256(ascii(list(parts)).encode()).hexdigest()[:10]


@functools.cache
def _imported_files(path: Path, package: Path) -> list[Path]:
    candidates = []
    for module, names in _IMPORT.findall(_text(path)):
        place = package.joinpath(*module.split("."))
        if place.is_dir():
            candidates += [place / f"{name}.py" for name in re.findall(r"\w+", names)]
        else:
            candidates.append(place.with_suffix(".py"))
    return [candidate for candidate in candidates if candidate.is_file()]


@functools.cache
def _files_with_variants(package: Path) -> list[Path]:
    return [path for path in package.glob("*/*.py") if "\n@variant_kernel(" in _text(path)]


@functools.cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")

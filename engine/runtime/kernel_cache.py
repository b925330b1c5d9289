"""Expire the compiled code of a kernel when any file that it depends on has changed.

Numba notices a change to a kernel's own file. It does not notice a change to another file, although
the kernels and constants of that file are compiled into the caller.
"""

import functools
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

_IMPORT = re.compile(r"^from engine\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_KERNEL = re.compile(r"^@\w*kernel\b", re.MULTILINE)


def is_cached(kernel: Any) -> bool:
    """Return whether Numba's cache has compiled code for this kernel."""
    file_name = kernel.__module__.rpartition(".")[2]
    return any(Path(kernel.stats.cache_path).glob(f"{file_name}.{kernel.__name__}-*.nbi"))


@functools.cache
def drop_stale_cache(source: Path, package: Path = Path(__file__).parents[1]) -> None:
    """Delete the cache of this file's kernels if it is older than one of their dependencies."""
    with suppress(OSError):
        indexes = list(source.parent.glob(f"__pycache__/{source.stem}.*.nbi"))
        if not indexes:
            return
        changed = max(path.stat().st_mtime for path in dependencies(source, package))
        for index in indexes:
            if index.stat().st_mtime < changed:
                index.unlink()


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

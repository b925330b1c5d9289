"""The published instances and their reference values, from the folder in MPDPTW_BENCHMARKS."""

import csv
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from engine import Instance, read_instance

ROUNDING = 0.0051
"""Most reference values have two decimals."""


@dataclass(frozen=True)
class PublishedCase:
    """A published file with its instance options, and its reference value if one is known."""

    path: Path
    options: str
    objective: float | None
    vehicles: int | None
    rounding: float = ROUNDING

    @property
    def name(self) -> str:
        """The file's name, followed by the number of requests if only the first ones are used."""
        first = self.options.partition("--first ")[2]
        return self.path.name.partition(".")[0] + (f"/{first}" if first else "")

    @property
    def type(self) -> str:
        """The instance's type: n_4_25 for n_4_25_1, lc1 for lc101, a for a2-16, AA for AA30."""
        if self.path.parent.name in ("darp", "ropke-cordeau"):
            return self.name[: 1 if self.name.islower() else 2]
        return self.name.rpartition("_")[0] or self.name[:-2]

    def instance(self) -> Instance:
        """Read the file with its options."""
        words = self.options.split()
        options: dict[str, Any] = {
            flag.removeprefix("--").replace("-", "_"): int(value) if value.isdigit() else value
            for flag, value in zip(words[::2], words[1::2], strict=True)
        }
        return read_instance(self.path, **options)


def cases(patterns: Sequence[str], options: str = "") -> list[PublishedCase]:
    """The files whose names match a pattern, each with its reference value under these options.

    A pattern with a slash, such as ropke-cordeau/*, picks rows of reference.csv instead, each with
    its own options.
    """
    if not (setting := os.environ.get("MPDPTW_BENCHMARKS")):
        sys.exit("Set MPDPTW_BENCHMARKS to the folder of published instances: docs/benchmarks.md.")
    folder = Path(setting)
    with (folder / "reference.csv").open(newline="") as table:
        known = [_case(folder, row) for row in csv.DictReader(table)]
    by_file = {case.path: case for case in known if case.options == options}
    found = []
    for pattern in patterns:
        if "/" in pattern:
            found += [case for case in known if case.path.match(pattern)]
        else:
            paths = (path for path in sorted(folder.glob("*/*.txt")) if fnmatch(path.stem, pattern))
            found += [by_file.get(path, PublishedCase(path, options, None, None)) for path in paths]
    return found or sys.exit(f"No instance in {folder} matches {' '.join(patterns)}.")


def _case(folder: Path, row: dict[str, str]) -> PublishedCase:
    vehicles = int(row["vehicles"]) if row.get("vehicles") else None
    rounding = 10 * ROUNDING if len(row["objective"].partition(".")[2]) == 1 else ROUNDING
    return PublishedCase(
        folder / row["file"], row["options"], float(row["objective"]), vehicles, rounding
    )

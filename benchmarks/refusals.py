"""Whether an input that is past a limit is refused within 5 s and 1 GB, by the whole command."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.oversized import OVERSIZED
from engine.formats.instances import write_instance
from engine.generate.recipe import Recipe

SECONDS, GIGABYTES = 5, 1
MODELS = {
    "three-index": [(400, "without"), (130, "without")],
    "two-index": [(2000, "without"), (400, "without"), (1100, "normal"), (1500, "normal")],
    "arf": [(1000, "without"), (400, "large")],
    "lu-dessouky": [(400, "without")],
    "dondo": [(1000, "without"), (400, "normal")],
}
"""Stops and windows that are too much for each, by far or by little."""


def write_file(name: str, path: Path) -> None:
    """Write the oversized file of this name."""
    path.write_bytes(OVERSIZED[name][0]())


def write_recipe(recipe: Recipe, path: Path) -> None:
    """Write a generated instance."""
    write_instance(recipe.instance(), path, "mpdptw")


def cases(path: Path) -> Iterator[tuple[str, list[str], str]]:
    """Write each input to the path in turn. Yield its name, options and expected error text.

    Another process makes the files, so that the command does not inherit the memory that it takes.
    """
    with ProcessPoolExecutor(1) as maker:
        for name, (_, words) in OVERSIZED.items():
            maker.submit(write_file, name, path).result()
            yield name, [], words
        for method, sizes in MODELS.items():
            for stops, windows in sizes:
                maker.submit(write_recipe, Recipe("mpdptw", stops, windows), path).result()
                yield f"{method}, {stops:,} stops, {windows}", ["--method", method], "model"


def main() -> None:
    """Run the benchmark and print its results."""
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for name, options, words in cases(path := Path(folder, "input")):
            command = [sys.executable, "-m", "explorer.cli", "solve", str(path), *options]
            began = time.perf_counter()
            with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
                said = process.stderr.read().partition("Error:")[2] if process.stderr else ""
                _, status, usage = os.wait4(process.pid, 0)
            seconds, gigabytes = time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e9
            is_refused = os.waitstatus_to_exitcode(status) == 2 and words in said
            is_met = is_refused and seconds <= SECONDS and gigabytes <= GIGABYTES
            missed |= not is_met
            verdict = "" if is_met else f"  missed: {said.strip()[:80]}"
            print(f"{name:<36}{seconds:5.1f} s {gigabytes:5.2f} GB{verdict}", flush=True)
    sys.exit(missed)


if __name__ == "__main__":
    main()

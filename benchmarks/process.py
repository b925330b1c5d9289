"""The `mpdptw solve` command as a whole process: starting up, and 1,000 stops."""

import json
import os
import subprocess
import sys
import time
from statistics import median
from typing import Any

from benchmarks.published import PublishedCase, cases
from engine import compile_kernels


def command(case: PublishedCase, *flags: str) -> tuple[dict[str, Any], float, float]:
    """Run the command. Return its JSON output, its seconds and its peak memory in GB (Linux)."""
    words = [sys.executable, "-m", "explorer.cli", "solve", str(case.path), "--json"]
    began = time.perf_counter()
    with subprocess.Popen(
        [*words, *case.options.split(), *flags],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        assert process.stdout is not None
        answer = json.load(process.stdout)
        *_, usage = os.wait4(process.pid, 0)
    return answer, time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e9


def main() -> None:
    """Run the benchmark and print its results."""
    compile_kernels()
    (small,) = cases(["n_4_25_1"])
    times = [command(small)[1] for _ in range(5)]
    print(f"{small.name}: {median(times):.2f} s at the median, {max(times):.2f} s at most")
    for case in cases(["l*_10_1"], "--vehicle-cost 10000"):
        answer, seconds, memory = command(case, "--method", "alns", "--time-limit", "5")
        print(
            f"{case.name}: {answer['status']} after {seconds:.1f} s, in {memory:.2f} GB; "
            f"{answer['vehicles']} vehicles against the best known {case.vehicles}"
        )


if __name__ == "__main__":
    main()

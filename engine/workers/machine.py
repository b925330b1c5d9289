"""The hardware and software of this process, as a result records them."""

import os
import platform
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
"""The number of logical processors that this process may use. Several may share one core."""
PACKAGES = ("mpdptw-explorer", "pulp", "highspy", "pyscipopt", "numba", "numpy", "scipy")
"""Each solver comes inside its package, so these fix the solvers' versions too."""


@dataclass(frozen=True)
class Machine:
    """The computer on which a run was made."""

    host: str
    processor: str
    cores: int
    gigabytes: float
    system: str


@cache
def this_machine() -> Machine:
    """Return the description of this computer."""
    gigabytes = round(psutil.virtual_memory().total / 1e9, 1)
    return Machine(platform.node(), _processor(), CORES, gigabytes, platform.platform())


@cache
def versions() -> dict[str, str]:
    """Return the versions of Python and of the `PACKAGES`."""
    return {"python": platform.python_version()} | {name: _version(name) for name in PACKAGES}


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "not installed"

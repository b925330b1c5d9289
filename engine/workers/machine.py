"""The hardware and software of this process, as a result records them."""

import os
import platform
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version

import psutil

from engine.runtime.operating_system import processor_name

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
    return Machine(platform.node(), processor_name(), CORES, gigabytes, platform.platform())


@cache
def versions() -> dict[str, str]:
    """Return the versions of Python and of the `PACKAGES`."""
    return {"python": platform.python_version()} | {name: version_of(name) for name in PACKAGES}


def version_of(package: str) -> str:
    """Return the version of an installed package, or "not installed"."""
    try:
        return version(package)
    except PackageNotFoundError:
        return "not installed"

"""The computers and the versions of Python on which MPDPTW Explorer can be installed.

The limit is which libraries come as wheels, that is, already compiled. `run.py` asks this module
before it installs anything. The tests compare its table with the requirements, with the package
index and with docs/platforms.md.
"""

# An old Python must get as far as the message about its version, so the syntax here is plain.
from __future__ import annotations

import platform
import sys
import sysconfig
from dataclasses import dataclass

MIN_PYTHON = (3, 11)
MAX_PYTHON = (3, 15)
ADVISED_PYTHON = (3, 13)
"""The newest version that works on every platform."""
MIN_GLIBC = (2, 28)
MIN_MACOS = (12, 0)


class UnsupportedPlatformError(Exception):
    """The libraries cannot be installed here. The message gives the cause and the remedy."""


@dataclass(frozen=True)
class Platform:
    """One kind of computer for which all the necessary libraries have wheels."""

    title: str
    system: str
    processor: str
    min_version: tuple[int, int] = (0, 0)
    """The oldest version of macOS, or of the C library glibc on Linux."""
    max_python: tuple[int, int] = MAX_PYTHON
    has_map_libraries: bool = True
    """Whether GeoPandas is installed. The markers in pyproject.toml must say the same."""


# The first row that fits a computer applies, so a newer system comes before an older one.
PLATFORMS = (
    Platform("Linux on x86-64", "Linux", "x86-64", MIN_GLIBC),
    Platform("Linux on ARM64", "Linux", "ARM64", MIN_GLIBC),
    Platform("macOS 14 or newer on Apple Silicon", "macOS", "ARM64", (14, 0)),
    Platform(
        "macOS 12 or 13 on Apple Silicon", "macOS", "ARM64", MIN_MACOS, has_map_libraries=False
    ),
    # Numba 0.62.1 is the last release for Intel Macs, and it does not run on Python 3.14.
    Platform("macOS 13 or newer on Intel", "macOS", "x86-64", (13, 0), (3, 13)),
    Platform("macOS 12 on Intel", "macOS", "x86-64", MIN_MACOS, (3, 13), has_map_libraries=False),
    Platform("Windows on x86-64", "Windows", "x86-64"),
)


@dataclass(frozen=True)
class Interpreter:
    """A Python, and the computer as that Python sees it."""

    python: tuple[int, int]
    system: str
    processor: str
    """The processor that this Python was built for. The computer may be emulating it."""
    system_version: tuple[int, int] = (0, 0)
    """The version of macOS, or of glibc on Linux. It is (0, 0) on a Linux without glibc."""
    build: str = "CPython"


def this_interpreter() -> Interpreter:
    """Describe the Python that runs this code."""
    system, machine, version = platform.system(), platform.machine(), (0, 0)
    if system == "Windows":
        # platform.machine() can name the real processor, even if Python runs under emulation.
        machine = sysconfig.get_platform().rpartition("-")[2]
    elif system == "Darwin":
        system, version = "macOS", macos_version(platform.release())
    elif system == "Linux":
        library, number = platform.libc_ver()
        if library == "glibc":
            major, minor = number.split(".")[:2]
            version = (int(major), int(minor))
    names = {"x86_64": "x86-64", "amd64": "x86-64", "aarch64": "ARM64", "arm64": "ARM64"}
    processor = names.get(machine, machine) if sys.maxsize > 2**32 else "32-bit"
    build = platform.python_implementation()
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        build = f"free-threaded {build}"
    return Interpreter(sys.version_info[:2], system, processor, version, build)


def macos_version(kernel_release: str) -> tuple[int, int]:
    """Return the version of macOS that has this release of the Darwin kernel.

    The markers in pyproject.toml read the kernel's release too. Also, `platform.mac_ver` reports
    10.16 for every later version if Python was built on an old Mac.
    """
    darwin = int(kernel_release.partition(".")[0])
    if darwin < 20:
        return (10, darwin - 4)
    if darwin < 25:
        return (darwin - 9, 0)
    return (darwin + 1, 0)  # macOS 15 was followed by macOS 26.


def require_supported(interpreter: Interpreter) -> Platform:
    """Return the platform of this Python, or raise UnsupportedPlatformError."""
    for row in PLATFORMS:
        is_same_kind = (row.system, row.processor) == (interpreter.system, interpreter.processor)
        if is_same_kind and interpreter.system_version >= row.min_version:
            _require_python(interpreter, row)
            return row
    raise UnsupportedPlatformError(_why_no_platform_fits(interpreter))


def _require_python(interpreter: Interpreter, row: Platform) -> None:
    """Refuse a version or a build of Python that does not work on a supported platform."""
    this = f"Python {dotted(interpreter.python)}"
    if interpreter.python < MIN_PYTHON:
        cause = f"This is {this}, which is too old for MPDPTW Explorer."
    elif interpreter.python > MAX_PYTHON:
        cause = f"This is {this}, and the tested versions of the libraries have no wheels for it."
    elif interpreter.python > row.max_python:
        cause = f"This is {this} for Intel Macs, and the library Numba has no wheels for it."
    elif interpreter.build != "CPython":
        cause = f"This is {interpreter.build}, and MPDPTW Explorer needs the ordinary CPython."
    else:
        return
    advised = dotted(ADVISED_PYTHON)
    command = f"py -{advised}" if row.system == "Windows" else f"python{advised}"
    raise UnsupportedPlatformError(
        f"{cause} Install a Python from {dotted(MIN_PYTHON)} to {dotted(row.max_python)}, "
        f"and run this with it. For example: {command} run.py"
    )


def _why_no_platform_fits(interpreter: Interpreter) -> str:
    """Return the cause and the remedy for a computer that is in no row of the table."""
    system, processor = interpreter.system, interpreter.processor
    use_a_server = "You can also open the explorer in a browser while another computer serves it."
    if processor == "32-bit":
        return (
            "This is a 32-bit Python, and the library Numba has no wheels for it. "
            "Install a 64-bit Python, and run this with it."
        )
    if (system, processor) == ("Windows", "ARM64"):
        return (
            "This is the ARM64 build of Python for Windows. Streamlit needs the library PyArrow, "
            "which has no wheels for it. Install the x86-64 build of Python, which is called "
            '"Windows installer (64-bit)", and run this with it. Windows 11 runs that build on ARM.'
        )
    if system == "macOS":
        return (
            f"This is macOS {dotted(interpreter.system_version)}, and the libraries have wheels "
            f"only for macOS {MIN_MACOS[0]} or newer. Update macOS. {use_a_server}"
        )
    if system == "Linux" and processor in ("x86-64", "ARM64"):
        found = f"glibc {dotted(interpreter.system_version)}"
        if interpreter.system_version == (0, 0):
            found = "another C library"
        return (
            f"The libraries have wheels only for Linux with glibc {dotted(MIN_GLIBC)} or newer, "
            f"and this one has {found}. Use a distribution such as Debian 10, Ubuntu 20.04 or a "
            f"later one. {use_a_server}"
        )
    return (
        f"This is {system} on {processor}, and the library Numba has no wheels for it. "
        f"Use one of the platforms in docs/platforms.md. {use_a_server}"
    )


def dotted(version: tuple[int, int]) -> str:
    """Return a version as text, such as "3.11"."""
    return f"{version[0]}.{version[1]}"

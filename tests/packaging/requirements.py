"""The project's requirements, as an installer on another platform would read them."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

from supported_platforms import MIN_PYTHON, PLATFORMS, Interpreter, dotted

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
RANGES = PROJECT["dependencies"]
EXTRAS = PROJECT["optional-dependencies"]
PINS = [
    line
    for line in (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("#")
]
SUPPORTED = [
    Interpreter((3, minor), row.system, row.processor, row.min_version)
    for row in PLATFORMS
    for minor in range(MIN_PYTHON[1], row.max_python[1] + 1)
]
"""Each version of Python on the oldest system of each platform."""
DARWIN_RELEASES = {11: "20.6.0", 12: "21.6.0", 13: "22.6.0", 14: "23.6.0", 15: "24.6.0"}
DARWIN_RELEASES |= {26: "25.1.0"}
MACHINES = {
    "Linux": {"x86-64": "x86_64", "ARM64": "aarch64"},
    "macOS": {"x86-64": "x86_64", "ARM64": "arm64"},
    "Windows": {"x86-64": "AMD64", "ARM64": "ARM64"},
}


def name_of(interpreter):
    version = dotted(interpreter.system_version) if any(interpreter.system_version) else ""
    return f"{interpreter.system}{version}-{interpreter.processor}-{dotted(interpreter.python)}"


def marker_values(interpreter):
    if interpreter.system == "macOS":
        names = ("darwin", "Darwin", DARWIN_RELEASES[interpreter.system_version[0]])
    elif interpreter.system == "Windows":
        names = ("win32", "Windows", "11")
    else:
        # This is no valid version number, and it contains the releases of two Darwin kernels.
        names = ("linux", "Linux", "5.14.21.22.1-generic")
    return {
        **dict(zip(("sys_platform", "platform_system", "platform_release"), names, strict=True)),
        "platform_machine": MACHINES[interpreter.system][interpreter.processor],
        "python_version": dotted(interpreter.python),
        "python_full_version": f"{dotted(interpreter.python)}.0",
    }


def applying(lines, interpreter):
    """The specifier of each library that is installed there. None may have two lines."""
    values = marker_values(interpreter)
    chosen = [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(values)]
    specifiers = {requirement.name: requirement.specifier for requirement in chosen}
    assert len(specifiers) == len(chosen), sorted(map(str, chosen))
    return specifiers

"""The table of platforms agrees with the requirements, the manual and the workflow."""

import platform
import re
import sys
import sysconfig
from dataclasses import replace

import pytest
from packaging.specifiers import SpecifierSet

from engine.formats.map_libraries import missing_map_libraries
from supported_platforms import (
    ADVISED_PYTHON,
    MAX_PYTHON,
    MIN_GLIBC,
    MIN_PYTHON,
    PLATFORMS,
    Interpreter,
    UnsupportedPlatformError,
    dotted,
    macos_version,
    require_supported,
    this_interpreter,
)
from tests.packaging.requirements import (
    DARWIN_RELEASES,
    PINS,
    PROJECT,
    RANGES,
    ROOT,
    SUPPORTED,
    applying,
    name_of,
)

LINUX = Interpreter((3, 13), "Linux", "x86-64", (2, 36))
INTEL_MAC = Interpreter((3, 13), "macOS", "x86-64", (15, 0))
WINDOWS = Interpreter((3, 13), "Windows", "x86-64")
EVERY_MAC = [
    Interpreter((3, 13), "macOS", processor, (version, 0))
    for processor in ("x86-64", "ARM64")
    for version in (12, 13, 14, 15, 26)
]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("interpreter", dict.fromkeys(SUPPORTED + EVERY_MAC), ids=name_of)
def test_each_dependency_has_one_tested_version_within_its_range(interpreter):
    ranges, pins = applying(RANGES, interpreter), applying(PINS, interpreter)
    assert set(pins) == set(ranges)
    for name, (pin,) in pins.items():
        assert pin.operator == "==" and pin.version in ranges[name], name
    assert ("geopandas" in ranges) == require_supported(interpreter).has_map_libraries
    assert "geopandas" in ranges or "pyproj" not in ranges


def test_every_row_of_the_table_applies_to_its_own_oldest_system():
    for row in PLATFORMS:
        oldest = Interpreter(ADVISED_PYTHON, row.system, row.processor, row.min_version)
        assert require_supported(oldest) is row


def test_the_project_admits_exactly_the_versions_of_python_in_the_table():
    admitted = SpecifierSet(PROJECT["requires-python"])
    in_table = {interpreter.python for interpreter in SUPPORTED}
    assert {(3, minor) for minor in range(30) if f"3.{minor}.1" in admitted} == in_table


def test_the_manual_has_the_same_table():
    page = text_of("docs/platforms.md")
    expected = [
        (
            row.title,
            f"{dotted(MIN_PYTHON)} to {dotted(row.max_python)}",
            "Yes" if row.has_map_libraries else "No",
        )
        for row in PLATFORMS
    ]
    assert re.findall(r"^\| ([^|]*) \| (3\.[^|]*) \| (\w+) \|", page, re.MULTILINE) == expected
    assert f"glibc {dotted(MIN_GLIBC)} or newer" in page
    assert f"use Python {dotted(ADVISED_PYTHON)}" in page


@pytest.mark.parametrize("page", ["README.md", "CONTRIBUTING.md", "docs/getting-started.md"])
def test_the_other_pages_name_the_same_versions_of_python(page):
    assert f"You need Python {dotted(MIN_PYTHON)} to {dotted(MAX_PYTHON)}" in text_of(page)


def test_the_workflow_runs_the_readmes_command_on_the_oldest_and_the_newest_python():
    workflow = text_of(".github/workflows/tests.yml")
    (command,) = re.findall(r"- run: (.*)", workflow)
    assert re.search(f"^{re.escape(command)} +# .*run the tests", text_of("README.md"), re.M)
    versions = sorted((3, int(minor)) for minor in re.findall(r'"3\.(\d+)"', workflow))
    assert (versions[0], versions[-1]) == (MIN_PYTHON, MAX_PYTHON)


def test_this_computer_has_the_map_libraries_if_the_table_says_so():
    """Otherwise their tests would be skipped without anyone noticing."""
    if not require_supported(this_interpreter()).has_map_libraries:
        pytest.skip("The table does not promise the map libraries here")
    assert missing_map_libraries() == []


@pytest.mark.parametrize(
    ("interpreter", "message"),
    [
        (replace(LINUX, python=(3, 10)), r"3\.10, which is too old.* 3\.11 to 3\.15.* python3\.13"),
        (replace(WINDOWS, python=(3, 16)), r"3\.16, .* no wheels.* 3\.11 to 3\.15.* py -3\.13"),
        (replace(INTEL_MAC, python=(3, 14)), r"Intel Macs.* Numba .* 3\.11 to 3\.13"),
        (replace(INTEL_MAC, python=(3, 9)), r"too old.* 3\.11 to 3\.13"),
        (replace(LINUX, build="PyPy"), "PyPy.* ordinary CPython"),
        (replace(WINDOWS, processor="ARM64"), "PyArrow.* Install the x86-64 build"),
        (replace(WINDOWS, processor="32-bit"), "32-bit.* Install a 64-bit Python"),
        (replace(INTEL_MAC, system_version=(11, 0)), "macOS 11.* 12 or newer. Update macOS"),
        (replace(LINUX, system_version=(2, 17)), r"glibc 2\.28 or newer.* has glibc 2\.17"),
        (replace(LINUX, system_version=(0, 0)), "has another C library"),
        (replace(LINUX, processor="riscv64"), "Linux on riscv64.* docs/platforms.md"),
        (replace(LINUX, system="FreeBSD"), "FreeBSD on x86-64.* docs/platforms.md"),
    ],
)
def test_an_unsupported_python_is_told_the_cause_and_the_remedy(interpreter, message):
    with pytest.raises(UnsupportedPlatformError, match=message) as refusal:
        require_supported(interpreter)
    assert "network" not in str(refusal.value)


def test_the_version_of_macos_follows_from_the_release_of_its_kernel():
    assert {macos_version(r)[0]: r for r in DARWIN_RELEASES.values()} == DARWIN_RELEASES
    assert macos_version("19.6.0") == (10, 15)


@pytest.mark.parametrize(
    ("system", "machine", "built_for", "libc", "expected"),
    [
        ("Linux", "aarch64", "linux-aarch64", ("glibc", "2.39"), ("Linux", "ARM64", (2, 39))),
        ("Linux", "x86_64", "linux-x86_64", ("musl", "1.2.5"), ("Linux", "x86-64", (0, 0))),
        ("Darwin", "arm64", "macosx-10.13-universal2", ("", ""), ("macOS", "ARM64", (13, 0))),
        ("Darwin", "x86_64", "macosx-10.13-universal2", ("", ""), ("macOS", "x86-64", (13, 0))),
        ("Windows", "AMD64", "win-amd64", ("", ""), ("Windows", "x86-64", (0, 0))),
        ("Windows", "ARM64", "win-arm64", ("", ""), ("Windows", "ARM64", (0, 0))),
        ("Windows", "ARM64", "win-amd64", ("", ""), ("Windows", "x86-64", (0, 0))),  # Emulated.
    ],
)
def test_a_computer_is_recognised_by_what_python_reports(
    monkeypatch, system, machine, built_for, libc, expected
):
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(platform, "release", lambda: DARWIN_RELEASES[13])
    monkeypatch.setattr(platform, "libc_ver", lambda: libc)
    monkeypatch.setattr(sysconfig, "get_platform", lambda: built_for)
    assert this_interpreter() == Interpreter(sys.version_info[:2], *expected)


def test_a_32_bit_and_a_free_threaded_python_are_recognised(monkeypatch):
    monkeypatch.setattr(sys, "maxsize", 2**31 - 1)
    monkeypatch.setattr(sysconfig, "get_config_var", lambda name: name == "Py_GIL_DISABLED")
    interpreter = this_interpreter()
    monkeypatch.undo()
    assert (interpreter.processor, interpreter.build) == ("32-bit", "free-threaded CPython")

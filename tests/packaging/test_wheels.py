"""The package index has a wheel of every library, for every supported platform.

uv resolves for the other platform. It reads only the names and the metadata of the wheels, so
these tests do not show that the libraries work there.
"""

import os
import subprocess
import sys

import pytest

from supported_platforms import Interpreter, dotted
from tests.packaging.installing import UV, UV_VARIABLES
from tests.packaging.requirements import EXTRAS, PINS, RANGES, SUPPORTED, applying, name_of

pytestmark = [pytest.mark.slow, pytest.mark.package_index]


def uv_platform(interpreter):
    processor = {"x86-64": "x86_64", "ARM64": "aarch64"}[interpreter.processor]
    major, minor = interpreter.system_version
    systems = {
        "Linux": f"manylinux_{major}_{minor}" if major else "unknown-linux-musl",
        "macOS": "apple-darwin",
        "Windows": "pc-windows-msvc",
    }
    return f"{processor}-{systems[interpreter.system]}"


def resolve(lines, interpreter):
    """uv does not know another platform's kernel release, so our markers are evaluated here."""
    wanted = [
        f"{name}{specifier}"
        for group in lines
        for name, specifier in applying(group, interpreter).items()
    ]
    command = [*UV, "pip", "compile", "-", "--only-binary", ":all:"]
    command += ["--python", sys.executable, "--python-version", dotted(interpreter.python)]
    command += ["--python-platform", uv_platform(interpreter), "--no-header", "--no-annotate"]
    variables = dict(UV_VARIABLES)
    if interpreter.system == "macOS":
        variables["MACOSX_DEPLOYMENT_TARGET"] = dotted(interpreter.system_version)
    return subprocess.run(
        command,
        input="\n".join(wanted),
        env=os.environ | variables,
        capture_output=True,
        encoding="utf-8",
    )


@pytest.mark.parametrize("interpreter", SUPPORTED, ids=name_of)
def test_all_that_the_test_command_installs_has_wheels(interpreter):
    resolved = resolve([RANGES, PINS, *EXTRAS.values()], interpreter)
    assert resolved.returncode == 0, resolved.stderr
    pins = {f"{name}{version}" for name, version in applying(PINS, interpreter).items()}
    assert pins < set(resolved.stdout.split())


@pytest.mark.parametrize(
    ("interpreter", "library"),
    [
        (Interpreter((3, 13), "Windows", "ARM64"), "pyarrow>=12,<27"),  # What Streamlit accepts.
        (Interpreter((3, 14), "macOS", "x86-64", (15, 0)), "numba>=0.62.1,<0.63"),
        (Interpreter((3, 13), "macOS", "x86-64", (15, 0)), "numba==0.68.1"),
        (Interpreter((3, 13), "macOS", "ARM64", (13, 0)), "pyproj>=3.7,<3.9"),
        (Interpreter((3, 13), "macOS", "ARM64", (11, 0)), "numba==0.68.1"),
        (Interpreter((3, 13), "Linux", "x86-64", (2, 17)), "numba==0.68.1"),
        (Interpreter((3, 13), "Linux", "x86-64"), "numba==0.68.1"),
        (Interpreter((3, 15), "Linux", "x86-64", (2, 28)), "numpy==2.4.6"),
    ],
    ids=lambda value: value if isinstance(value, str) else name_of(value),
)
def test_the_wheels_that_the_manual_calls_missing_are_missing(interpreter, library):
    """This also shows that uv looks at the platform, and so that the test above can fail."""
    resolved = resolve([[library]], interpreter)
    message = " ".join(resolved.stderr.split())
    assert resolved.returncode != 0
    assert "no usable wheels" in message or "no wheels with a matching" in message, message

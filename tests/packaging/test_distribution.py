import ast
import json
import os
import subprocess
import sys
import zipfile
from importlib.metadata import version
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.packaging.installing import PACKAGES, build_wheel
from tests.packaging.requirements import EXTRAS, RANGES, ROOT

DECLARED = {Requirement(line).name for line in [*RANGES, *EXTRAS["cluster"]]}
ONLY_LIMITED = {"pyproj"}
"""Libraries that only another library imports. They are declared to limit their versions."""
DISTRIBUTIONS = {"markdown_it": "markdown-it-py"}


def source_files(pattern):
    found = (path for package in PACKAGES for path in (ROOT / package).rglob(pattern))
    return [path for path in found if path.is_file() and "__pycache__" not in path.parts]


def libraries_imported_by(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    """The wheel's files, in a folder outside the checkout."""
    folder = tmp_path_factory.mktemp("wheel")
    with zipfile.ZipFile(build_wheel(folder)) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


@pytest.mark.slow
def test_the_dependencies_are_exactly_the_libraries_that_are_imported():
    imported = {name for path in source_files("*.py") for name in libraries_imported_by(path)}
    libraries = imported - sys.stdlib_module_names - set(PACKAGES)
    distributions = {DISTRIBUTIONS.get(name, name.replace("_", "-")) for name in libraries}
    assert distributions == DECLARED - ONLY_LIMITED


def test_the_tested_version_of_the_extra_is_within_its_range():
    """It is not in requirements.txt, which would install it for everyone."""
    (cluster,) = map(Requirement, EXTRAS["cluster"])
    assert version(cluster.name) in cluster.specifier


@pytest.mark.slow
def test_the_wheel_holds_every_file_of_the_packages(unpacked):
    wanted = [path.relative_to(ROOT) for path in source_files("[!.]*")]
    assert {".py", ".txt", ".toml", ".js", ".css", ".svg"} <= {path.suffix for path in wanted}
    assert [path for path in wanted if not (unpacked / path).is_file()] == []


@pytest.mark.slow
def test_the_command_in_the_wheel_finds_its_own_samples(unpacked, tmp_path):
    script = (
        "from importlib.metadata import distribution as installed;"
        "installed('mpdptw-explorer').entry_points['mpdptw'].load()()"
    )
    listed = subprocess.check_output(
        [sys.executable, "-c", script, "list", "--json"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(unpacked)},
    )
    paths = [Path(sample["path"]) for sample in json.loads(listed)["samples"]]
    assert paths
    assert all(path.is_file() and path.is_relative_to(unpacked) for path in paths)

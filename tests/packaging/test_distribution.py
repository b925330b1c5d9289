import ast
import json
import os
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import version
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
PACKAGES = ("engine", "explorer", "sample_data")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
NEEDED = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["cluster"]]
DECLARED = {each.name: each.specifier for each in map(Requirement, NEEDED)}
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
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


@pytest.mark.slow
def test_the_dependencies_are_exactly_the_libraries_that_are_imported():
    imported = {name for path in source_files("*.py") for name in libraries_imported_by(path)}
    libraries = imported - sys.stdlib_module_names - set(PACKAGES)
    assert {DISTRIBUTIONS.get(name, name.replace("_", "-")) for name in libraries} == set(DECLARED)


def test_each_dependency_has_a_tested_version_within_its_range():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    tested = dict(line.split("==") for line in lines if not line.startswith("#"))
    tested["distributed"] = version("distributed")  # An extra, which that file would install.
    assert set(tested) == set(DECLARED)
    assert [name for name, version in tested.items() if version not in DECLARED[name]] == []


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

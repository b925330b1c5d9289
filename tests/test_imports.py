"""Imports run one way, as the table of layers in docs/architecture.md says."""

import ast
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("engine", "explorer", "sample_data")
ONLY_IN = {
    "streamlit": ("explorer.app", "explorer.script", "explorer.pages", "explorer.widgets"),
    "plotly": ("explorer",),
    "typer": ("explorer.cli",),
    "distributed": ("engine.studies.cluster",),
}


def layers():
    """From the bottom up: the first column of the manual's table."""
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| (`(?:engine|explorer|sample_data)[^|]*) \|", manual, re.MULTILINE)
    return [
        name.removesuffix(".py").strip("/").replace("/", ".")
        for cell in cells
        for name in re.findall("`(.*?)`", cell)
    ]


def imported_by(node):
    """Also inside functions, but not those that are only for the type checker."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        assert node.level == 0, "imports are absolute"
        for alias in node.names:
            name = f"{node.module}.{alias.name}"
            path = ROOT.joinpath(*name.split("."))
            yield name if path.is_dir() or path.with_suffix(".py").exists() else node.module
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imported_by(child)


@cache
def imports():
    paths = (path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): set(
            imported_by(ast.parse(path.read_bytes()))
        )
        for path in paths
    }


def is_within(module, place):
    return f"{module}.".startswith(f"{place}.")


def layer_of(module, order):
    """The package `engine` itself is the public API, and has a row of its own."""
    module = "engine.__init__" if module == "engine" else module
    return next((k for k, layer in enumerate(order) if is_within(module, layer)), None)


def test_every_module_has_a_layer_and_every_layer_a_module():
    order = layers()
    used = {module: layer_of(module, order) for module in imports() if module != "explorer"}
    assert [module for module, layer in used.items() if layer is None] == []
    assert [name for k, name in enumerate(order) if k not in used.values()] == []


def test_no_module_imports_from_a_layer_above_its_own():
    order = layers()
    upward = [
        f"{module} imports {other}"
        for module, others in imports().items()
        for other in others & imports().keys()
        if layer_of(other, order) > layer_of(module, order)
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: others & imports().keys() for module, others in imports().items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


@pytest.mark.parametrize("library", ONLY_IN)
def test_a_library_of_one_front_end_stays_there(library):
    users = [m for m, others in imports().items() if any(is_within(o, library) for o in others)]
    assert users
    assert [m for m in users if not any(is_within(m, place) for place in ONLY_IN[library])] == []

"""An inner kernel has no entry for Python, and calling it from there would crash the process."""

import ast
import os
from pathlib import Path

import pytest

import engine
from engine.runtime.kernel_cache import dependencies, drop_stale_cache


def decorators(function):
    called = (getattr(each, "func", each) for each in function.decorator_list)
    return {each.id for each in called if isinstance(each, ast.Name)}


def is_kernel(node):
    return isinstance(node, ast.FunctionDef) and any("kernel" in d for d in decorators(node))


@pytest.mark.slow
def test_only_kernels_use_inner_kernels():
    trees = {path: ast.parse(path.read_bytes()) for path in Path(engine.__path__[0]).rglob("*.py")}
    kernels = [
        (path, node) for path, tree in trees.items() for node in tree.body if is_kernel(node)
    ]
    inline = {node.name for _, node in kernels if "inline_kernel" in decorators(node)}
    assert len(inline) > 10
    for path, tree in trees.items():
        imports = (node for node in tree.body if isinstance(node, ast.ImportFrom))
        inner = {alias.name for node in imports for alias in node.names} & inline
        own = {node.name for home, node in kernels if home == path}
        inner |= {name for name in own if name in inline or name.startswith("_")}
        plain = (node for top in tree.body if not is_kernel(top) for node in ast.walk(top))
        assert {node.id for node in plain if isinstance(node, ast.Name)} & inner == set(), path


def test_a_kernel_depends_on_the_kernels_and_variants_of_other_folders():
    package = Path(engine.__path__[0])
    found = dependencies(package / "alns" / "segment.py", package)
    assert package / "scheduling" / "feasible_schedule.py" in found
    assert package / "general_alns" / "route_cost.py" in found
    assert not any(path.parent.name == "cuts" for path in found)


def test_a_change_expires_the_cache_of_its_callers_and_no_other(tmp_path):
    files = {
        "a/caller.py": "from engine.b.callee import f\n@kernel\ndef g(): ...",
        "b/callee.py": "from engine.c import (\n    constants,\n)\n@lean_kernel\ndef f(): ...",
        "c/constants.py": "TOLERANCE = 1",
        "a/other.py": "@kernel\ndef h(): ...",
        "a/__pycache__/caller.g-3.py311.nbi": "",
        "a/__pycache__/other.h-2.py311.nbi": "",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        os.utime(tmp_path / name, (1000, 1000))
    os.utime(tmp_path / "c/constants.py", (2000, 2000))
    for name in ("a/caller.py", "a/other.py"):
        drop_stale_cache(tmp_path / name, tmp_path)
    assert [path.name for path in tmp_path.glob("a/*/*.nbi")] == ["other.h-2.py311.nbi"]

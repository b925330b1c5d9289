"""An inner kernel has no entry for Python, and calling it from there would crash the process."""

import ast
from pathlib import Path

import engine


def decorators(function):
    called = (getattr(each, "func", each) for each in function.decorator_list)
    return {each.id for each in called if isinstance(each, ast.Name)}


def is_kernel(node):
    return isinstance(node, ast.FunctionDef) and any("kernel" in d for d in decorators(node))


def test_only_kernels_use_inner_kernels():
    trees = {path: ast.parse(path.read_text()) for path in Path(engine.__path__[0]).rglob("*.py")}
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

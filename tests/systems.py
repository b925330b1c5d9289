"""Markers for tests that need one kind of system, and ways to act as another system."""

import shlex
import sys
import tempfile
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pytest

from engine.runtime import operating_system

needs_posix = pytest.mark.skipif(
    sys.platform == "win32", reason="It needs the signals, terminals or shell scripts of POSIX"
)
needs_scip = pytest.mark.skipif(find_spec("pyscipopt") is None, reason="SCIP is not installed")


def solver_cases(names):
    """The names of solvers as test cases, of which SCIP is skipped where it is not installed."""
    return [pytest.param(name, marks=needs_scip) if name == "scip" else name for name in names]


@cache
def can_link():
    """Windows lets only administrators and developers make symbolic links."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            Path(folder, "link").symlink_to(folder)
        except OSError:
            return False
        return Path(folder, "link").is_symlink()


needs_links = pytest.mark.skipif(not can_link(), reason="This user cannot make symbolic links")


def act_as(system, monkeypatch):
    """Make the program take the branches of this system, with real processes and files."""
    monkeypatch.setattr(operating_system, "CURRENT", system)


def write_program(path, python):
    """Write a program that runs this Python code. Like a C program, it buffers output to a pipe."""
    source = path.with_name(f"{path.stem}_source.py")
    source.write_text(python, encoding="utf-8")
    command = shlex.join([sys.executable, "-I", str(source)])
    path.write_text(f'#!/bin/sh\nexec {command} "$@"\n', encoding="utf-8")
    path.chmod(0o755)
    return path

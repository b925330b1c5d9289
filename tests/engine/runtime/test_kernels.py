"""The kernels' cache: where it is, and when it expires. And the private names of Numba."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from engine.runtime import kernel_cache
from engine.runtime.kernel import record_type
from engine.runtime.kernel_cache import FOLDER_VARIABLE, PACKAGE, dependencies, fingerprint

USE_ONE_KERNEL = """
import numpy as np
from engine.partition.exact_cover import most_constrained_request as choose
from engine.runtime.kernel_cache import cache_root, count_cached_functions

print(choose(np.array([3, -1, 2])), sum(choose.compiled.stats.cache_hits.values()))
print(count_cached_functions(), cache_root())
"""
WITHOUT_PRIVATE_NAMES = """
import numba.core.cpu, numba.core.dispatcher, numba.core.registry, numpy as np
from engine.partition.exact_cover import most_constrained_request as choose

del numba.core.cpu.CPUTargetOptions, numba.core.dispatcher.Dispatcher.enable_caching
print(choose(np.array([3, -1, 2])), sorted(choose.compiled.targetoptions))
"""


def python(program, **variables):
    inherited = {name: text for name, text in os.environ.items() if name != FOLDER_VARIABLE}
    environment = inherited | {name: str(value) for name, value in variables.items()}
    command = [sys.executable, "-P", "-c", program]
    return subprocess.check_output(command, env=environment, text=True).splitlines()


def test_a_kernel_depends_on_the_kernels_and_variants_of_other_folders():
    found = dependencies(PACKAGE / "alns" / "segment.py", PACKAGE)
    assert PACKAGE / "scheduling" / "feasible_schedule.py" in found
    assert PACKAGE / "general_alns" / "route_cost.py" in found
    assert not any(path.parent.name == "cuts" for path in found)


def test_a_change_expires_the_cache_of_its_callers_and_no_other(tmp_path):
    def fingerprints(tolerance):
        package = tmp_path / str(tolerance)
        files = {
            "a/caller.py": "from engine.b.callee import f\n@kernel\ndef g(): ...",
            "b/callee.py": "from engine.c import (\n    constants,\n)\n@lean_kernel\ndef f(): ...",
            "c/constants.py": f"TOLERANCE = {tolerance}",
            "a/other.py": "@kernel\ndef h(): ...",
        }
        for name, text in files.items():
            (package / name).parent.mkdir(parents=True, exist_ok=True)
            (package / name).write_text(text)
        return [fingerprint(package / name, package) for name in ("a/caller.py", "a/other.py")]

    (caller, other), (new_caller, new_other) = fingerprints(1), fingerprints(2)
    assert new_caller != caller
    assert new_other == other


def test_only_what_has_expired_is_deleted(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "cache_root", lambda: tmp_path)
    current = tmp_path / min(kernel_cache.current_fingerprints())
    for folder in (current, tmp_path / "0123456789"):
        folder.mkdir()
    (tmp_path / "pricing-0123456789.done").touch()
    kernel_cache.mark("cuts")
    kernel_cache.delete_expired()
    assert kernel_cache.is_marked("cuts") and not kernel_cache.is_marked("pricing")
    assert current.is_dir() and len(list(tmp_path.iterdir())) == 2


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="It moves the user's folder as on Linux")
def test_a_read_only_installation_caches_in_the_users_folder_and_expires_it_there(tmp_path):
    installed, home = tmp_path / "installed" / "engine", tmp_path / "home"
    shutil.copytree(PACKAGE, installed, ignore=shutil.ignore_patterns("__pycache__"))
    for folder in [installed, *filter(Path.is_dir, installed.iterdir())]:
        (folder / "__pycache__").touch()  # Unlike a permission, a file in the way stops root too.

    def use():
        return python(USE_ONE_KERNEL, PYTHONPATH=installed.parent, XDG_CACHE_HOME=home)

    answer, cache = use()
    assert answer == "2 0" and cache.startswith(f"1 {home / 'mpdptw'}")
    assert use()[0] == "2 1"
    with (installed / "partition" / "columns.py").open("a") as dependency:
        dependency.write("# A new version.\n")
    assert use()[0] == "2 0"

    shutil.rmtree(home)
    home.touch()
    answer, cache = use()
    assert answer == "2 0" and not Path(cache.removeprefix("1 ")).exists()


@pytest.mark.slow
def test_a_kernel_works_without_the_private_names_of_numba(tmp_path):
    (line,) = python(WITHOUT_PRIVATE_NAMES, PYTHONPATH=PACKAGE.parent, NUMBA_CACHE_DIR=tmp_path)
    assert line.startswith("2 [") and "nogil" in line and "_nrt" not in line


def test_a_field_that_python_would_mistake_for_a_method_is_refused():
    assert np.ones(1, record_type([("load", np.float64)]))[0].load == 1
    with pytest.raises(ValueError, match="item"):
        record_type([("item", np.int64)])

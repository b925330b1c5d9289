"""run.py, on a scratch folder. Only the last test installs the libraries."""

import ast
import os
import shutil
import subprocess
import sys

import pytest

import run
from supported_platforms import Interpreter
from tests.packaging.installing import UV_VARIABLES, copy_project


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    (tmp_path / "engine/runtime").mkdir(parents=True)
    for name in ("pyproject.toml", "requirements.txt", "engine/runtime/kernel.py"):
        (tmp_path / name).write_text("")
    shutil.copy(run.ROOT / "supported_platforms.py", tmp_path)
    monkeypatch.setattr(shutil, "which", lambda _: None)  # As if there were no uv.
    monkeypatch.setattr(run, "PYTHON", tmp_path / run.PYTHON.relative_to(run.ROOT))
    monkeypatch.setattr(run, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def steps(checkout, monkeypatch):
    """The commands that would be run on a working environment, each as one string."""
    recorded = []
    run.VENV.mkdir()
    monkeypatch.setattr(run, "venv_works", lambda needs_pip: True)
    monkeypatch.setattr(run, "succeeds", lambda words: not recorded.append(" ".join(words)))
    monkeypatch.setattr(run, "hand_over", lambda words: recorded.append(" ".join(words)) or 0)
    return recorded


@pytest.fixture
def with_uv(checkout, monkeypatch):
    monkeypatch.setattr(shutil, "which", {"uv": "found-uv"}.get)


def test_it_installs_once_and_opens_the_app_with_its_arguments_without_compiling(steps):
    assert run.main(["--port", "8600"]) == run.main([]) == 0
    install, *starts = steps
    assert install.startswith(f"{run.PYTHON} -m pip install") and "--quiet" not in install
    assert install.endswith("--only-binary :all: --constraint requirements.txt --editable .")
    assert starts == ["-m explorer.cli app --port 8600", "-m explorer.cli app"]


def test_the_kernels_are_compiled_once_before_the_tests(steps, capsys):
    assert run.main(["test"]) == run.main(["test"]) == 0
    _install, compile_, *starts = steps
    assert "compile_kernels()" in compile_
    assert [start.split()[1] for start in starts] == ["pytest", "pytest"]
    assert "Compiling" in capsys.readouterr().err


def test_uv_installs_the_same_if_it_is_on_the_path(steps, with_uv, capsys):
    assert run.main([]) == 0
    install, _start = steps
    assert install.startswith(f"found-uv pip install --python {run.PYTHON}")
    assert install.endswith("--only-binary :all: --constraint requirements.txt --editable .")
    assert "with uv" in capsys.readouterr().err


def test_pip_is_tried_if_uv_fails(steps, with_uv, monkeypatch, capsys):
    record = run.succeeds
    monkeypatch.setattr(run, "succeeds", lambda words: record(words) and words[0] != "found-uv")
    assert run.main([]) == run.main([]) == 0
    assert [step.partition(" install ")[0] for step in steps] == [
        "found-uv pip",
        f"{run.PYTHON} -m pip",
        *["-m explorer.cli app"] * 2,
    ]
    assert "pip is tried instead" in capsys.readouterr().err


def test_an_unsupported_platform_is_refused_before_anything_is_made(checkout, monkeypatch, capsys):
    monkeypatch.setattr(run, "this_interpreter", lambda: Interpreter((3, 13), "Windows", "ARM64"))
    assert run.main([]) == 1
    assert "Install the x86-64 build of Python" in capsys.readouterr().err
    assert not run.VENV.exists()


@pytest.mark.parametrize(("macos", "is_told"), [(13, True), (14, False)])
def test_a_mac_without_the_map_libraries_is_told_so(steps, monkeypatch, capsys, macos, is_told):
    mac = Interpreter((3, 13), "macOS", "ARM64", (macos, 0))
    monkeypatch.setattr(run, "this_interpreter", lambda: mac)
    assert run.main([]) == 0
    assert ("Everything works except GeoPackages" in capsys.readouterr().err) == is_told
    assert steps[-1] == "-m explorer.cli app"


def test_testing_adds_the_test_tools_and_so_does_a_change_of_requirements(steps, checkout):
    for arguments in ([], ["test"], ["test"], []):
        run.main(arguments)
    (checkout / "requirements.txt").write_text("numpy")
    run.main(["test", "-x"])
    assert [step.split()[-1] for step in steps if " pip " in step] == [".", ".[dev]", ".[dev]"]
    assert steps[-1] == " ".join(["-m pytest", *run.PARALLEL_OPTIONS, "-x"])


def test_a_failed_installation_is_reported_and_tried_again(steps, monkeypatch, capsys):
    monkeypatch.setattr(run, "succeeds", lambda _: False)
    assert run.main([]) == run.main([]) == 1
    said = capsys.readouterr().err
    assert said.count("could not be installed") == 2 and "network" not in said
    assert steps == []


@pytest.mark.slow
def test_a_half_made_environment_is_made_again(checkout, capsys):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", run.VENV], check=True)
    assert run.venv_works(needs_pip=False) and not run.venv_works(needs_pip=True)
    run.make_venv(needs_pip=True)
    assert run.venv_works(needs_pip=True)
    assert "half made" in capsys.readouterr().err


def test_an_environment_whose_python_is_not_supported_does_not_count_as_working(checkout):
    run.make_venv(needs_pip=False)
    assert run.venv_works(needs_pip=False)
    with open(checkout / "supported_platforms.py", "a") as table:
        table.write("MIN_PYTHON = (4, 0)\n")
    assert not run.venv_works(needs_pip=False)


def test_a_folder_that_is_no_environment_is_left_alone(checkout, capsys):
    run.VENV.mkdir()
    (run.VENV / "thesis.tex").write_text("precious")
    assert run.main([]) == 1
    assert "not a virtual environment" in capsys.readouterr().err
    assert (run.VENV / "thesis.tex").read_text() == "precious"


@pytest.mark.parametrize("name", ["run.py", "supported_platforms.py"])
def test_an_old_python_can_parse_what_it_needs_to_be_told_so(name):
    assert ast.parse((run.ROOT / name).read_text(), feature_version=(3, 7)).body


@pytest.mark.slow
@pytest.mark.package_index
def test_a_new_download_is_installed_by_uv_with_progress_and_only_once(tmp_path):
    from uv import find_uv_bin

    project = copy_project(tmp_path / "a folder with spaces")
    search_path = os.pathsep.join([os.path.dirname(find_uv_bin()), os.environ["PATH"]])
    first, second = (
        subprocess.run(
            [sys.executable, project / "run.py", "--no-browser", "--help"],
            cwd=tmp_path,
            env=os.environ | UV_VARIABLES | {"PATH": search_path, "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
        )
        for _ in range(2)
    )
    assert first.returncode == 0, first.stderr
    assert "with uv" in first.stderr and "with pip" not in first.stderr
    assert "+ numba==" in first.stderr and "+ pip==" in first.stderr
    assert "--share" in first.stdout  # The help of `mpdptw app`, from the new environment.
    assert not list(project.rglob("*.nbi"))
    assert second.stdout == first.stdout and "Installing" not in second.stderr
    shutil.rmtree(project / ".venv")  # It is large, and pytest keeps the folders of past runs.

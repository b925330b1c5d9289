"""run.py, on a scratch folder. Nothing here installs a library."""

import ast
import subprocess
import sys

import pytest

import run


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    (tmp_path / "engine/runtime").mkdir(parents=True)
    for name in ("pyproject.toml", "requirements.txt", "engine/runtime/kernel.py"):
        (tmp_path / name).write_text("")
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
    monkeypatch.setattr(run, "venv_works", lambda: True)
    monkeypatch.setattr(run, "succeeds", lambda words: not recorded.append(" ".join(words[1:])))
    monkeypatch.setattr(run, "hand_over", lambda words: recorded.append(" ".join(words)) or 0)
    return recorded


def test_it_installs_and_compiles_once_and_passes_its_arguments_to_the_app(steps, capsys):
    assert run.main(["--port", "8600"]) == run.main([]) == 0
    install, compile_, *starts = steps
    assert install.endswith("--constraint requirements.txt --editable .")
    assert "compile_kernels()" in compile_
    assert starts == ["-m explorer.cli app --port 8600", "-m explorer.cli app"]
    assert "Compiling" in capsys.readouterr().err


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
    assert capsys.readouterr().err.count("could not be installed") == 2
    assert steps == []


@pytest.mark.slow
def test_a_half_made_environment_is_made_again(checkout, capsys):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", run.VENV], check=True)
    assert not run.venv_works()
    run.make_venv()
    assert run.venv_works()
    assert "half made" in capsys.readouterr().err


def test_a_folder_that_is_no_environment_is_left_alone(checkout, capsys):
    run.VENV.mkdir()
    (run.VENV / "thesis.tex").write_text("precious")
    assert run.main([]) == 1
    assert "not a virtual environment" in capsys.readouterr().err
    assert (run.VENV / "thesis.tex").read_text() == "precious"


def test_an_old_python_can_parse_the_script_and_is_told_what_is_needed():
    ast.parse((run.ROOT / "run.py").read_text(), feature_version=(3, 7))
    with pytest.raises(run.SetupError, match=r"needs Python 3\.11 or newer.* is Python 3\.10"):
        run.require_python((3, 10))

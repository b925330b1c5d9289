"""Set up MPDPTW Explorer in .venv, then open it or test it. This needs only Python.

python run.py [OPTIONS]         open the explorer; the options are those of `mpdptw app`
python run.py test [OPTIONS]    run the tests; the options are those of pytest
python run.py test -m slow      run the long ones, which the quick run leaves out
"""

# An old Python must get as far as the message about its version, so the syntax here is plain.
from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

MIN_PYTHON = (3, 11)

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PARALLEL_OPTIONS = ("-n", "auto", "--maxprocesses=4", "--dist=loadfile", "--no-loadscope-reorder")
"""The tests of one file stay in one process, since they share cached results."""
REMEDY = f"Delete the folder {VENV} and run this again."


class SetupError(Exception):
    """The set-up failed. The message says what went wrong and what to do."""


def main(arguments: list[str]) -> int:
    """Set everything up, run the app or the tests, and return the exit status."""
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    testing = arguments[:1] == ["test"]
    try:
        require_python(sys.version_info[:2])
        make_venv()
        install("dev" if testing else "app")
        compile_kernels()
    except (SetupError, OSError) as error:
        say(f"Error: {error}")
        return 1
    except KeyboardInterrupt:
        say("Set-up was interrupted. Run this again to continue it.")
        return 130
    if testing:
        os.chdir(ROOT)
        return hand_over(["-m", "pytest", *PARALLEL_OPTIONS, *arguments[1:]])
    return hand_over(["-m", "explorer.cli", "app", *arguments])


def require_python(version: tuple[int, int]) -> None:
    """Raise SetupError if this version of Python is too old."""
    if version < MIN_PYTHON:
        raise SetupError(
            f"MPDPTW Explorer needs Python {MIN_PYTHON[0]}.{MIN_PYTHON[1]} or newer, and "
            f"this is Python {version[0]}.{version[1]}. Install a newer one and run this with it."
        )


def make_venv() -> None:
    """Create the virtual environment, unless a working one exists."""
    if venv_works():
        return
    if VENV.exists() and any(VENV.iterdir()):
        if not (VENV / "pyvenv.cfg").exists():  # It may hold anything, so it is not ours to clear.
            raise SetupError(f"{VENV} is not a virtual environment. {REMEDY}")
        say("The environment in .venv is half made or out of date, so it is made again.")
    say("Making a Python environment in .venv ...")
    if not succeeds([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        raise SetupError(
            f"Python could not make {VENV}; see its message above. "
            "On Debian and Ubuntu, install the package python3-venv first."
        )


def venv_works() -> bool:
    """Return whether the environment has pip and a Python that is new enough."""
    probe = f"import sys, pip; sys.exit(sys.version_info < {MIN_PYTHON})"
    try:
        return subprocess.run([str(PYTHON), "-c", probe], capture_output=True).returncode == 0
    except OSError:
        return False


def install(purpose: str) -> None:
    """Install for "app" or "dev", unless that was done for this folder and these requirements."""
    stamp = VENV / f"installed-{purpose}"
    if stamp.exists() and stamp.read_text() == fingerprint():
        return
    say("Installing the libraries. This takes a few minutes, the first time only ...")
    project = ".[dev]" if purpose == "dev" else "."
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--prefer-binary"]
    if not succeeds([*pip, "--quiet", "--constraint", "requirements.txt", "--editable", project]):
        raise SetupError(
            "The libraries could not be installed; see pip's message above. "
            f"Check the network and try again. If it still fails: {REMEDY}"
        )
    for covered in {purpose, "app"}:
        (VENV / f"installed-{covered}").write_text(fingerprint())


def fingerprint() -> str:
    """Return a hash that changes when the folder moves or the requirements change."""
    files = (ROOT / name for name in ("pyproject.toml", "requirements.txt"))
    return hashlib.sha256(b"".join([os.fsencode(ROOT), *map(Path.read_bytes, files)])).hexdigest()


def compile_kernels() -> None:
    """Fill Numba's cache now, so that the first solve does not have to."""
    stamp = VENV / "compiled"
    changed = max(path.stat().st_mtime_ns for path in (ROOT / "engine").rglob("*.py"))
    state = f"{fingerprint()} {changed}"
    if stamp.exists() and stamp.read_text() == state:
        return
    say("Compiling the solver's inner loops. The first time, this takes a minute or two ...")
    program = "from engine.pipeline.compile import compile_kernels; compile_kernels()"
    if not succeeds([str(PYTHON), "-c", program]):
        raise SetupError(f"The installation is damaged; see the message above. {REMEDY}")
    stamp.write_text(state)


def hand_over(arguments: list[str]) -> int:
    """Replace this process by the environment's Python, which then gets the signals."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows cannot; Ctrl-C is for the child.
    return subprocess.call(command)


def succeeds(command: list[str]) -> bool:
    """Run a command in the project's folder, and return whether it succeeded."""
    return subprocess.call(command, cwd=ROOT) == 0


def say(message: str) -> None:
    """Print a message on standard error."""
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

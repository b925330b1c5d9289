"""Set up MPDPTW Explorer in .venv, then open it or test it. This needs only Python.

python run.py [OPTIONS]         open the explorer; the options are those of `mpdptw app`
python run.py test [OPTIONS]    run the tests; the options are those of pytest
python run.py test -m slow      run the long ones, which the quick run leaves out
"""

# An old Python must get as far as the message about its version, so the syntax here is plain.
from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from supported_platforms import UnsupportedPlatformError, require_supported, this_interpreter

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
        platform = require_supported(this_interpreter())
        set_up("dev" if testing else "app")
        if testing:
            compile_kernels()
    except (UnsupportedPlatformError, SetupError, OSError) as error:
        say(f"Error: {error}")
        return 1
    except KeyboardInterrupt:
        say("Set-up was interrupted. Run this again to continue it.")
        return 130
    if not platform.has_map_libraries:
        say(
            f"Note: GeoPandas cannot be installed on {platform.title}. Everything works except "
            "GeoPackages, shapefiles and GeoJSON that is not in degrees."
        )
    if testing:
        os.chdir(ROOT)
        return hand_over(["-m", "pytest", *PARALLEL_OPTIONS, *arguments[1:]])
    return hand_over(["-m", "explorer.cli", "app", *arguments])


def set_up(purpose: str) -> None:
    """Make the environment and install into it, for the purpose "app" or "dev".

    uv is used if it is on the PATH, because it is much faster than pip.
    """
    uv = shutil.which("uv")
    if uv:
        make_venv(needs_pip=False)
        # pip is installed too, so that `pip install` in the activated environment goes into it.
        with_uv = [uv, "pip", "install", "--python", str(PYTHON), "pip"]
        if install(purpose, "uv", with_uv):
            return
        # uv does not read pip's settings, such as a university's mirror or its certificates.
        say("uv could not install the libraries, so pip is tried instead.")
    make_venv(needs_pip=True)
    with_pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check"]
    if not install(purpose, "pip", with_pip):
        raise SetupError(
            "The libraries could not be installed. The cause is in pip's messages above, and "
            "docs/getting-started.md explains the usual ones. Run this again to continue."
        )


def make_venv(needs_pip: bool) -> None:
    """Create the virtual environment, unless a working one exists."""
    if venv_works(needs_pip):
        return
    if VENV.exists() and any(VENV.iterdir()):
        if not (VENV / "pyvenv.cfg").exists():  # It may hold anything, so it is not ours to clear.
            raise SetupError(f"{VENV} is not a virtual environment. {REMEDY}")
        say("The environment in .venv is half made or out of date, so it is made again.")
    say("Making a Python environment in .venv ...")
    options = ["--clear"] if needs_pip else ["--clear", "--without-pip"]
    if not succeeds([sys.executable, "-m", "venv", *options, str(VENV)]):
        raise SetupError(
            f"Python could not make {VENV}; see its message above. "
            "On Debian and Ubuntu, install the package python3-venv first."
        )


def venv_works(needs_pip: bool) -> bool:
    """Return whether the environment has a supported Python, and pip if that is needed."""
    probe = "import supported_platforms as s; s.require_supported(s.this_interpreter())"
    if needs_pip:
        probe += "; import pip"
    try:
        ended = subprocess.run([str(PYTHON), "-c", probe], cwd=ROOT, capture_output=True)
    except OSError:
        return False
    return ended.returncode == 0


def install(purpose: str, installer: str, command: list[str]) -> bool:
    """Install with this command, and return whether the libraries are there afterwards.

    Nothing is done if they were already installed for this folder and these requirements. The
    installer writes to the terminal, so it shows its own progress.
    """
    stamp = VENV / f"installed-{purpose}"
    if stamp.exists() and stamp.read_text() == fingerprint():
        return True
    say(f"Installing the libraries with {installer}. This is needed only once ...")
    project = ".[dev]" if purpose == "dev" else "."
    # Building a library from its source needs compilers, so an older wheel is better.
    options = ["--only-binary", ":all:", "--constraint", "requirements.txt"]
    if not succeeds([*command, *options, "--editable", project]):
        return False
    for covered in {purpose, "app"}:
        (VENV / f"installed-{covered}").write_text(fingerprint())
    say("The libraries are installed.")
    return True


def fingerprint() -> str:
    """Return a hash that changes when the folder moves or the requirements change."""
    files = (ROOT / name for name in ("pyproject.toml", "requirements.txt"))
    return hashlib.sha256(b"".join([os.fsencode(ROOT), *map(Path.read_bytes, files)])).hexdigest()


def compile_kernels() -> None:
    """Fill Numba's cache now, so that the processes of the tests do not each compile."""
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

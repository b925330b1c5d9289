"""Real installations of the working tree, outside the checkout. uv makes them in seconds."""

import os
import shutil
import subprocess
import sys

from tests.packaging.requirements import ROOT

UV = [sys.executable, "-m", "uv"]
UV_VARIABLES = {"UV_HTTP_TIMEOUT": "180", "UV_PYTHON_DOWNLOADS": "never", "NO_COLOR": "1"}
PACKAGES = ("engine", "explorer", "sample_data")
FILES = (".gitignore", "pyproject.toml", "requirements.txt", "run.py", "supported_platforms.py")


def copy_project(folder):
    """What a user needs of a download, with no cache of compiled code."""
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in FILES:
        shutil.copy(ROOT / name, folder)
    return folder


def build_wheel(folder):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    (wheel,) = folder.glob("*.whl")
    return wheel


def git_url(folder):
    """A new repository, since a clone would lack the changes that are not committed yet."""
    copy_project(folder)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
        subprocess.run([*git, *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return f"git+{folder.as_uri()}"


def install_tool(source, folder):
    """Run the manual's `uv tool install` into this folder, and return the path of the command."""
    options = ["--python", sys.executable, "-c", ROOT / "requirements.txt"]
    folders = {"UV_TOOL_DIR": str(folder / "tools"), "UV_TOOL_BIN_DIR": str(folder / "bin")}
    subprocess.run(
        [*UV, "tool", "install", *options, source],
        cwd=folder,
        env=os.environ | UV_VARIABLES | folders,
        check=True,
    )
    return shutil.which("mpdptw", path=folder / "bin")

"""The real command, with the real CBC, when things go wrong around it."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from sample_data import SAMPLES
from tests.explorer.jobs.test_pool import is_gone
from tests.explorer.made_up import eventually

pytestmark = pytest.mark.skipif(os.name == "nt", reason="they need signals and limits of POSIX")
ROOT = Path(__file__).parents[3]
HARD = ["--method", "three-index", "--cuts", "none", "--time-limit", "300", "--json"]


@contextmanager
def solving(tmp_path, *options, **more):
    """In a folder with spaces and accents. Afterwards its temporary folder must be empty."""
    (temporary := tmp_path / "Zoë's temp").mkdir()
    (file := tmp_path / "tournée du 1er.txt").write_bytes(
        SAMPLES["without-long-25"].path.read_bytes()
    )
    with subprocess.Popen(
        [sys.executable, "-m", "explorer.cli", "solve", file, *HARD, *options],
        cwd=ROOT,
        env=os.environ | {"TMPDIR": str(temporary)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **more,
    ) as process:
        yield process
    assert not list(temporary.iterdir())


def searching_cbc(process):
    def find():
        with suppress(psutil.Error):
            return [c for c in psutil.Process(process.pid).children() if "cbc" in c.name()]

    assert any("Searching" in line for line in process.stderr)
    return eventually(find)[0]


def outcome(process):
    out, err = process.communicate()
    answer = json.loads(out)
    assert (process.returncode, answer["status"]) == (0, "feasible")
    assert 0 < answer["lower_bound"] < answer["objective"] and answer["routes"]
    assert "Traceback" not in err
    return answer["ending"], answer["message"]


@pytest.mark.slow
def test_cbc_is_killed(tmp_path):
    with solving(tmp_path) as process:
        searching_cbc(process).kill()
        ending, message = outcome(process)
    assert ending == "failed" and "CBC was killed by signal 9" in message


@pytest.mark.parametrize("kind", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.slow
def test_ctrl_c_ends_cbc_too(tmp_path, kind):
    with solving(tmp_path, "--routes", tmp_path / "tournée.csv") as process:
        cbc = searching_cbc(process)
        process.send_signal(kind)
        assert outcome(process)[0] == "stopped"
    assert is_gone(cbc.pid) and (tmp_path / "tournée.csv").exists()


@pytest.mark.slow
def test_the_temporary_folder_fills_up(tmp_path):
    """A limit on the size of files stands in for the full disk: the model cannot be written."""
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    assert (
        subprocess.run(
            [sys.executable, "-m", "explorer.cli", "solve", "tiny", *HARD], cwd=ROOT
        ).returncode
        == 0
    )
    with solving(tmp_path, preexec_fn=limit) as process:
        ending, message = outcome(process)
    assert ending == "failed" and "could not run in the temporary folder: File too large" in message

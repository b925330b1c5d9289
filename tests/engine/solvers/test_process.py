import subprocess
import sys
from pathlib import Path

import pytest

from tests.explorer.jobs.test_pool import is_gone
from tests.explorer.made_up import eventually

UNDER_NOHUP = """
import signal, sys
from pathlib import Path
from engine.runtime.clock import Clock
from engine.solvers.process import run_process

signal.signal(signal.SIGHUP, signal.SIG_IGN)
solver = [sys.executable, "-c", "import os, time; print(os.getpid()); time.sleep(200)"]
run_process("Sleeper", solver, Path(), Clock(), lambda line: print(line, flush=True))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no hang-up")
@pytest.mark.slow
def test_a_solver_does_not_outlive_its_killed_owner_even_under_nohup():
    command, root = [sys.executable, "-c", UNDER_NOHUP], Path(__file__).parents[3]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE) as owner:
        solver = int(owner.stdout.readline())
        owner.kill()
    assert eventually(lambda: is_gone(solver))

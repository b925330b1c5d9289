"""A worker behind a launcher, as in a virtual environment on Windows."""

import queue
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from engine.runtime.operating_system import LINUX, WINDOWS, kill_with_children, memory_of
from engine.workers.process import WorkerProcess
from tests.explorer.jobs.test_pool import is_gone
from tests.explorer.made_up import eventually
from tests.systems import act_as, needs_posix


@pytest.fixture
def launched(tmp_path, monkeypatch):
    """A worker, and what it has reported. On Windows, the launcher is the real one."""
    if sys.platform != "win32":
        launcher = tmp_path / "python"
        launcher.write_text(f'#!/bin/sh\n{shlex.quote(sys.executable)} "$@"\nexit $?\n', "utf-8")
        launcher.chmod(0o755)
        monkeypatch.setattr(sys, "executable", str(launcher))
    act_as(WINDOWS, monkeypatch)
    inbox = queue.SimpleQueue()
    worker = WorkerProcess(
        "tests.engine.workers.large_worker", lambda _, message: inbox.put(message), lambda *_: None
    )
    yield worker, *inbox.get(timeout=90)
    worker.kill()
    worker.wait(90)


@pytest.mark.parametrize("with_solver", [False, True])
def test_the_memory_is_that_of_the_real_worker(launched, with_solver):
    worker, *_ = launched
    assert 0.2 < worker.gigabytes(with_solver) < 0.4


def test_killing_ends_the_real_worker_and_its_child_and_removes_their_folder(launched):
    worker, pid, child, folders = launched
    (folder,) = set(folders)
    assert Path(folder).name.startswith("mpdptw-worker-")
    worker.kill()
    assert worker.wait(90) and eventually(lambda: is_gone(pid) and is_gone(child))
    assert not Path(folder).exists() and worker.gigabytes(with_solver=True) == 0


@needs_posix
def test_a_child_with_its_parents_command_counts_only_where_it_cannot_be_a_fork(monkeypatch):
    program = (
        "import os, time\n"
        "if os.fork() == 0: held = b'x' * 200_000_000; print(flush=True)\n"
        "time.sleep(300)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        held = {}
        for system in (LINUX, WINDOWS):
            act_as(system, monkeypatch)
            held[system] = memory_of(parent.pid, with_children=True)
        kill_with_children(parent)
    assert held[LINUX] < 100e6 < 200e6 < held[WINDOWS]

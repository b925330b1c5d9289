import json
import os
import signal
import subprocess
import sys

import pytest

from engine.formats.saved_run import load_run
from explorer.cli import stop


def test_a_signal_asks_to_stop_its_echo_is_ignored_and_a_later_one_quits(monkeypatch):
    before = signal.getsignal(signal.SIGINT)
    monkeypatch.setattr(stop, "ECHO_SECONDS", 1e9)
    with stop.stop_on_interrupt() as stopping:
        assert not stopping()
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        assert stopping()
        monkeypatch.setattr(stop, "ECHO_SECONDS", -1)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is before


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to a single process")
@pytest.mark.slow
def test_ctrl_c_during_the_search_keeps_the_best_plan_and_bound(tmp_path, pytestconfig):
    options = "without-long-25 --method three-index --cuts none --time-limit 300 --json --output"
    command = [sys.executable, "-m", "explorer.cli", "solve", *options.split(), tmp_path / "run"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=pytestconfig.rootpath, **pipes) as process:
        assert any("Searching" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    answer = json.loads(out)
    assert (process.returncode, answer["status"], answer["ending"]) == (0, "feasible", "stopped")
    assert 0 < answer["lower_bound"] < answer["objective"]
    assert load_run(tmp_path / "run").result.objective == answer["objective"]
    assert "Traceback" not in err

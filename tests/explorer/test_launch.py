"""What `mpdptw app` refuses, and what it asks of Streamlit, which is not started here."""

import re
import socket
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from engine.errors import InputError
from explorer import launch as launching
from explorer.jobs.limits import SHARED, VisitorLimits
from explorer.jobs.pool import WorkerPool
from explorer.jobs.shared import shared_pool
from explorer.launch import CONFIGURATION, LOOPBACK, launch
from explorer.serving import Serving

ROOT = Path(__file__).resolve().parents[2]


def test_a_busy_port_is_refused_by_its_number():
    with socket.create_server((LOOPBACK, 0)) as busy:
        port = busy.getsockname()[1]
        with pytest.raises(InputError, match=f"Cannot listen on port {port}: .* --port"):
            launch(Serving(), port, share=False, browser=False)


def test_a_missing_folder_and_an_impossible_port_are_refused(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        launch(Serving(tmp_path / "none"), None, share=False, browser=False)
    with pytest.raises(InputError, match="from 1 to 65535"):
        launch(Serving(), 70000, share=False, browser=False)


@pytest.mark.parametrize(("share", "address"), [(False, "127.0.0.1"), (True, "0.0.0.0")])
def test_only_sharing_opens_the_server_to_other_machines(monkeypatch, share, address):
    flags, warmed = [], []
    monkeypatch.setattr(WorkerPool, "warm_up", lambda pool: warmed.append(pool))
    monkeypatch.setattr(launching.os, "environ", variables := {})
    monkeypatch.setattr(launching, "_run_streamlit", flags.extend)
    monkeypatch.setattr(launching, "_free_port", lambda address, port: port)
    monkeypatch.setattr(launching, "_announce", lambda *_: None)
    assert launch(Serving(), 8765, share=share, browser=False) == 0
    assert [flag for flag in flags if "server.address" in flag] == [f"--server.address={address}"]
    assert {"--browser.gatherUsageStats=false", "--server.showEmailPrompt=false"} <= set(flags)
    assert Serving.from_environment(variables).visitor_limits == (
        SHARED if share else VisitorLimits()
    )
    assert warmed == [shared_pool()]
    assert f"--server.maxUploadSize={20 if share else 100}" in flags


@pytest.mark.slow
def test_only_options_that_streamlit_documents_are_given_as_flags(monkeypatch):
    flags = []
    monkeypatch.setattr(WorkerPool, "warm_up", lambda pool: None)
    monkeypatch.setattr(launching.os, "environ", variables := {})
    monkeypatch.setattr(launching, "_run_streamlit", flags.extend)
    monkeypatch.setattr(launching, "_announce", lambda *_: None)
    launch(Serving(), None, share=False, browser=False)
    monkeypatch.undo()
    command = [sys.executable, "-m", "streamlit", "config", "show"]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    sections = dict(re.findall(r"^\[([\w.]+)\]$(.*?)(?=^\[|\Z)", shown, re.MULTILINE | re.DOTALL))
    options = re.findall(r"--(\w+)\.(\w+)=", " ".join(flags))
    assert len(options) == len(flags) - 2
    assert [name for section, name in options if f"{name} =" not in sections[section]] == []
    assert variables["STREAMLIT_RUNNER_POST_SCRIPT_GC"] == "false"


def test_given_limits_apply_shared_or_not_and_a_wrong_one_is_refused():
    for share in (False, True):
        environment = Serving(None, share, 20, 2.5).environment()
        limits = Serving.from_environment(environment).visitor_limits
        assert (limits.seconds, limits.gigabytes) == (20, 2.5)
    for name, text in (("MAX_TIME", "soon"), ("MAX_MEMORY", "nan"), ("TILES", "file:///{z}{x}{y}")):
        with pytest.raises(InputError):
            Serving.from_environment({f"MPDPTW_{name}": text})


def test_the_command_and_a_checkout_have_the_same_configuration():
    sections = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    options = {f"{s}.{name}": value for s in sections for name, value in sections[s].items()}
    assert options | {"theme.base": str(ROOT / options["theme.base"])} == CONFIGURATION

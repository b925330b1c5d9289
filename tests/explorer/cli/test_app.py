from pathlib import Path

import pytest

import explorer.launch
from explorer.serving import Serving


@pytest.mark.parametrize(
    ("options", "passed"),
    [
        ("", (Serving(), None, False, True)),
        (
            "--data here --port 8600 --share --no-browser",
            (Serving(Path("here")), 8600, True, False),
        ),
        ("--max-time 9 --max-memory 2", (Serving(max_time=9, max_memory=2), None, False, True)),
    ],
)
def test_the_options_reach_the_launcher(mpdptw, monkeypatch, options, passed):
    calls = []
    monkeypatch.setattr(explorer.launch, "launch", lambda *given: calls.append(given) or 0)
    assert mpdptw("app", *options.split()).status == 0
    assert calls == [passed]


def test_a_missing_data_folder_is_bad_input(mpdptw):
    run = mpdptw("app", "--data", "nowhere")
    assert run.status == 2
    assert "nowhere does not exist" in run.err

"""The command in the shells, code pages and file systems of macOS and Windows."""

import io
import os
import sys
from pathlib import Path

import pytest

from engine.errors import describe_exit
from engine.problem.options import InstanceOptions
from engine.runs.settings import Settings
from engine.runtime.operating_system import LINUX, MACOS, WINDOWS, continued_lines
from engine.studies.cases import find_cases
from engine.studies.study_file import read_study
from explorer.cli import main
from explorer.cli.streams import prepare_streams, write_message, write_output
from explorer.repeat import solve_command
from tests.systems import act_as


def redirect_as_windows_does(monkeypatch):
    """Return the two streams, which write the Western European code page and carriage returns."""
    streams = [io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n") for _ in range(2)]
    monkeypatch.setattr(sys, "stdout", streams[0])
    monkeypatch.setattr(sys, "stderr", streams[1])
    return streams


@pytest.mark.parametrize(
    ("chosen", "written"), [("", "Zoë → Łódź\n".encode()), ("cp1252", b"Zo\xeb \\u2192 \\u0141")]
)
def test_redirected_output_is_utf_8_unless_the_user_chose_otherwise(monkeypatch, chosen, written):
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    streams = redirect_as_windows_does(monkeypatch)
    prepare_streams()
    write_output("Zoë → Łódź\n")
    write_message("Zoë → Łódź")
    assert all(stream.buffer.getvalue().startswith(written) for stream in streams)


def test_a_redirected_instance_is_the_same_file_as_a_written_one(mpdptw, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    assert mpdptw("generate", "--kind", "meals", "--output", "meals.csv").status == 0
    output, _ = redirect_as_windows_does(monkeypatch)
    assert mpdptw("generate", "--kind", "meals").status == 0
    assert output.buffer.getvalue() == Path("meals.csv").read_bytes()


def test_the_home_folder_is_filled_in_and_a_pattern_is_left_alone(mpdptw, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["mpdptw", "study", "~/s.toml", "--only", "line*"])
    monkeypatch.setattr(main, "_reduce_garbage_collection", lambda: None)
    given = []
    monkeypatch.setattr(main, "commands", lambda arguments, prog_name: given.extend(arguments))
    main.main()
    assert given == ["study", os.path.expanduser("~") + "/s.toml", "--only", "line*"]


@pytest.mark.parametrize("other", [MACOS, WINDOWS], ids=lambda each: each.name)
def test_an_output_that_differs_from_the_instance_only_in_case_is_refused(
    mpdptw, monkeypatch, other
):
    act_as(other, monkeypatch)
    run = mpdptw("solve", "line.txt", "--plan", "Line.TXT")
    assert run.status == 2 and "it is also the instance being read" in run.err


def test_a_study_skips_the_files_that_windows_and_excel_leave_in_a_folder(mpdptw):
    for name in ("desktop.ini", "Thumbs.db", "~$orders.xlsx"):
        Path(name).touch()
    Path("s.toml").write_bytes(b'instances = ["*"]')
    assert [case.name for case in find_cases(read_study("s.toml"), [Path()])] == ["line"]


@pytest.mark.parametrize(
    ("system", "command"),
    [
        (LINUX, "mpdptw solve 'R&D(1).txt' --cuts subtour,pairing \\\n  --json"),
        (WINDOWS, 'mpdptw solve "R&D(1).txt" --cuts "subtour,pairing" --json'),
    ],
)
def test_a_shown_command_suits_the_shells_of_the_system(monkeypatch, system, command):
    act_as(system, monkeypatch)
    line = solve_command("R&D(1).txt", InstanceOptions(), Settings(cuts="subtour,pairing"))
    assert continued_lines([line, "--json"]) == command


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (3, "exited with 3"),
        (-9, "was killed by signal 9"),
        (3221225477, "was ended by Windows with the status 0xC0000005 (an access violation)"),
        (3221226505, "was ended by Windows with the status 0xC0000409"),
    ],
)
def test_an_exit_code_is_described_in_the_terms_of_its_system(code, words):
    assert describe_exit(code) == words

"""The commands and files in the manual work, and the manual documents every option."""

import re
import shlex
from pathlib import Path

import pytest
import typer

from explorer.cli.main import commands

DOCS = Path(__file__).parents[3] / "docs"
COMMAND_LINE = (DOCS / "command-line.md").read_text(encoding="utf-8")
FORMATS = (DOCS / "formats.md").read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page, re.DOTALL)


@pytest.mark.slow
def test_the_example_commands_succeed_in_order_and_the_python_reads_their_run(mpdptw):
    examples = "".join(blocks(COMMAND_LINE, "sh")).splitlines()
    assert examples
    for example in examples:
        assert mpdptw(*shlex.split(example)[1:]).status == 0, example
    names = {}
    exec(*blocks(FORMATS, "python"), names)
    assert names["bounds"]


def test_the_example_files_are_read(mpdptw):
    for name, text in zip(
        ("mpdptw", "li-lim", "cordeau", "pdptw", "vrplib", "solomon", "sartori", "plan"),
        blocks(FORMATS, "text"),
        strict=True,
    ):
        Path(name).write_text(text)
    assert mpdptw("check", "mpdptw", "plan").status == 0
    Path("vroom").write_text(blocks(FORMATS, "json")[0])
    for name in ("li-lim", "cordeau", "pdptw", "vrplib", "solomon", "sartori", "vroom"):
        assert mpdptw("solve", name, "--json").json["status"] == "optimal"


def test_the_table_of_own_data_goes_through_its_commands(mpdptw):
    page = (DOCS / "own-data.md").read_text(encoding="utf-8")
    for name, text in zip(("orders.csv", "shipments.csv"), blocks(page, "csv"), strict=True):
        Path(name).write_text(text, encoding="utf-8")
    for example in "".join(blocks(page, "sh")).splitlines():
        assert mpdptw(*shlex.split(example)[1:]).status == 0, example
    assert Path("routes.geojson").exists() and Path("orders.xlsx").exists()


@pytest.mark.slow
def test_the_study_of_the_manual_runs(mpdptw):
    page = (DOCS / "studies.md").read_text(encoding="utf-8")
    Path("study.toml").write_text(*blocks(page, "toml"))
    (example,) = blocks(page, "sh")
    outcome = mpdptw(*shlex.split(example)[1:], "--workers", 1)
    assert outcome.status == 0 and "8 of 8 runs" in outcome.err and "Warning" not in outcome.err


def test_the_first_command_prints_what_the_manual_says(mpdptw):
    page = (DOCS / "getting-started.md").read_text(encoding="utf-8")
    assert "mpdptw solve classroom\n" in blocks(page, "sh")
    printed = mpdptw("solve", "classroom").out.splitlines()
    shown = blocks(page, "text")[0].splitlines()
    assert [line for line in shown if line not in printed] == []


def commands_elsewhere():
    """Return the commands of the pages that the tests above do not cover.

    Each of these stands alone. The browser tests cover `mpdptw app`.
    """
    tested = ("command-line.md", "own-data.md", "studies.md")
    pages = [*DOCS.parent.glob("*.md"), DOCS.parent / "sample_data/README.md", *DOCS.glob("*.md")]
    texts = (page.read_text(encoding="utf-8") for page in pages if page.name not in tested)
    lines = {line for text in texts for block in blocks(text, "sh") for line in block.splitlines()}
    return sorted(line for line in lines if re.match("mpdptw (?!app)", line))


@pytest.mark.slow
@pytest.mark.parametrize("example", commands_elsewhere())
def test_a_command_of_another_page_succeeds(mpdptw, example):
    assert mpdptw(*shlex.split(example, comments=True)[1:]).status == 0


def test_every_option_and_json_key_is_documented(mpdptw):
    subcommands = typer.main.get_command(commands).commands.values()
    flags = {flag for each in subcommands for option in each.params for flag in option.opts}
    names = {flag for flag in flags if flag.startswith("--")} - {"--browser"} | {"--no-browser"}
    names |= set(mpdptw("solve", "line.txt", "--json").json)
    assert [name for name in names if not re.search(f"`{name}[` ]", COMMAND_LINE)] == []

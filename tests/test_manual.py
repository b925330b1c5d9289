"""The manual's Python runs, its links lead somewhere, and its reference is that of the registries.

Its commands are run by explorer/cli/test_manual.py.
"""

import re
from pathlib import Path

import pytest

import engine
from docs.write_reference import PAGE, reference
from engine.cuts.registry import FAMILIES
from engine.studies.measures import MEASURES
from sample_data.studies import STUDIES
from tests.engine.cuts import test_validity

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "sample_data" / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def python_in(name):
    return re.findall(r"```python\n(.*?)```", text_of(name), re.DOTALL)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_example_of_the_api_runs_and_its_assertions_hold():
    names = {}
    exec(*python_in("library.md"), names)
    assert names["result"].lower_bound <= 24


def test_every_export_exists_and_is_in_the_manual():
    for name in engine.__all__:
        assert getattr(engine, name) is not None
        assert re.search(rf"`{name}[`(]", text_of("library.md")), name


def test_the_family_of_the_worked_example_raises_the_bound_and_removes_no_plan(monkeypatch):
    (family, trial), names = python_in("architecture.md"), {}
    exec(family, names)
    monkeypatch.setitem(FAMILIES, "first-stop", names["FAMILY"])
    exec(trial, names)
    assert {work.family for work in names["result"].families if work.root_cuts} == {"first-stop"}
    monkeypatch.setattr(test_validity, "SEEDS", test_validity.SEEDS[:25])
    test_validity.test_a_family_keeps_what_it_promises("first-stop")


def test_the_reference_is_up_to_date():
    assert PAGE.read_text(encoding="utf-8") == reference(), "run python -m docs.write_reference"


def test_every_measure_and_ready_made_study_is_in_the_manual():
    assert [name for name in MEASURES if f"`{name}`" not in text_of("studies.md")] == []
    assert [name for name in STUDIES if f"`{name}`" not in text_of("papers.md")] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[2:] if f"](docs/{page.name}) |" not in readme] == []

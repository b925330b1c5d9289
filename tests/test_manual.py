"""The manual's Python examples run, its links resolve, and its lists are complete.

explorer/cli/test_manual.py runs its commands, and .ci/run builds it as a website.
"""

import re
from pathlib import Path

import pytest

import engine
from docs.extensions.api_reference import LISTED_EXPORT
from docs.extensions.navigation import parts_of
from docs.extensions.repository_links import PAGES_OUTSIDE_DOCS
from docs.write_reference import PAGE, reference
from engine.cuts.registry import FAMILIES
from engine.methods.registry import METHODS
from engine.studies.measures import MEASURES
from sample_data import SAMPLES
from sample_data.studies import STUDIES
from tests.engine.cuts import test_validity

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
README = ROOT / "README.md"
PAGES = [README, *PAGES_OUTSIDE_DOCS.values(), *sorted(DOCS.glob("*.md"))]
PARTS = [
    "Getting started",
    "Teaching",
    "Using your own data",
    "Methods",
    "Reference",
    "Development",
]


def text_of(name):
    return (DOCS / name).read_text(encoding="utf-8")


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


@pytest.mark.slow
def test_the_first_program_prints_what_the_manual_says(capsys):
    exec(*python_in("getting-started.md"), {})
    assert f"```text\n{capsys.readouterr().out}```" in text_of("getting-started.md")


def test_only_pages_whose_examples_are_run_have_python():
    with_python = {page.name for page in PAGES if "```python" in page.read_text(encoding="utf-8")}
    assert with_python == {"architecture.md", "formats.md", "getting-started.md", "library.md"}


def test_the_api_reference_lists_every_export_once():
    listed = [item["name"] for item in LISTED_EXPORT.finditer(text_of("api.md"))]
    assert sorted(listed) == sorted(engine.__all__)


def test_the_terms_of_each_group_of_the_glossary_are_in_alphabetical_order():
    _introduction, *groups = text_of("glossary.md").split("\n## ")
    assert groups
    for group in groups:
        terms = re.findall(r"^### (.*)", group, re.MULTILINE)
        assert terms == sorted(set(terms), key=str.casefold)


def test_every_export_exists_and_is_in_the_manual():
    for name in engine.__all__:
        assert getattr(engine, name) is not None
        assert re.search(rf"`{name}[`(]", text_of("library.md")), name


def test_the_family_of_the_worked_example_raises_the_bound_and_removes_no_plan(monkeypatch):
    family, trial, _method = python_in("architecture.md")
    names = {}
    exec(family, names)
    monkeypatch.setitem(FAMILIES, "first-stop", names["FAMILY"])
    exec(trial, names)
    assert {work.family for work in names["result"].families if work.root_cuts} == {"first-stop"}
    test_validity.test_a_family_keeps_what_it_promises_on_a_sample_of_the_instances("first-stop")


def test_the_method_of_the_worked_example_needs_only_its_line_in_the_registry(monkeypatch):
    _family, _trial, method = python_in("architecture.md")
    names = {}
    exec(method, names)
    monkeypatch.setitem(METHODS, "direct", names["DIRECT"])
    instance = engine.read_instance(SAMPLES["tiny"].path)
    result = engine.solve(instance, engine.Settings(method="direct", cuts="subtour"))
    assert (result.status, result.vehicles) == ("feasible", len(instance.requests))
    assert (result.settings.solver, result.settings.cuts) == (None, ())
    with pytest.raises(engine.UnsupportedError, match="Direct routes"):
        engine.solve(engine.read_instance(SAMPLES["two-depots"].path), result.settings)


def test_the_reference_is_up_to_date():
    assert PAGE.read_text(encoding="utf-8") == reference(), "run python -m docs.write_reference"


def test_every_measure_and_ready_made_study_is_in_the_manual():
    assert [name for name in MEASURES if f"`{name}`" not in text_of("studies.md")] == []
    assert [name for name in STUDIES if f"`{name}`" not in text_of("papers.md")] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_navigation_has_every_page_once():
    parts = parts_of(text_of("index.md"))
    assert list(parts) == PARTS
    listed = [(DOCS / link).resolve() for pages in parts.values() for _title, link in pages]
    placeholders = [DOCS / f"{name}.md" for name in PAGES_OUTSIDE_DOCS]
    assert sorted(listed) == sorted(set(PAGES) - {README, DOCS / "index.md", *placeholders})


def test_the_readme_lists_the_same_pages_in_the_same_parts():
    expected = []
    for part, pages in parts_of(text_of("index.md")).items():
        label = f"**{part}** "
        for title, link in pages:
            path = (DOCS / link).resolve().relative_to(ROOT).as_posix()
            expected.append(f"| {label}| [{title}]({path}) |")
            label = ""
    table = README.read_text(encoding="utf-8").partition("\n## Manual\n")[2]
    assert re.findall(r"^\|[^|]*\| \[.*?\) \|", table, re.MULTILINE) == expected

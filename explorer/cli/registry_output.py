"""The output of `mpdptw list`: everything that can be named on the command line."""

import shutil
import textwrap
from typing import Any

from engine.alns.operators import OPERATORS
from engine.cuts.registry import FAMILIES
from engine.formats.registry import FORMATS
from engine.formulations.liftings import LIFTINGS
from engine.methods.method import Method
from engine.methods.registry import METHODS
from engine.pipeline.configure import ALL_RULES
from engine.registry.entry import Entry
from engine.registry.option import Option
from engine.solvers.registry import SOLVERS
from engine.solvers.scip import TREE_SEARCH
from engine.solvers.solver import Solver
from engine.studies.study_file import read_study
from explorer.lessons.catalogue import BUILT_IN, built_in_lesson
from sample_data import SAMPLES, Sample
from sample_data.studies import STUDIES

_HEADINGS = {
    "methods": "Methods (--method)",
    "cuts": "Cut families (--cuts)",
    "preprocess": "Preprocessing rules (--preprocess)",
    "liftings": "Liftings of ropke1 (--liftings)",
    "operators": "ALNS operators (--operators)",
    "solvers": "Solvers (--solver)",
    "formats": "Instance formats (detected from the content)",
    "samples": "Samples (in place of FILE)",
    "lessons": "Lessons (for handout, and in links)",
    "studies": "Studies (in place of STUDY.toml)",
}


def registries_json() -> dict[str, list[dict[str, Any]]]:
    """Return the entries of every registry, as `mpdptw list --json` prints them."""
    return {
        "methods": [_method(method) for method in METHODS.values()],
        "cuts": [_entry(family) for family in FAMILIES.values()],
        "preprocess": [_entry(rule) for rule in ALL_RULES.values()],
        "liftings": [_entry(lifting) for lifting in LIFTINGS.values()],
        "operators": [_entry(each) | {"group": each.group} for each in OPERATORS.values()],
        "solvers": [_solver(solver) for solver in SOLVERS.values()],
        "formats": [_entry(entry) for entry in FORMATS.values()],
        "samples": [_sample(sample) for sample in SAMPLES.values()],
        "lessons": [_lesson(name) for name in BUILT_IN],
        "studies": [_study(name) for name in STUDIES],
    }


def registries_text() -> str:
    """Return the same entries as text, wrapped to the width of the terminal."""
    groups = registries_json()
    margin = 4 + max(len(item["name"]) for items in groups.values() for item in items)
    width = max(margin + 30, shutil.get_terminal_size((100, 24)).columns)
    lines = []
    for key, items in groups.items():
        lines += ["", _HEADINGS[key]]
        for item in items:
            start = f"  {item['name']}"
            for sentence in _sentences(item):
                lines += textwrap.wrap(
                    sentence,
                    width,
                    initial_indent=start.ljust(margin),
                    subsequent_indent=" " * margin,
                )
                start = ""
    return "\n".join(lines[1:]) + "\n"


def _entry(entry: Entry) -> dict[str, Any]:
    return {
        "name": entry.name,
        "title": entry.title,
        "explanation": entry.explanation,
        "citation": entry.citation,
    }


def _method(method: Method) -> dict[str, Any]:
    return _entry(method) | {"options": [_option(option) for option in method.options]}


def _solver(solver: Solver) -> dict[str, Any]:
    options = [_option(TREE_SEARCH)] if solver.takes_callbacks else []
    cause = solver.why_unavailable()
    note = cause or solver.limitation() or ""
    return _entry(solver) | {"available": cause is None, "note": note, "options": options}


def _option(option: Option) -> dict[str, Any]:
    return _entry(option) | {
        "flag": "--" + option.name.replace("_", "-"),
        "choices": [value for value, _ in option.choices],
        "default": option.default,
    }


def _sample(sample: Sample) -> dict[str, Any]:
    return {
        "name": sample.name,
        "title": sample.title,
        "explanation": sample.description,
        "stops": sample.stops,
        "path": str(sample.path),
        "command": sample.command,
    }


def _lesson(name: str) -> dict[str, Any]:
    lesson = built_in_lesson(name)
    path = str(BUILT_IN[name])
    return {"name": name, "title": lesson.title, "explanation": lesson.summary, "path": path}


def _study(name: str) -> dict[str, Any]:
    study = read_study(STUDIES[name])
    path = str(STUDIES[name])
    question = study.description.partition("?")[0] + "?"
    return {"name": name, "title": study.title, "explanation": question, "path": path}


def _sentences(item: dict[str, Any]) -> list[str]:
    """Return the explanation of an entry, followed by a line for each of its options."""
    sentences = [item["explanation"]]
    if item.get("available") is False:
        sentences.append("It does not run on this machine.")
    if item.get("note"):
        sentences.append(item["note"])
    for option in item.get("options", ()):
        flag = option["flag"]
        default = option["default"]
        if option["choices"]:
            sentences.append(f"{flag} {'|'.join(option['choices'])} (default: {default})")
        elif not isinstance(default, bool):
            sentences.append(f"{flag} NUMBER (default: {default:g})")
        else:
            sentences.append(f"{flag}, --no-{flag[2:]} (default: {'on' if default else 'off'})")
    return sentences

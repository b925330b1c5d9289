"""The stored results of a study: JSON, one object to a line, so that a line can be added safely.

A line is either the design of the study, which carries the format's version, or the record of a
run. Only the last design counts, and only the last record of each run.
"""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from engine.errors import InputError
from engine.formats.files import FilePath, read_file
from engine.formats.json_text import read_json
from engine.formats.text import decode
from engine.formats.versions import damage_in, require_version
from engine.runs.result import refutes
from engine.studies.design import MAX_RUNS, RunKey, StudyDesign
from engine.studies.outcome import RunRecord

FORMAT = "mpdptw-study-results"
VERSION = 1
"""Raise this when an older reader would misread a new file. Old versions must keep opening."""
FILE_NAME = "results.jsonl"
DERIVED = ("results.csv", "summary.csv", "groups.csv", "tables.tex")
"""The files that are made from the results and stored in the same folder."""
MAX_RESULTS_BYTES = 1_000_000_000


_DESIGN = TypeAdapter(StudyDesign)
_RECORD = TypeAdapter(RunRecord)


@dataclass
class StudyResults:
    """The design of a study and the records of its finished runs."""

    design: StudyDesign
    records: dict[RunKey, RunRecord] = field(default_factory=dict)
    """The record of each run, including runs that belong only to an earlier design."""

    @property
    def current(self) -> list[RunRecord]:
        """The records that belong to the current design, in running order."""
        return [self.records[key] for key in self.design if key in self.records]


def design_line(design: StudyDesign) -> str:
    """Return the line that stores a design, together with the format and its version."""
    fields = _DESIGN.dump_python(design, mode="json")
    return _line({"format": FORMAT, "version": VERSION, **fields})


def record_line(record: RunRecord) -> str:
    """Return the line that stores the record of a run."""
    return _line(_RECORD.dump_python(record, mode="json"))


def dump_results(results: StudyResults) -> str:
    """Return the text of a complete results file."""
    return design_line(results.design) + "".join(map(record_line, results.records.values()))


def load_results(path: FilePath) -> StudyResults:
    """Read the results from a study's folder, or from the path of its results file."""
    file = Path(path, FILE_NAME) if Path(path).is_dir() else Path(path)
    return parse_results(read_file(file, MAX_RESULTS_BYTES), str(file))


def parse_results(data: bytes, name: str) -> StudyResults:
    """Read the content of a results file. Errors call the file `name`.

    A last line that was cut off while it was being written is ignored.
    """
    if has_truncated_line(data):
        data = data[: data.rfind(b"\n") + 1]
    lines = [(k, line) for k, line in enumerate(decode(data, name).split("\n"), 1) if line.strip()]
    if not lines or f'"{FORMAT}"' not in lines[0][1]:
        raise InputError(
            f"{name} does not hold the results of a study. "
            f"Those are the file {FILE_NAME}, in the folder that `mpdptw study` writes."
        )
    designs = []
    records = {}
    for number, line in lines:
        place = f"{name}, line {number},"
        content = _parse_object(line, place)
        if "format" in content:
            require_version(content.get("version"), VERSION, name)
            designs.append(_checked_design(_validated(_DESIGN, content, place), place))
        else:
            record = _checked_record(_validated(_RECORD, content, place), place)
            records[record.key] = record
    if not designs:
        raise InputError(f"{name} is damaged: no line has the design of its study.")
    return StudyResults(designs[-1], records)


def has_truncated_line(data: bytes) -> bool:
    """Return whether the last line was cut off while it was being written."""
    last = data[data.rfind(b"\n") + 1 :]
    # After a power cut, a disk may leave zeros in the place of what it was writing.
    if not last.startswith((b"{", b"\0\0")):
        return False
    try:
        json.loads(last)
    except (ValueError, RecursionError):
        return True
    return False


def _line(content: dict[str, Any]) -> str:
    return json.dumps(content, separators=(",", ":")) + "\n"


def _parse_object(line: str, place: str) -> dict[str, Any]:
    try:
        content = read_json(line.encode(), place)
    except InputError:
        content = None
    if not isinstance(content, dict):
        raise InputError(
            f"{place} is damaged: it is not a JSON object. Correct or delete that line."
        )
    return content


def _validated(adapter: TypeAdapter[Any], content: dict[str, Any], place: str) -> Any:
    try:
        return adapter.validate_python(content)
    except ValidationError as error:
        where, cause = damage_in(error)
        raise InputError(f"{place} is damaged at {where}: {cause}.") from None


def _checked_design(design: StudyDesign, place: str) -> StudyDesign:
    names: Iterable[list[Any]] = (
        [instance.name for instance in design.instances],
        [config.name for config in design.configs],
        list(design.seeds),
    )
    if not design.compared or any(not each or len(set(each)) < len(each) for each in names):
        raise InputError(f"{place} is damaged: it needs instances, configs and seeds, each once.")
    if design.size > MAX_RUNS:
        raise InputError(f"{place} is damaged: it has more than {MAX_RUNS:,} runs.")
    return design


def _checked_record(record: RunRecord, place: str) -> RunRecord:
    """Return the record if its numbers are consistent.

    The plan itself cannot be checked again, because the instances are not stored.
    """
    run = record.outcome
    numbers = [value for value in vars(run).values() if type(value) in (int, float)]
    if not all(-1e-6 <= number < 1e18 for number in numbers):
        raise InputError(f"{place} is damaged: a number is negative, or not finite.")
    if any(refutes(run.objective, b) for b in (run.lp_bound, run.root_bound, run.lower_bound)):
        raise InputError(f"{place} is damaged: a bound is above the cost of its plan.")
    if run.status == "optimal" and not math.isclose(
        run.objective or 0.0, run.lower_bound or 0.0, rel_tol=1e-5
    ):
        raise InputError(f"{place} is damaged: it is called optimal, but a gap remains.")
    return record

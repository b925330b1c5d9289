"""The output folder of a study, from which the study can be resumed whenever it is killed.

A run counts once its line in results.jsonl is on the disk. All other files are made from that one.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from engine.errors import InputError, cause_of
from engine.formats.files import read_file, write_atomically
from engine.studies.design import RunKey, StudyDesign
from engine.studies.jobs import StudyJob
from engine.studies.latex import latex_table
from engine.studies.outcome import RunRecord
from engine.studies.results import (
    DERIVED,
    FILE_NAME,
    MAX_RESULTS_BYTES,
    StudyResults,
    design_line,
    dump_results,
    has_truncated_line,
    parse_results,
    record_line,
)
from engine.studies.run_table import run_table, table_of_all_runs
from engine.studies.tables import StudyTables

RUNS_FILE, SUMMARY_FILE, GROUPS_FILE, LATEX_FILE = DERIVED


class OutputFolder:
    """The files of a study's output folder, and the `results` that they hold."""

    def __init__(self, path: Path, design: StudyDesign, jobs: Sequence[StudyJob]) -> None:
        """Start or resume a study.

        Nothing is written unless the stored runs agree with the jobs.
        """
        self.path = path
        self._file = path / FILE_NAME
        if self._file.exists():
            self.results = self._resume(design, jobs)
        elif foreign := [name for name in DERIVED if (path / name).exists()]:
            raise InputError(
                f"{path} has a {foreign[0]} but no {FILE_NAME}, so it cannot be continued, and "
                "would be overwritten. Choose another folder."
            )
        else:
            write_atomically(self._file, design_line(design))
            self.results = StudyResults(design)
        self.write_runs()

    def add(self, record: RunRecord) -> None:
        """Store the record of a run on the disk, and update results.csv if possible."""
        self._append(record_line(record))
        is_new = record.key not in self.results.records
        self.results.records[record.key] = record
        # A spreadsheet may have the table open and locked. It is written whole at the end.
        with suppress(OSError, InputError):
            if not is_new:
                self.write_runs()
                return
            row = run_table(self.results.design, [record]).to_csv(index=False, header=False)
            with open(self.path / RUNS_FILE, "ab") as file:
                file.write(row.encode())

    def write_runs(self) -> None:
        """Write results.csv again from all the stored runs."""
        write_atomically(self.path / RUNS_FILE, table_of_all_runs(self.results).to_csv(index=False))

    def write_tables(self) -> None:
        """Write all the files that are derived from the results."""
        self.write_runs()
        tables = StudyTables(self.results)
        summary, groups = tables.summary(), tables.by_group()
        write_atomically(self.path / SUMMARY_FILE, summary.flat.to_csv(index=False))
        write_atomically(self.path / GROUPS_FILE, groups.flat.to_csv(index=False))
        write_atomically(self.path / LATEX_FILE, f"{latex_table(summary)}\n{latex_table(groups)}")

    def _resume(self, design: StudyDesign, jobs: Sequence[StudyJob]) -> StudyResults:
        """Read the stored results, check them against the jobs, and prepare for appending."""
        data = read_file(self._file, MAX_RESULTS_BYTES)
        stored = parse_results(data, str(self._file))
        for job in jobs:
            if record := stored.records.get(job.key):
                _require_same(job, record, self.path)
        new_keys = _new_keys(stored, design, jobs)
        for old, new in new_keys.items():
            stored.records[new] = replace(stored.records.pop(old), instance=new.instance)
        # Lines are appended in UTF-8, so the file must be UTF-8 and end with a complete line.
        if (
            new_keys
            or has_truncated_line(data)
            or not data.startswith(b"{")
            or not data.endswith(b"\n")
        ):
            write_atomically(self._file, dump_results(stored))
        if stored.design != design:
            self._append(design_line(design))
        return StudyResults(design, stored.records)

    def _append(self, line: str) -> None:
        """Append a line to results.jsonl, and wait until it is on the disk."""
        try:
            with open(self._file, "ab") as file:
                file.write(line.encode())
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(
                f"Cannot write {self._file}: {cause_of(error)}. "
                "The stored runs are safe. Run the same command again to continue."
            ) from None


@contextmanager
def open_folder(
    path: Path, design: StudyDesign, jobs: Sequence[StudyJob]
) -> Iterator[OutputFolder]:
    """Create and lock the output folder. The lock ends with this process, however that ends."""
    with ExitStack() as stack:
        try:
            path.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(path / ".lock", timeout=0))
        except Timeout:
            raise InputError(f"Another study is writing to {path} right now.") from None
        except FileExistsError:
            raise InputError(f"Cannot write to {path}: it is a file, not a folder.") from None
        except OSError as error:
            raise InputError(f"Cannot write to {path}: {cause_of(error)}.") from None
        yield OutputFolder(path, design, jobs)


def _new_keys(
    stored: StudyResults, design: StudyDesign, jobs: Sequence[StudyJob]
) -> dict[RunKey, RunKey]:
    """Map old keys to new ones for the stored runs whose instance now has another name.

    This happens, for example, when a second file with the same name is added to the study.
    """
    names = {row.name for row in design.instances}
    unstored = {
        (job.problem.fingerprint, job.key.config, job.key.seed): job
        for job in jobs
        if job.key not in stored.records
    }
    new_keys = {}
    for old, record in stored.records.items():
        run = (record.fingerprint, record.config, record.seed)
        job = unstored.get(run)
        is_orphaned = record.instance not in names and record.outcome.ending != "failed"
        if is_orphaned and job and job.requested_settings == record.settings:
            new_keys[old] = unstored.pop(run).key
    return new_keys


def _require_same(job: StudyJob, record: RunRecord, path: Path) -> None:
    """Refuse a stored run that differs from its job. A table must not mix such runs."""
    if record.outcome.ending == "failed":
        return  # It is run again, if anything has changed.
    prefix = f"{path} holds a run of {record.config!r} on {record.instance}"
    if job.problem.fingerprint not in ("", record.fingerprint):
        raise InputError(
            f"{prefix}, but that instance or its options have changed since. Choose another folder."
        )
    requested = job.requested_settings
    for name in requested | record.settings:
        then, now = record.settings.get(name), requested.get(name)
        if then != now:
            then, now = ("the default" if value is None else value for value in (then, now))
            raise InputError(
                f"{prefix} whose {name} was {then}, and now it is {now}. "
                "Choose another folder, or give the configuration another name."
            )

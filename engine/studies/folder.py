"""The output folder of a study. Whenever the study is killed, the folder can be taken up again.

results.jsonl is the record: a run counts once its line is on the disk. The rest is made from it.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from engine.errors import InputError, cause_of
from engine.formats.files import read_file, write_atomically
from engine.studies.design import Design, Key
from engine.studies.jobs import Job
from engine.studies.latex import latex_table
from engine.studies.outcome import Record
from engine.studies.results import (
    DERIVED,
    FILE_NAME,
    LARGEST_RESULTS,
    Results,
    design_line,
    dump_results,
    is_torn,
    parse_results,
    record_line,
)
from engine.studies.run_table import every_run, run_table
from engine.studies.tables import Tables

RUNS, SUMMARY, GROUPS, LATEX = DERIVED


class Folder:
    def __init__(self, path: Path, design: Design, jobs: Sequence[Job]) -> None:
        """Nothing is written before the stored runs are known to agree with these jobs."""
        self.path, self._file = path, path / FILE_NAME
        if self._file.exists():
            self.results = self._take_up(design, jobs)
        elif foreign := [name for name in DERIVED if (path / name).exists()]:
            raise InputError(
                f"{path} has a {foreign[0]} but no {FILE_NAME}, so it cannot be continued, and "
                "would be overwritten. Choose another folder."
            )
        else:
            write_atomically(self._file, design_line(design))
            self.results = Results(design)
        self.write_runs()

    def add(self, record: Record) -> None:
        self._append(record_line(record))
        is_new = record.key not in self.results.records
        self.results.records[record.key] = record
        # A spreadsheet may have the table open and locked. It is written whole at the end.
        with suppress(OSError, InputError):
            if not is_new:
                return self.write_runs()
            row = run_table(self.results.design, [record]).to_csv(index=False, header=False)
            with open(self.path / RUNS, "ab") as file:
                file.write(row.encode())

    def write_runs(self) -> None:
        write_atomically(self.path / RUNS, every_run(self.results).to_csv(index=False))

    def write_tables(self) -> None:
        self.write_runs()
        tables = Tables(self.results)
        summary, groups = tables.summary(), tables.by_group()
        write_atomically(self.path / SUMMARY, summary.flat.to_csv(index=False))
        write_atomically(self.path / GROUPS, groups.flat.to_csv(index=False))
        write_atomically(self.path / LATEX, f"{latex_table(summary)}\n{latex_table(groups)}")

    def _take_up(self, design: Design, jobs: Sequence[Job]) -> Results:
        data = read_file(self._file, LARGEST_RESULTS)
        stored = parse_results(data, str(self._file))
        for job in jobs:
            if record := stored.records.get(job.key):
                _require_same(job, record, self.path)
        new_keys = _new_keys(stored, design, jobs)
        for old, new in new_keys.items():
            stored.records[new] = replace(stored.records.pop(old), instance=new.instance)
        # Lines are added in UTF-8, to a file that ends with a whole one.
        if new_keys or is_torn(data) or not data.startswith(b"{") or not data.endswith(b"\n"):
            write_atomically(self._file, dump_results(stored))
        if stored.design != design:
            self._append(design_line(design))
        return Results(design, stored.records)

    def _append(self, line: str) -> None:
        try:
            with open(self._file, "ab") as file:
                file.write(line.encode())
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(
                f"Cannot write {self._file}: {cause_of(error)}. "
                "What is stored is safe, and the same command goes on from there."
            ) from None


@contextmanager
def open_folder(path: Path, design: Design, jobs: Sequence[Job]) -> Iterator[Folder]:
    """The lock ends with this process, however that ends."""
    with ExitStack() as held:
        try:
            path.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(path / ".lock", timeout=0))
        except Timeout:
            raise InputError(f"Another study is writing to {path} right now.") from None
        except FileExistsError:
            raise InputError(f"Cannot write to {path}: it is a file, not a folder.") from None
        except OSError as error:
            raise InputError(f"Cannot write to {path}: {cause_of(error)}.") from None
        yield Folder(path, design, jobs)


def _new_keys(stored: Results, design: Design, jobs: Sequence[Job]) -> dict[Key, Key]:
    """For the runs whose instance goes by another name now, as when a namesake is added."""
    names = {row.name for row in design.instances}
    left = {
        (job.problem.fingerprint, job.key.config, job.key.seed): job
        for job in jobs
        if job.key not in stored.records
    }
    new_keys = {}
    for old, record in stored.records.items():
        job = left.get(run := (record.fingerprint, record.config, record.seed))
        is_stray = record.instance not in names and record.outcome.ending != "failed"
        if is_stray and job and job.asked == record.settings:
            new_keys[old] = left.pop(run).key
    return new_keys


def _require_same(job: Job, record: Record, path: Path) -> None:
    """Under one name, a table must never mix runs that differ."""
    if record.outcome.ending == "failed":
        return  # It is run again, if anything has changed.
    held = f"{path} holds a run of {record.config!r} on {record.instance}"
    if job.problem.fingerprint not in ("", record.fingerprint):
        raise InputError(
            f"{held}, but that instance or its options have changed since. Choose another folder."
        )
    asked = job.asked
    for name in asked | record.settings:
        if (then := record.settings.get(name)) != (now := asked.get(name)):
            then, now = ("the default" if value is None else value for value in (then, now))
            raise InputError(
                f"{held} whose {name} was {then}, and now it is {now}. "
                "Choose another folder, or give the configuration another name."
            )

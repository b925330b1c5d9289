"""The reader's limits hold on every system, also where a process cannot limit itself."""

import io

import openpyxl
import pytest

from engine.errors import InputError
from engine.formats.tables import isolated_reader
from engine.runtime.operating_system import MACOS, WINDOWS, system
from tests.engine.formats.table_files import PLANAR, read, rows_of, workbook
from tests.systems import act_as

TOO_LARGE = "is too large or too complex"


@pytest.fixture(params=["this system", "macOS", "Windows"])
def any_system(request, monkeypatch):
    other = {"macOS": MACOS, "Windows": WINDOWS}.get(request.param)
    if other and system() in (other, WINDOWS):
        pytest.skip(f"It would only repeat the case of {system().name}")
    act_as(other or system(), monkeypatch)


def use_reader(script, tmp_path, monkeypatch):
    """Replace the reader by a script, which can call the real one's function for the limits."""
    start = (
        "import json, runpy, sys, time\n"
        f"real = runpy.run_path({str(isolated_reader.READER_SCRIPT)!r})\n"
        "task = json.loads(sys.stdin.buffer.readline())\n"
    )
    (tmp_path / "reader.py").write_text(start + script, encoding="utf-8")
    monkeypatch.setattr(isolated_reader, "READER_SCRIPT", tmp_path / "reader.py")


def test_an_ordinary_workbook_is_read(any_system):
    assert read(workbook(Orders=rows_of(PLANAR))) == read(PLANAR)


@pytest.mark.slow
def test_a_stray_cell_ends_the_reader_at_its_memory_limit(any_system, monkeypatch):
    """Without the limit, the reader would fill 1.3 GB, and then refuse the number of cells."""
    monkeypatch.setattr(isolated_reader, "MAX_BYTES", 50_000_000)
    monkeypatch.setattr(isolated_reader, "MAX_SECONDS", 600)
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["AN1000000"] = 1
    book.save(out)
    with pytest.raises(InputError, match=TOO_LARGE):
        read(out.getvalue())


def test_a_reader_that_cannot_limit_its_own_time_is_ended_by_its_parent(tmp_path, monkeypatch):
    script = (
        "import psutil; sys.platform = 'win32'\n"
        "real['limit_this_process'](task)\n"
        "while time.process_time() < 30: pass\n"
        "print(json.dumps({'content': 'It was not ended.'}))"
    )
    use_reader(script, tmp_path, monkeypatch)
    act_as(WINDOWS, monkeypatch)
    monkeypatch.setattr(isolated_reader, "MAX_SECONDS", 0.1)
    with pytest.raises(InputError, match=TOO_LARGE):
        isolated_reader.read_in_subprocess("workbook", b"", "a.xlsx", "workbook")


def test_a_reader_that_hangs_before_it_takes_its_input_is_ended(any_system, tmp_path, monkeypatch):
    use_reader("time.sleep(300)", tmp_path, monkeypatch)
    monkeypatch.setattr(isolated_reader, "TIMEOUT_SECONDS", 0.2)
    with pytest.raises(InputError, match=TOO_LARGE):
        isolated_reader.read_in_subprocess("workbook", bytes(5_000_000), "a.xlsx", "workbook")

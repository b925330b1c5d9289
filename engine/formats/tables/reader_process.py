"""The script that `isolated_reader.py` runs to read a workbook or a map file.

It takes a line of JSON and then the file on its standard input, and prints the file's cells as
a line of JSON. It imports nothing from the engine, so that it starts quickly.
"""

import datetime
import io
import json
import math
import os
import re
import sqlite3
import sys
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

ReadTask = dict[str, Any]
SPREADSHEET_EPOCH = datetime.datetime(1899, 12, 31)


class Refusal(Exception):
    """The file is not accepted.

    The message continues a sentence that begins with the file's name.
    """


def limit_this_process(task: ReadTask) -> None:
    """Limit further processor time and memory to the task's amounts.

    Where a process cannot limit itself, it prints its limits on a line, and its parent enforces
    them.
    """
    seconds = time.process_time() + task["seconds"]
    if task["is_watched"]:
        import psutil

        memory = psutil.Process().memory_info().rss + task["bytes"]
        print(json.dumps({"limits": [os.getpid(), seconds, memory]}), flush=True)
    if sys.platform == "win32":
        return
    import resource

    limits = {resource.RLIMIT_CPU: math.ceil(seconds - 0.5), resource.RLIMIT_CORE: 0}
    if not task["is_watched"]:
        with suppress(OSError):
            pages = int(Path("/proc/self/statm").read_bytes().split()[0])
            limits[resource.RLIMIT_AS] = pages * resource.getpagesize() + task["bytes"]
    for kind, limit in limits.items():
        with suppress(OSError, ValueError):
            resource.setrlimit(kind, (limit, limit))


def cell_of(value: Any) -> str | float:
    """Convert a library's value to a cell.

    Numbers become floats, and dates and times become text.
    """
    if isinstance(value, datetime.date) and not isinstance(value, datetime.datetime):
        if value.year > 1900:
            return value.isoformat()
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(SPREADSHEET_EPOCH, value)
    if isinstance(value, datetime.datetime):
        if value.year > 1900:
            return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
        value -= SPREADSHEET_EPOCH  # A time of 24:00 or later.
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        clock = f"{minutes // 60}:{minutes % 60:02}"
        return f"{clock}:{seconds:02}" if seconds else clock
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


def read_workbook(task: ReadTask, data: bytes) -> dict[str, list[Any]]:
    """Return the rows of each visible sheet that are not empty, with their numbers."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    limit_this_process(task)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    cells = 0
    for metadata in book.sheets_metadata:
        if metadata.typ == SheetTypeEnum.WorkSheet and metadata.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(metadata.name)
            cells += sheet.height * sheet.width
            if cells > task["cells"]:
                raise Refusal(f"has more than {task['cells']:,} cells in its sheets.")
            sheets[metadata.name] = [
                (number, [value if type(value) is float else cell_of(value) for value in row])
                for number, row in enumerate(rows_of(sheet), 1)
                if any(value != "" for value in row)
            ]
    return sheets


def rows_of(sheet: Any) -> list[list[Any]]:
    """Return a sheet's rows. A cell merged down a column is repeated in each row that it spans."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left != right:
            continue
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row) and any(value != "" for value in row):
                row[left] = rows[top][left]
    return rows


def require_plain_tables(data: bytes) -> None:
    """Refuse a GeoPackage with a view or a virtual table, other than a spatial index.

    These are programs, and could read other files.
    """
    database = sqlite3.connect(":memory:")
    database.deserialize(data[:18] + b"\1\1" + data[20:])  # In memory, there is no journal.
    for kind, name, sql in database.execute("SELECT type, name, sql FROM sqlite_master"):
        is_virtual = kind == "table" and not re.match(r"CREATE TABLE\b", sql or "", re.I)
        index = r'CREATE VIRTUAL TABLE "?rtree_[^"()]*"? USING rtree ?\([\w, ]*\)'
        if kind == "view" or (is_virtual and not re.fullmatch(index, sql or "", re.I)):
            raise Refusal(f"has a view, {name[:40]!r}. Export the points alone to a new file.")


def read_layers(task: ReadTask, data: bytes) -> dict[str, Any]:
    """Return the field names, the rows of values and the places of each layer with geometry."""
    import geopandas
    import pandas as pd

    limit_this_process(task)
    if task["kind"] == "geopackage":
        require_plain_tables(data)
    layers = {}
    for name, shape in geopandas.list_layers(io.BytesIO(data)).itertuples(index=False):
        if not isinstance(shape, str):
            continue
        options = {"rows": task["rows"], "datetime_as_string": True}
        frame = geopandas.read_file(io.BytesIO(data), layer=name, **options)
        fields = frame.drop(columns=frame.geometry.name).astype(object)
        layers[name] = {
            "fields": list(map(str, fields.columns)),
            "rows": [["" if pd.isna(v) else cell_of(v) for v in row] for row in fields.to_numpy()],
            "places": places_of(frame.geometry) if frame.crs else None,
        }
    return layers


def places_of(shapes: Any) -> list[list[float] | str]:
    """Return the longitude and latitude of each point, and the type of each other geometry."""
    places: list[list[float] | str] = []
    for shape in shapes.to_crs(4326):
        parts = [] if shape is None or shape.is_empty else list(getattr(shape, "geoms", [shape]))
        if len(parts) == 1 and parts[0].geom_type == "Point":
            places.append([parts[0].x, parts[0].y])
        else:
            places.append(shape.geom_type if parts else "")
    return places


def project_points(task: ReadTask, data: bytes) -> list[list[float] | str]:
    """Convert a JSON list of points from the task's reference system to longitude and latitude."""
    import geopandas

    limit_this_process(task)
    x, y = zip(*json.loads(data), strict=True)
    return places_of(geopandas.GeoSeries(geopandas.points_from_xy(x, y), crs=task["crs"]))


def main() -> None:
    """Read one task and its file, and print the content, the refusal or the damage found."""
    warnings.simplefilter("ignore")
    task = json.loads(sys.stdin.buffer.readline())
    data = sys.stdin.buffer.read()
    readers = {"workbook": read_workbook, "points": project_points}
    answer: dict[str, Any]
    try:
        answer = {"content": readers.get(task["kind"], read_layers)(task, data)}
    except Refusal as refusal:
        answer = {"refusal": str(refusal)}
    except MemoryError:
        raise
    except BaseException as error:  # A panic in a Rust library is not an Exception.
        cause = re.sub(r"'?/vsi\S+", "the file", str(error)).partition(";")[0]
        answer = {"damage": " ".join(cause.split())[:120].rstrip(".") or "it is damaged"}
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main()

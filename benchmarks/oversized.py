"""Files that are each past one limit, with the words that their refusal must have."""

import io
import json
import struct
import zipfile
from collections.abc import Callable

import openpyxl

from engine.formats import sizes
from engine.formats.archives import pack

HEADER = b"request,type,x,y\n,depot,0,0\n"


def _pairs(count: int) -> bytes:
    return HEADER + b"".join(b"%d,pickup,1,1\n%d,delivery,2,2\n" % (k, k) for k in range(count))


def _own(**parts: object) -> bytes:
    return json.dumps({"format": "mpdptw-instance", "version": 1, **parts}).encode()


def _sartori(stops: int) -> bytes:
    nodes = b""
    for k in range(stops + 1):
        pickup, delivery = (0, k + 1) if k % 2 else (max(0, k - 1), 0)
        nodes += b"%d 1 1 0 0 9 0 %d %d\n" % (k, pickup, delivery)
    return b"NODES\n" + nodes + b"EDGES\n" + (b"1 " * (stops + 1) + b"\n") * (stops + 1)


def _solomon(stops: int) -> bytes:
    titles = b"CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n"
    rows = b"".join(b"%d 1 1 0 0 9 0\n" % k for k in range(stops + 1))
    return b"NUMBER CAPACITY\n9 9\n" + titles + rows


def _vroom(jobs: int, **parts: object) -> bytes:
    content = {"vehicles": [{"start_index": 0}], "jobs": [{"location_index": 0}] * jobs}
    return json.dumps({**content, **parts}).encode()


def _far_cell() -> bytes:
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["ZZ120000"] = 1
    book.save(out)
    return out.getvalue()


def _bomb(size: int, stated: int | None = None) -> bytes:
    """With `stated`, it lies about its size."""
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.txt", "w") as member,
    ):
        for _ in range(size // 10**7 + 1):
            member.write(bytes(10**7))
        written = (size // 10**7 + 1) * 10**7
    return out.getvalue().replace(struct.pack("<I", written), struct.pack("<I", stated or written))


def _points(count: int) -> bytes:
    point = {"geometry": {"type": "Point", "coordinates": [1, 2]}, "properties": {"type": "depot"}}
    return json.dumps({"type": "FeatureCollection", "features": [point] * count}).encode()


OVERSIZED: dict[str, tuple[Callable[[], bytes], str]] = {
    "a file of 101 MB": (lambda: b"{" + bytes(sizes.MAX_FILE_BYTES), "larger than 100 MB"),
    "a text of 21 MB": (lambda: b"1 2\n" * (sizes.MAX_TEXT_BYTES // 4 + 1), "larger than 20 MB"),
    "9 million lines": (lambda: b"1\n" * 9_000_000, "more than 1,100,000 lines"),
    "a million lines": (lambda: b"1 2 3 4 5 6 7 8 9\n" * 1_000_000, "more than 100,000 lines"),
    "one long line": (lambda: b"1," * 9_000_000, "longer than 200,000 characters"),
    "a table of 500,000 stops": (lambda: _pairs(250_000), "more than 5,000 stops"),
    "a table of 9 million cells": (lambda: HEADER + (b"1," * 3000 + b"\n") * 3000, "cells"),
    "90,000 stops of Li & Lim": (
        lambda: b"1 1 1\n" + b"0 0 0 0 0 9 0 0 0\n" * 90_000,
        "at most 5,000 stops",
    ),
    "4,000 pickups in a request": (
        lambda: HEADER + b"A,pickup,1,1\n" * 4000 + b"A,delivery,2,2\n",
        "at most 100",
    ),
    "4,000 depots": (
        lambda: _pairs(1) + b"".join(b",depot,%d,1\n" % x for x in range(4000)),
        "more than 200 combinations",
    ),
    "a matrix of 3,000 stops": (lambda: _sartori(3000), "more than 2,000 stops"),
    "6,000 stops of Solomon": (lambda: _solomon(6000), "at most 5,000 stops"),
    "3,000 stops with rounded distances": (lambda: _solomon(3000), "more than 2,000 stops"),
    "6,000 stops of VRPLIB": (lambda: b"DEMAND_SECTION\n" + b"1 0\n" * 6000, "at most 5,000 stops"),
    "200,000 jobs of VROOM": (lambda: _vroom(200_000), "more than 5,000 stops"),
    "3,000 jobs with a matrix": (lambda: _vroom(3000, matrix=[[0]]), "more than 2,000 stops"),
    "200,000 vehicles": (lambda: _vroom(1, vehicles=[{}] * 200_000), "more than 5,000 vehicles"),
    "JSON 100,000 deep": (lambda: b'{"a":' + b"[" * 100_000, "over 32 levels"),
    "JSON 40 deep": (lambda: b'{"a":' + b"[" * 40 + b"]" * 40 + b"}", "over 32 levels"),
    "JSON of 30 million lists": (lambda: b'{"a":[' + b"[]," * 30_000_000, "10,000,000 values"),
    "JSON of 800,000 stops": (
        lambda: _own(locations=[{"x": 0, "y": 0}] * 800_000),
        "more than 5,000 stops",
    ),
    "GeoJSON of 200,000 points": (lambda: _points(200_000), "more than 5,000 stops"),
    "a workbook with one far cell": (_far_cell, "too large or too complex"),
    "a zip of 120,000 files": (
        lambda: pack(dict.fromkeys(map(str, range(120_000)), b"")),
        "more than 5,000 files",
    ),
    "a zip that unpacks to 510 MB": (lambda: _bomb(sizes.MAX_UNPACKED_BYTES), "more than 500 MB"),
    "the same, lying about its size": (lambda: _bomb(sizes.MAX_UNPACKED_BYTES, 1000), "damaged"),
}

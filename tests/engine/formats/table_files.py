"""One small table on a plane and one on the Earth, and ways to save them."""

import csv
import io
import json

import openpyxl
import pytest

from engine.formats.detect import parse_instance
from engine.formats.map_libraries import missing_map_libraries
from engine.formats.read_options import ReadOptions

needs_map_libraries = pytest.mark.skipif(
    bool(missing_map_libraries()), reason="The libraries for map files are not installed"
)


def format_cases(names):
    """The names as test cases, of which those that need the map libraries may be skipped."""
    needing = ("geopackage", "shapefile")
    return [pytest.param(n, marks=needs_map_libraries) if n in needing else n for n in names]


PLANAR = """\
request,type,name,x,y,load,earliest,latest,service
,depot,Yard,0,0,,0,480,
A,pickup,Café Zoë,3,4,2.5,0,120,5
A,pickup,Florist,6,8,1,0,120,5
A,delivery,Office,6,0,3.5,60,240,5
"""

ON_EARTH = """\
request,type,name,lat,lon,load,earliest,latest,service
,depot,Yard,52.52,13.405,,8:00,18:00,
A,pickup,Bakery,52.53,13.38,2,8:30,10:00,5
A,pickup,Florist,52.5,13.42,1,,,5
A,delivery,Office,52.51,13.45,,9:00,14:15,5
"""


def opened(content, name="t.csv", **read_options):
    data = content.encode() if isinstance(content, str) else content
    return parse_instance(data, name, ReadOptions(**read_options))


def read(content, **read_options):
    return opened(content, **read_options).stated


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def text_of(rows, separator=",", **dialect):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n", **dialect).writerows(rows)
    return out.getvalue()


def changed(text, old, new):
    assert text.count(old) == 1
    return text.replace(old, new)


def typed(rows):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    return [[cell(text) for text in row] for row in rows]


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def geojson(text=ON_EARTH, **more):
    header, *rows = typed(rows_of(text))
    features = []
    for cells in (dict(zip(header, row, strict=True)) for row in rows):
        point = {"type": "Point", "coordinates": [cells.pop("lon"), cells.pop("lat")]}
        features.append({"type": "Feature", "properties": cells, "geometry": point})
    return json.dumps({"type": "FeatureCollection", **more, "features": features})

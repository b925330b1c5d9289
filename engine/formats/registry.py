"""The instance formats. Lines of text are read by the first format that recognises them."""

from engine.formats.cordeau import CORDEAU
from engine.formats.instance_format import InstanceFormat
from engine.formats.json_instance import JSON_INSTANCE
from engine.formats.li_lim import LI_LIM
from engine.formats.mpdptw import MPDPTW
from engine.formats.sartori import SARTORI
from engine.formats.solomon import SOLOMON
from engine.formats.tables.formats import CSV, GEOJSON, GEOPACKAGE, SHAPEFILE, WORKBOOK
from engine.formats.tsplib import TSPLIB, VRPLIB
from engine.formats.vroom import VROOM
from engine.registry.entry import registry

LINE_FORMATS = (SARTORI, MPDPTW, LI_LIM, VRPLIB, TSPLIB, CORDEAU, SOLOMON)
TABLE_FORMATS = (CSV, WORKBOOK, GEOJSON, GEOPACKAGE, SHAPEFILE)
FORMATS: dict[str, InstanceFormat] = registry(
    [MPDPTW, LI_LIM, TSPLIB, CORDEAU, SARTORI, JSON_INSTANCE, *TABLE_FORMATS]
)
"""The formats that are read and written, by name."""
READ_ONLY_FORMATS = (SOLOMON, VRPLIB, VROOM)

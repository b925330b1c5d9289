"""The instance formats. Lines of text are read by the first format that recognises them."""

from engine.entry import registry
from engine.formats.cordeau import CORDEAU
from engine.formats.instance_format import Format
from engine.formats.li_lim import LI_LIM
from engine.formats.mpdptw import MPDPTW
from engine.formats.own import OWN
from engine.formats.sartori import SARTORI
from engine.formats.tables.formats import CSV, GEOJSON, GEOPACKAGE, SHAPEFILE, WORKBOOK
from engine.formats.tsplib import TSPLIB

LINE_FORMATS = (SARTORI, MPDPTW, LI_LIM, TSPLIB, CORDEAU)
TABLE_FORMATS = (CSV, WORKBOOK, GEOJSON, GEOPACKAGE, SHAPEFILE)
FORMATS: dict[str, Format] = registry(
    [MPDPTW, LI_LIM, TSPLIB, CORDEAU, SARTORI, OWN, *TABLE_FORMATS]
)

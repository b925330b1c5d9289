"""The instance formats. A file is read by the first that recognises it."""

from engine.entry import registry
from engine.formats.cordeau import CORDEAU
from engine.formats.instance_format import Format
from engine.formats.li_lim import LI_LIM
from engine.formats.mpdptw import MPDPTW
from engine.formats.own import OWN
from engine.formats.tsplib import TSPLIB

LINE_FORMATS = (MPDPTW, LI_LIM, TSPLIB, CORDEAU)
FORMATS: dict[str, Format] = registry([*LINE_FORMATS, OWN])

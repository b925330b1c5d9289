"""Every method, in the order in which the app and the command list them."""

from engine.methods.alns import ALNS
from engine.methods.arcs import ARC_METHODS
from engine.methods.auto import AUTO
from engine.methods.dondo import DONDO
from engine.methods.routes import ROUTES
from engine.methods.sectors import SECTORS
from engine.registry.entry import registry

METHODS = registry([AUTO, *ARC_METHODS, DONDO, ROUTES, ALNS, SECTORS])

OPTIONS = registry(option for method in METHODS.values() for option in method.options)
"""The options of all methods together."""

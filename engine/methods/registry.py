"""Every method."""

from engine.entry import registry
from engine.formulations.registry import FORMULATIONS
from engine.method import Method
from engine.methods.alns import ALNS
from engine.methods.auto import AUTO
from engine.methods.dondo import DONDO
from engine.methods.routes import ROUTES
from engine.methods.sectors import SECTORS

METHODS: dict[str, Method] = registry([AUTO, *FORMULATIONS.values(), DONDO, ROUTES, ALNS, SECTORS])

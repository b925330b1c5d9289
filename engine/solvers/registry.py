"""Every integer solver. The order is that in which `choice.py` looks for a substitute."""

from engine.registry.entry import registry
from engine.solvers import cbc, highs, scip

SOLVERS = registry([cbc.SOLVER, highs.SOLVER, scip.SOLVER])

"""Every integer solver. If the chosen one does not run here, the first that does is used."""

from engine.registry.entry import registry
from engine.solvers import cbc, highs, scip

SOLVERS = registry([cbc.SOLVER, highs.SOLVER, scip.SOLVER])

"""A SCIP constraint handler that adds the lazy constraints and cuts of the callbacks."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any

from pyscipopt import SCIP_RESULT, Conshdlr, Model

from engine.problem.network import Floats
from engine.solvers.solver import Callbacks, SparseRow

LOWEST_PRIORITY = -10_000_000
"""With this priority, the handler checks only integer solutions that satisfy the model."""

_CallbackResult = dict[str, Any]


class CallbackHandler(Conshdlr):
    """Connects `Callbacks` to SCIP, which prescribes the names of the `cons...` methods.

    `values_of` reads the variables from a SCIP solution, or from the current one if it is given
    None. `guarded` catches an exception and stops the search. A method then continues after its
    `with` block, and returns a result that accepts no solution.
    """

    def __init__(
        self,
        callbacks: Callbacks,
        variables: Sequence[Any],
        values_of: Callable[[Any], Floats],
        guarded: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self._callbacks = callbacks
        self._variables = variables
        self._values_of = values_of
        self._guarded = guarded
        self._transformed: list[Any] = []

    def install(self, scip: Model) -> None:
        """Register the handler, with one constraint that stands for all the lazy constraints."""
        scip.includeConshdlr(
            self,
            "routes",
            "feasible routes",
            sepafreq=1,
            sepapriority=1000,
            enfopriority=LOWEST_PRIORITY,
            chckpriority=LOWEST_PRIORITY,
        )
        scip.addPyCons(scip.createCons(self, "routes", propagate=False))

    def conslock(self, constraint: Any, locktype: Any, nlockspos: int, nlocksneg: int) -> None:
        """Lock every variable both ways, since any change may violate a lazy constraint."""
        locks = nlockspos + nlocksneg
        for variable in self._variables:
            own = variable if constraint.isOriginal() else self.model.getTransformedVar(variable)
            self.model.addVarLocksType(own, locktype, locks, locks)

    def consinitlp(self, constraints: Any) -> _CallbackResult:
        """Add the cuts that are already known to the first LP."""
        with self._guarded():
            self._transformed = [self.model.getTransformedVar(x) for x in self._variables]
            return {"infeasible": self._add(self._callbacks.first_cuts) == SCIP_RESULT.CUTOFF}
        return {}

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> _CallbackResult:
        """Tell SCIP whether a candidate for the incumbent is feasible."""
        with self._guarded():
            if self._callbacks.accepts(self._values_of(solution)):
                return {"result": SCIP_RESULT.FEASIBLE}
        return {"result": SCIP_RESULT.INFEASIBLE}

    def consenfolp(self, *_: Any) -> _CallbackResult:
        """Add the lazy constraints that an integer LP solution violates."""
        with self._guarded():
            rows = self._callbacks.lazy_constraints(self._values_of(None))
            return {"result": self._add(rows) if rows else SCIP_RESULT.FEASIBLE}
        return {"result": SCIP_RESULT.CUTOFF}

    def consenfops(self, *_: Any) -> _CallbackResult:
        """Check a pseudo-solution. It has no LP to cut, so ask for one if it is infeasible."""
        with self._guarded():
            is_feasible = self._callbacks.accepts(self._values_of(None))
            return {"result": SCIP_RESULT.FEASIBLE if is_feasible else SCIP_RESULT.SOLVELP}
        return {"result": SCIP_RESULT.CUTOFF}

    def conssepalp(self, *_: Any) -> _CallbackResult:
        """Separate cuts for the LP solution at the current node."""
        with self._guarded():
            node = self.model.getCurrentNode().getNumber()
            if rows := self._callbacks.cuts(self._values_of(None), node):
                return {"result": self._add(rows)}
        return {"result": SCIP_RESULT.DIDNOTFIND}

    def _add(self, rows: Sequence[SparseRow]) -> Any:
        """Add constraints to the LP, which may drop them later, and to the global cut pool."""
        scip = self.model
        is_infeasible = False
        for columns, values, limit in rows:
            row = scip.createEmptyRowUnspec(lhs=None, rhs=limit, local=False, removable=True)
            scip.cacheRowExtensions(row)
            for column, value in zip(columns.tolist(), values.tolist(), strict=True):
                scip.addVarToRow(row, self._transformed[column], value)
            scip.flushRowExtensions(row)
            is_infeasible |= scip.addCut(row, forcecut=True)
            if row.getNNonz():
                scip.addPoolCut(row)
            scip.releaseRow(row)
        return SCIP_RESULT.CUTOFF if is_infeasible else SCIP_RESULT.SEPARATED

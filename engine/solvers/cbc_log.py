"""Read the progress of a search from CBC's log.

A line that is not understood is ignored. That can affect the live progress, but not the final
answer.
"""

import re

from engine.solvers.solver import SolverProgress

_NUMBER = r"[-+]?\d+\.?\d*(?:e[-+]?\d+)?"
_PATTERNS = [
    re.compile(pattern.replace("#", _NUMBER))
    for pattern in (
        r"Cbc0010I After (?P<nodes>\d+) nodes, \d+ on tree, (?P<objective>#) best solution, "
        r"best possible (?P<bound>#) \((?P<seconds>#) seconds",
        r"Cbc00(?:04|12|16)I Integer solution of (?P<objective>#) found .*"
        r" (?P<nodes>\d+) nodes \((?P<seconds>#) seconds",
        r"Cbc0013I At root node, \d+ cuts changed objective from # to (?P<bound>#) in",
        r"Cbc0005I Partial search - best objective (?P<objective>#) \(best possible (?P<bound>#)\),"
        r" took \d+ iterations and (?P<nodes>\d+) nodes \((?P<seconds>#) seconds",
        r"Enumerated nodes: +(?P<nodes>\d+)",
    )
]
_NO_VALUE = 1e49
_PRINTED_PRECISION = 1e-7


class CbcLog:
    """A parser for the log of one search. Pass it the lines in order.

    `bound` is the best lower bound so far that is valid for the whole problem.
    `preprocessing_failed` says whether CBC's preprocessing called the model infeasible.
    """

    def __init__(self) -> None:
        self.bound: float | None = None
        self.nodes = 0
        self.start_used: bool | None = None
        self.preprocessing_failed = False
        self._objective = _NO_VALUE

    def read(self, line: str) -> SolverProgress | None:
        """Parse one line, and return the progress that it reports, if any."""
        if "MIPStart provided solution" in line:
            self.start_used = True
        elif "mipstart values could not be used" in line:
            self.start_used = False
        elif "Pre-processing says infeasible" in line:
            self.preprocessing_failed = True
        for pattern in _PATTERNS:
            if match := pattern.match(line):
                break
        else:
            return None
        reported = {name: float(text) for name, text in match.groupdict().items()}

        self.nodes = max(self.nodes, int(reported.get("nodes", 0)))
        improved = reported.get("objective", _NO_VALUE) < self._objective
        if improved:
            self._objective = reported["objective"]
        if abs(reported.get("bound", _NO_VALUE)) < _NO_VALUE:
            # CBC's bound covers only solutions that beat its incumbent. It is printed with eight
            # digits, so it may have been rounded up.
            bound = min(reported["bound"], self._objective)
            bound -= abs(bound) * _PRINTED_PRECISION
            self.bound = bound if self.bound is None else max(self.bound, bound)
        return SolverProgress(
            bound=self.bound,
            objective=self._objective if improved else None,
            nodes=self.nodes,
            seconds=reported.get("seconds"),
        )

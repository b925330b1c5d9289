"""Apply the chosen preprocessing rules until none of them changes anything."""

from collections.abc import Iterable, Iterator

from engine.preprocess.graph import Graph
from engine.preprocess.registry import RULES
from engine.preprocess.rule import Rule
from engine.runs.events import RuleEffect

MAX_PASSES = 50
"""Windows on a short cycle can shrink a little in every pass, without end. Stopping early is safe:
it only leaves them wider."""


class Preprocessor:
    """Applies the named rules to a graph, in place. It can continue after an interruption."""

    def __init__(self, graph: Graph, names: Iterable[str]) -> None:
        chosen = set(names)
        self._graph = graph
        self._rules = [rule for rule in RULES.values() if rule.name in chosen]
        self._sequence = self._rules_to_apply()
        self._next_rule = next(self._sequence, None)

    def run(self) -> tuple[RuleEffect, ...]:
        """Apply the rules that remain, and return the total effect of each rule."""
        while self._next_rule is not None:
            self._graph.clock.check()
            self._next_rule.apply(self._graph)
            self._next_rule = next(self._sequence, None)
        return tuple(_effect(self._graph, rule.name) for rule in self._rules)

    def _rules_to_apply(self) -> Iterator[Rule]:
        for _ in range(MAX_PASSES):
            changes_before = self._graph.changes
            yield from self._rules
            if self._graph.changes == changes_before:
                return


def preprocess_graph(graph: Graph, names: Iterable[str]) -> tuple[RuleEffect, ...]:
    """Apply the named rules to the graph, in place, and return what each rule did."""
    return Preprocessor(graph, names).run()


def _effect(graph: Graph, rule: str) -> RuleEffect:
    return RuleEffect(
        rule,
        arcs_removed=sum(int(r.arcs.sum()) for r in graph.removals if r.rule == rule),
        windows_tightened=len({t.stop for t in graph.tightenings if t.rule == rule}),
        incompatible_pairs=len([pair for pair in graph.incompatibilities if pair.rule == rule]),
    )

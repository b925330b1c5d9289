"""Apply the chosen rules until none of them changes anything."""

from collections.abc import Iterable

from engine.preprocess.graph import Graph
from engine.preprocess.registry import RULES
from engine.runs.events import RuleEffect

MOST_PASSES = 50
"""Windows can creep round a short cycle for ever. Stopping early only leaves them wider."""


def reduce_graph(graph: Graph, names: Iterable[str]) -> tuple[RuleEffect, ...]:
    """Reduce the graph in place, and tell what each rule did."""
    chosen = set(names)
    rules = [rule for rule in RULES.values() if rule.name in chosen]
    for _ in range(MOST_PASSES):
        changes = graph.changes
        for rule in rules:
            graph.clock.check()
            rule.apply(graph)
        if graph.changes == changes:
            break
    return tuple(_effect(graph, rule.name) for rule in rules)


def _effect(graph: Graph, rule: str) -> RuleEffect:
    return RuleEffect(
        rule,
        arcs_removed=sum(int(r.arcs.sum()) for r in graph.removals if r.rule == rule),
        windows_tightened=len({t.stop for t in graph.tightenings if t.rule == rule}),
        incompatible_pairs=sum(pair.rule == rule for pair in graph.incompatibilities),
    )

"""The registry of the precedence model's rules, in the order in which they are applied."""

from collections.abc import Collection

from engine.precedence import contraction, elimination, symmetry, tour_bounds
from engine.precedence.data import PrecedenceData
from engine.problem.instance import Instance
from engine.registry.entry import registry
from engine.runs.events import RuleEffect

PRECEDENCE_RULES = registry(
    [
        contraction.RULE,
        elimination.INCOMPATIBLE,
        elimination.PREORDERED,
        symmetry.RULE,
        tour_bounds.RULE,
    ]
)


def rules_for(instance: Instance) -> tuple[str, ...]:
    """Return the names of the rules that are valid with every feature of the instance."""
    return tuple(r.name for r in PRECEDENCE_RULES.values() if instance.features <= r.handles)


class PrecedencePreprocessor:
    """Applies the named rules to the data, in place. It can continue after an interruption."""

    def __init__(self, data: PrecedenceData, names: Collection[str]) -> None:
        self._data = data
        self._rules = [rule for rule in PRECEDENCE_RULES.values() if rule.name in names]
        self._effects: list[RuleEffect] = []
        self._orders, self._assignments = self._count()

    def run(self) -> tuple[RuleEffect, ...]:
        """Apply the rules that have not been applied yet, and return what each rule did."""
        for rule in self._rules[len(self._effects) :]:
            self._data.clock.check()
            rule.apply(self._data)
            self._note_effect(rule.name)
        return tuple(self._effects)

    def _count(self) -> tuple[int, int]:
        """Return the number of fixed orders, and the number of possible assignments."""
        return int(self._data.before.sum()), int(self._data.may_serve.sum())

    def _note_effect(self, rule: str) -> None:
        data = self._data
        orders, assignments = self._count()
        effect = RuleEffect(
            rule,
            arcs_removed=0,
            windows_tightened=len({t.stop for t in data.tightenings if t.rule == rule}),
            incompatible_pairs=sum(pair.rule == rule for pair in data.incompatibilities),
            orders_fixed=orders - self._orders,
            assignments_removed=self._assignments - assignments,
        )
        self._effects.append(effect)
        self._orders, self._assignments = orders, assignments


def preprocess(data: PrecedenceData, names: Collection[str]) -> tuple[RuleEffect, ...]:
    """Apply the named rules to the data, in place, and return what each rule did."""
    return PrecedencePreprocessor(data, names).run()

"""Every rule of the precedence model, in the order in which they are applied."""

from collections.abc import Collection

from engine.entry import registry
from engine.precedence import contraction, elimination, symmetry, tour_bounds
from engine.precedence.scope import Scope
from engine.problem.instance import Instance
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
    """The names of the rules that are valid with every feature of the instance."""
    return tuple(r.name for r in PRECEDENCE_RULES.values() if instance.features <= r.handles)


def narrow(scope: Scope, names: Collection[str]) -> tuple[RuleEffect, ...]:
    """Apply the rules of these names, and tell what each did."""
    effects = []
    for rule in (rule for rule in PRECEDENCE_RULES.values() if rule.name in names):
        scope.clock.check()
        orders, choices = int(scope.before.sum()), int(scope.may_serve.sum())
        rule.apply(scope)
        effects.append(
            RuleEffect(
                rule.name,
                arcs_removed=0,
                windows_tightened=len({t.stop for t in scope.tightenings if t.rule == rule.name}),
                incompatible_pairs=sum(each.rule == rule.name for each in scope.incompatibilities),
                orders_fixed=int(scope.before.sum()) - orders,
                assignments_removed=choices - int(scope.may_serve.sum()),
            )
        )
    return tuple(effects)

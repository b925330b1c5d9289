"""What a generator returns."""

from dataclasses import dataclass

from engine.problem.instance import Instance
from engine.problem.plan import Plan


@dataclass(frozen=True)
class GeneratedInstance:
    """A generated instance, with a feasible plan for it."""

    instance: Instance
    plan: Plan
    """The plan that the instance was built around. It proves feasibility and is rarely good."""

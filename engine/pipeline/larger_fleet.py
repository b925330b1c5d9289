"""Find a small number of vehicles to add to a fleet that admits no plan.

The search starts from a plan for an unlimited fleet, and then bisects the number of vehicles of
each type. Added vehicles are of the fleet's own types, at the same depots.
"""

from collections.abc import Iterator

from engine.pipeline.trials import Trials
from engine.problem.instance import Instance
from engine.problem.plan import Plan
from engine.runs.shortage import with_counts

Counts = tuple[int | None, ...]
"""The number of vehicles of each type, where None means no limit."""


class FleetSearch:
    """The search for an instance that is proven to have no plan with its own fleet."""

    def __init__(self, instance: Instance, trials: Trials) -> None:
        self._instance = instance
        self._trials = trials
        self._given: Counts = tuple(vehicles.count for vehicles in instance.fleet)
        self._limited = {k: count for k, count in enumerate(self._given) if count is not None}
        self._too_small = {self._given}
        self._added: dict[int, int] = {}
        """For each type with a limit, how many more vehicles the best plan so far needs."""
        self.is_hopeless = False
        """Whether it is proven that no number of vehicles suffices."""

    @property
    def counts(self) -> Counts:
        """The fleet of the latest plan."""
        return self._counts(self._added)

    @property
    def is_smallest(self) -> bool:
        """Whether it is proven that adding fewer vehicles than in `counts` does not suffice."""
        if len(self._limited) > 1:
            return sum(self._added.values()) == 1
        return self._counts({k: n - 1 for k, n in self._added.items()}) in self._too_small

    def plans(self) -> Iterator[Plan]:
        """Yield plans that need ever fewer vehicles."""
        if not self._limited:
            return
        unlimited = self._trials.run(with_counts(self._instance, [None] * len(self._given)))
        self.is_hopeless = unlimited.is_infeasible
        if unlimited.plan is None:
            return
        yield self._adopt(unlimited.plan)
        for k in self._limited:
            yield from self._bisect(k)
        if len(self._limited) > 1:  # One vehicle of the right type may replace several others.
            for k in self._limited:
                if plan := self._try({k: sum(self._added.values()) - 1}):
                    yield self._adopt(plan)
                    yield from self._bisect(k)

    def _bisect(self, k: int) -> Iterator[Plan]:
        """Add as few vehicles of type k as the trials allow."""
        low = 0
        while low < self._added[k]:
            middle = (low + self._added[k]) // 2
            if plan := self._try(self._added | {k: middle}):
                yield self._adopt(plan)
            else:
                low = middle + 1

    def _try(self, added: dict[int, int]) -> Plan | None:
        counts = self._counts(added)
        if counts in self._too_small or min(added.values()) < 0:
            return None
        trial = self._trials.run(with_counts(self._instance, counts))
        if trial.is_infeasible:
            self._too_small.add(counts)
        return trial.plan

    def _adopt(self, plan: Plan) -> Plan:
        used = [route.vehicle_type for route in plan.routes if route.stops]
        self._added = {k: max(0, used.count(k) - count) for k, count in self._limited.items()}
        return plan

    def _counts(self, added: dict[int, int]) -> Counts:
        return tuple(count and count + added.get(k, 0) for k, count in enumerate(self._given))

"""The cost of a route: the objective (19) of Dondo et al. (2008), plus the fixed costs."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.problem.instance import Instance, VehicleType
from engine.problem.schedule import Visit


@dataclass(frozen=True)
class Costs:
    """The cost of a route or a plan, in parts. Two of these can be added with `+`.

    The first five fields are amounts of distance or time. The last four are costs, which add up to
    `total`. Every field is 0 by default.

    Attributes:
        distance: The distance travelled.
        duration: The time from leaving the depot to the route's end: travel, waiting and service.
        earliness: The total time by which services start before their windows open.
        lateness: The total time by which services start after their windows close.
        overtime: The total time by which routes exceed their vehicle's `max_duration`.
        fixed_cost: The fixed costs of the vehicles used.
        distance_cost: The distance, times the vehicle's cost per distance and the distance weight.
        time_cost: The duration, times the time weight.
        penalties: The penalties for earliness, lateness and overtime, times the penalty weight.
    """

    distance: float = 0.0
    duration: float = 0.0
    earliness: float = 0.0
    lateness: float = 0.0
    overtime: float = 0.0
    fixed_cost: float = 0.0
    distance_cost: float = 0.0
    time_cost: float = 0.0
    penalties: float = 0.0

    @property
    def total(self) -> float:
        """The objective value, which is the sum of the four costs."""
        return self.distance_cost + self.fixed_cost + self.time_cost + self.penalties

    def __add__(self, other: "Costs") -> "Costs":
        return Costs(**{part: value + getattr(other, part) for part, value in vars(self).items()})


def costs_of(instance: Instance, vehicle: VehicleType, visits: Sequence[Visit]) -> Costs:
    """Return the cost of a route with this schedule.

    Time beyond a hard limit is measured as earliness, lateness or overtime too, but has no penalty.
    """
    soft, weights = instance.penalties, instance.weights
    at_stops = (visit for visit in visits if visit.stop in instance.request_of)
    starts = [(instance.locations[visit.stop], visit.start) for visit in at_stops]
    distance = sum(visit.leg for visit in visits)
    duration = visits[-1].departure - visits[0].departure
    earliness = sum(max(0.0, location.earliest - start) for location, start in starts)
    lateness = sum(max(0.0, start - location.latest) for location, start in starts)
    overtime = 0.0 if vehicle.max_duration is None else max(0.0, duration - vehicle.max_duration)
    prices = soft.early_penalty, soft.late_penalty, soft.overtime_penalty
    penalties = sum(
        (price or 0) * amount
        for price, amount in zip(prices, (earliness, lateness, overtime), strict=True)
    )
    return Costs(
        distance=distance,
        duration=duration,
        earliness=earliness,
        lateness=lateness,
        overtime=overtime,
        fixed_cost=vehicle.fixed_cost,
        distance_cost=weights.distance * vehicle.distance_cost * distance,
        time_cost=weights.time * duration,
        penalties=weights.penalties * penalties,
    )

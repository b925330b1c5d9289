"""What a route costs: the objective (19) of Dondo et al. (2008), with the fixed costs added."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.problem.instance import Instance, VehicleType
from engine.problem.schedule import Visit


@dataclass(frozen=True)
class Costs:
    """Of a route, or added up over a plan. The first five are amounts, and the rest are money."""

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
        return self.distance_cost + self.fixed_cost + self.time_cost + self.penalties

    def __add__(self, other: "Costs") -> "Costs":
        return Costs(**{part: value + getattr(other, part) for part, value in vars(self).items()})


def costs_of(instance: Instance, vehicle: VehicleType, visits: Sequence[Visit]) -> Costs:
    """What breaks a hard limit is measured too, but has no price."""
    soft, weights = instance.penalties, instance.weights
    starts = [(instance.locations[visit.stop], visit.start) for visit in visits[1:-1]]
    distance, duration = (
        sum(visit.leg for visit in visits),
        visits[-1].arrival - visits[0].departure,
    )
    early = sum(max(0.0, place.earliest - start) for place, start in starts)
    late = sum(max(0.0, start - place.latest) for place, start in starts)
    over = 0.0 if vehicle.max_duration is None else max(0.0, duration - vehicle.max_duration)
    prices = soft.early_penalty, soft.late_penalty, soft.overtime_penalty
    penalties = sum(
        (price or 0) * by for price, by in zip(prices, (early, late, over), strict=True)
    )
    return Costs(
        distance=distance,
        duration=duration,
        earliness=early,
        lateness=late,
        overtime=over,
        fixed_cost=vehicle.fixed_cost,
        distance_cost=weights.distance * vehicle.distance_cost * distance,
        time_cost=weights.time * duration,
        penalties=weights.penalties * penalties,
    )

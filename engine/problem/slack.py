"""How much later each visit of a route could start."""

from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Instance
from engine.problem.plan import Route, speed_on
from engine.problem.schedule import hard_windows, limits_of, schedule_within_limits


def slack_of(instance: Instance, route: Route) -> tuple[float, ...]:
    """By visit, the depot at both ends included: its latest start, less its start in the schedule.

    The latest starts are the greatest solution of the route's hard constraints, whatever they cost.
    Slack is negative where the vehicle is already too late, there or further on.
    """
    visits, broken = schedule_within_limits(instance, route)
    places = [instance.locations[visit.stop] for visit in visits]
    limits = [limit for limit in limits_of(instance, route) if limit not in broken]
    latest = [end for _, end in hard_windows(instance, route)]
    speed = speed_on(instance, route)
    travel = [visit.leg / speed for visit in visits]
    for _ in range(len(limits) + 1):
        for k in reversed(range(len(visits) - 1)):
            latest[k] = min(latest[k], latest[k + 1] - travel[k + 1] - places[k].service)
        for first, last, most in limits:
            latest[last] = min(latest[last], latest[first] + places[first].service + most)
    slack = (end - visit.start for end, visit in zip(latest, visits, strict=True))
    return tuple(0.0 if abs(room) <= TOLERANCE else room for room in slack)

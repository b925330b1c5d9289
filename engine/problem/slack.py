"""Compute how much later each visit of a route could start."""

from engine.problem.instance import Instance
from engine.problem.numerics import TOLERANCE
from engine.problem.plan import Route, nodes_of, speed_on
from engine.problem.schedule import Schedule, hard_windows, limits_of, schedule_within_limits


def slack_of(
    instance: Instance, route: Route, schedule: Schedule = "earliest"
) -> tuple[float, ...]:
    """Return the latest start minus the scheduled start, for each visit of `schedule_route`.

    The latest starts are the greatest solution of the route's hard constraints, regardless of cost.
    The slack is negative if the vehicle is already too late, at that visit or at a later one.
    """
    visits, broken = schedule_within_limits(instance, route, schedule)
    locations = [instance.locations[visit.stop] for visit in visits]
    limits = [limit for limit in limits_of(instance, route) if limit not in broken]
    latest = [end for _, end in hard_windows(instance, route)]
    speed = speed_on(instance, route)
    travel = [visit.leg / speed for visit in visits]
    for _ in range(len(limits) + 1):
        for k in reversed(range(len(visits) - 1)):
            latest[k] = min(latest[k], latest[k + 1] - travel[k + 1] - locations[k].service)
        for first, last, max_time in limits:
            latest[last] = min(latest[last], latest[first] + locations[first].service + max_time)
    slack = [end - visit.start for end, visit in zip(latest, visits, strict=True)]
    del slack[len(nodes_of(instance, route)) :]
    return tuple(0.0 if abs(time) <= TOLERANCE else time for time in slack)

"""How much later each visit of a route could start."""

from engine.problem.instance import TOLERANCE, Instance
from engine.problem.plan import Route
from engine.problem.schedule import limits_of, schedule_within_limits


def slack_of(instance: Instance, route: Route) -> tuple[float, ...]:
    """By visit, the depot at both ends included: its latest start, less its earliest.

    The latest starts are the greatest solution of the constraints of which the schedule is the
    least. Slack is negative where the vehicle is already too late, there or further on.
    """
    visits, broken = schedule_within_limits(instance, route)
    places = [instance.locations[visit.stop] for visit in visits]
    limits = [limit for limit in limits_of(instance, route) if limit not in broken]
    latest = [place.latest for place in places]
    for _ in range(len(limits) + 1):
        for k in reversed(range(len(visits) - 1)):
            latest[k] = min(latest[k], latest[k + 1] - visits[k + 1].leg - places[k].service)
        for first, last, most in limits:
            latest[last] = min(latest[last], latest[first] + places[first].service + most)
    slack = (end - visit.start for end, visit in zip(latest, visits, strict=True))
    return tuple(0.0 if abs(room) <= TOLERANCE else room for room in slack)

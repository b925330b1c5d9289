"""Put into words why a fleet admits no plan, and which fleet does."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from engine.problem.instance import Instance
from engine.problem.wording import fleet_size, listed, request_name, vehicles_text
from engine.runs.events import Conflict, Event, LargerFleet

NO_PLAN = "No plan serves every request"


def with_counts(instance: Instance, counts: Iterable[int | None]) -> Instance:
    """Return the instance with these numbers of vehicles, one for each type."""
    fleet = (replace(each, count=count) for each, count in zip(instance.fleet, counts, strict=True))
    return replace(instance, fleet=tuple(fleet))


def shortage_of(events: Iterable[Event]) -> tuple[Conflict | None, LargerFleet | None]:
    """Return the smallest conflict and the smallest sufficient fleet that a run has reported."""
    conflict = larger = None
    for event in events:
        if isinstance(event, Conflict):
            conflict = event
        elif isinstance(event, LargerFleet):
            larger = event
    return conflict, larger


def no_plan_text(instance: Instance) -> str:
    """Return the sentence that says that the fleet admits no plan."""
    if all(vehicles.count is None for vehicles in instance.fleet):
        return f"{NO_PLAN}, with any number of vehicles."
    return f"{NO_PLAN} with {_the_fleet(instance)}."


def shortage_lines(instance: Instance, events: Iterable[Event]) -> Iterator[str]:
    """Yield a line on the conflict and a line on the larger fleet, if the run has found them."""
    conflict, larger = shortage_of(events)
    if conflict is not None:
        yield _conflict_text(instance, conflict)
    if larger is not None:
        yield _larger_fleet_text(instance, larger)


def _the_fleet(instance: Instance) -> str:
    size = fleet_size(instance)
    if size is None or len(instance.fleet) > 1:
        return "this fleet"
    return "one vehicle" if size == 1 else f"{size} vehicles"


def _conflict_text(instance: Instance, conflict: Conflict) -> str:
    names = [request_name(instance.requests[r]) for r in conflict.requests]
    if len(names) == 1:
        return f"Request {names[0]} cannot be served by any vehicle of this fleet."
    them = "both" if len(names) == 2 else f"all {len(names)}"
    text = f"Requests {listed(names)} are in conflict: {_the_fleet(instance)} cannot serve {them}"
    if conflict.is_minimal:
        fewer = "either one" if len(names) == 2 else f"any {len(names) - 1} of them"
        text += f", but can serve {fewer}"
    return f"{text}."


def _larger_fleet_text(instance: Instance, larger: LargerFleet) -> str:
    cost = f"a plan that costs {larger.objective:.2f}"
    if len(instance.fleet) == 1:
        fewer = "" if larger.is_smallest else " Fewer vehicles may suffice too."
        return f"{larger.counts[0]} vehicles suffice, with {cost}.{fewer}"
    added = [
        vehicles_text(instance, k, count - vehicles.count)
        for k, (vehicles, count) in enumerate(zip(instance.fleet, larger.counts, strict=True))
        if count and vehicles.count and count > vehicles.count
    ]
    fewer = "" if larger.is_smallest else " Adding fewer vehicles may suffice too."
    return f"Adding {listed(added)} suffices, with {cost}.{fewer}"

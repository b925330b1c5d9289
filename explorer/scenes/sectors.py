"""The Sectors tab: the sector search from its first plan to its last, one sub-problem at a time."""

import math
from collections.abc import Sequence

from engine.methods.sectors import SECTORS
from engine.problem.instance import Instance
from engine.runs.events import SectorStep
from explorer.figures.formatting import format_cost, format_count
from explorer.figures.frame import with_map_hint
from explorer.figures.markdown import escape_markdown
from explorer.figures.relaxation_map import relaxation_map
from explorer.figures.sector_map import sector_map, step_curve
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Context,
    Control,
    Note,
    Picture,
    Scene,
    show,
)
from explorer.state.choices import with_method
from explorer.state.view import View

KEY = "sector-map"
MAX_REQUESTS_NAMED = 4
TITLES = {
    "start": "The angular start",
    "I": "Sub-problem I: exchange",
    "II": "Sub-problem II: reorder",
    "III": "Sub-problem III: perturb",
}


def sectors_scene(context: Context) -> Scene:
    """Show one step of the sector search on the map, beside the cost after every step."""
    instance = context.choices.instance
    search = context.runs.search
    steps = search.every(SectorStep) if search else []
    if not steps:
        return _no_steps(context)
    position = min(context.view.move, len(steps) - 1)
    step = steps[position]
    before = steps[max(0, position - 1)]
    tours = [k for k, _ in step.axes]
    receivers = [_tour_of(instance, step, r) for r in step.moved]
    tour = next((k for k in (context.view.tour, *receivers, *tours) if k in tours), None)

    def click(_: View, what: int) -> Change:
        if what < 0:
            return show(tour=-1 - what)
        containing = [k for k, each in enumerate(step.plan.routes) if what in each.stops]
        return show(tour=containing[0]) if containing else show()

    figure = sector_map(instance, before.plan, step, tour)
    curve = Picture(
        "steps", "Cost by step", step_curve(steps, position), lambda _, k: _go_to_step(k), 0.45
    )
    return Scene(
        Picture(KEY, f"Step {position} of the sector search", figure, click),
        [Note("title", TITLES[step.problem]), *_notes(instance, before, step), curve],
        _controls(steps, position, tour),
        facts={
            "start_cost": steps[0].cost,
            "step_cost": step.cost,
            "final_cost": steps[-1].cost,
            "mobile": len(step.mobile),
            "moved": len(step.moved),
        },
    )


def _no_steps(context: Context) -> Scene:
    search = context.runs.search
    controls = []
    hint = "Press Solve to run the sector search."
    if context.choices.resolved_settings.method != SECTORS.name:
        settings = dict(with_method(context.choices.settings, SECTORS.name))
        run = Change(settings=settings, solve=True)
        controls = [Button("Run the sector search", run, is_primary=True)]
        hint = "This tab is only for the sector search."
    elif search is not None:
        hint = "No initial plan yet." if search.active else "The run found no initial plan."
    figure = with_map_hint(relaxation_map(context.choices.instance), hint)
    return Scene(Picture(KEY, "Map of the stops", figure), controls=controls)


def _notes(instance: Instance, before: SectorStep, step: SectorStep) -> list[Note]:
    """Describe a step: what its sub-problem may change, and what it did change."""
    if step.problem == "start":
        tours = format_count(_tours_used(step), "tour")
        text = (
            "Each request was added to the nearest tour by angle that had room for it. "
            f"The plan has {tours} and costs **{format_cost(step.cost)}**."
        )
        return [Note("text", text)]

    first, last = (f"{math.degrees(angle):.0f}°" for angle in step.sector)
    around = f" around depot {step.depot}" if len(instance.depots) > 1 else ""
    tours = format_count(len(step.axes), "tour")
    where = f"Turn {step.turn}. The sector from {first} to {last}{around} touches {tours}."
    mobile = format_count(len(step.mobile), "request")
    freedom = {
        "I": f"Within the wide cones, {mobile} with a stop outside the slim cone may move.",
        "II": "Each tour keeps its requests, but may serve them in any order.",
        "III": f"No request is fixed: {mobile} may move within the wide cones.",
    }[step.problem]
    found = f"Found by {escape_markdown(step.source)}. " if step.source else ""
    if step.proven:
        proof = "The sub-problem was solved to optimality."
    else:
        proof = "The sub-problem was not solved to proven optimality."
    return [
        Note("text", f"{where} {freedom}"),
        Note("text", _describe_outcome(instance, before, step)),
        Note("small", found + proof),
    ]


def _describe_outcome(instance: Instance, before: SectorStep, step: SectorStep) -> str:
    if step.cost >= before.cost:
        return f"No improvement: the cost stays at **{format_cost(step.cost)}**."
    moved = [instance.requests[r] for r in step.moved]
    names = [
        f"{escape_markdown(request.name)} ({', '.join(map(str, request.stops))})"
        for request in moved[:MAX_REQUESTS_NAMED]
    ]
    if len(moved) > MAX_REQUESTS_NAMED:
        names.append(f"and {len(moved) - MAX_REQUESTS_NAMED} more")
    if moved:
        text = f"{format_count(len(moved), 'request')} changed tours: {', '.join(names)}."
    else:
        text = "Only the order of the stops changed."
    closed = _tours_used(before) - _tours_used(step)
    if closed > 0:
        text += f" That saves {format_count(closed, 'tour')}."
    return f"**{format_cost(before.cost)} → {format_cost(step.cost)}.** {text}"


def _tours_used(step: SectorStep) -> int:
    return len([tour for tour in step.plan.routes if tour.stops])


def _controls(steps: Sequence[SectorStep], position: int, tour: int | None) -> list[Control]:
    gains = (k for k in range(position + 1, len(steps)) if steps[k].cost < steps[k - 1].cost)
    gain = next(gains, None)
    step = steps[position]
    forward = _go_to_step(position + 1) if position + 1 < len(steps) else None
    controls: list[Control] = [
        Button("Back", _go_to_step(position - 1) if position else None, shortcut="Left"),
        Button("Next", forward, is_primary=True, shortcut="Right"),
        Button("Next gain", None if gain is None else _go_to_step(gain)),
    ]
    if len(steps) > 1:
        titles = {k: f"Step {k}" if k else "Start" for k in range(len(steps))}
        controls.append(Choice("slider", "Sector step", titles, position, _go_to_step))
    cones = {k: f"Cones of tour {k + 1}" for k, _ in step.axes} if step.problem != "II" else {}
    if tour in cones:
        return [*controls, Choice("list", "Cones", cones, tour, lambda k: show(tour=k), 175)]
    return [*controls, Choice("list", "Cones", {-1: "No cones here"}, -1, lambda _: show(), 175)]


def _go_to_step(position: int) -> Change:
    return show(move=position, tour=None)


def _tour_of(instance: Instance, step: SectorStep, request: int) -> int:
    stop = instance.requests[request].stops[0]
    return next(k for k, tour in enumerate(step.plan.routes) if stop in tour.stops)

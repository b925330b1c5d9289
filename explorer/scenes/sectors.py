"""How does the sector search get from its start to its plan? One sub-problem at a time."""

import math
from collections.abc import Sequence

from engine.methods.sectors import SECTORS
from engine.problem.instance import Instance
from engine.runs.events import SectorStep
from explorer.figures.frame import with_map_hint
from explorer.figures.markdown import plain
from explorer.figures.relaxation_map import relaxation_map
from explorer.figures.sector_map import sector_map, step_curve
from explorer.figures.wording import amount, counted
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

KEY, MOST_NAMED = "sector-map", 4
TITLES = {
    "start": "The angular start",
    "I": "Sub-problem I: exchange",
    "II": "Sub-problem II: reorder",
    "III": "Sub-problem III: perturb",
}


def sectors_scene(context: Context) -> Scene:
    instance, search = context.choices.instance, context.runs.search
    if not (steps := search.every(SectorStep) if search else []):
        return _no_steps(context)
    position = min(context.view.move, len(steps) - 1)
    step, before = steps[position], steps[max(0, position - 1)]
    tours = [k for k, _ in step.axes]
    receivers = [_tour_of(instance, step, r) for r in step.moved]
    tour = next((k for k in (context.view.tour, *receivers, *tours) if k in tours), None)

    def click(_: View, what: int) -> Change:
        on = [k for k, each in enumerate(step.plan.routes) if what in each.stops]
        return show(tour=-1 - what) if what < 0 else show(tour=on[0]) if on else show()

    figure = sector_map(instance, before.plan, step, tour)
    curve = Picture("steps", "Cost by step", step_curve(steps, position), lambda _, k: _go(k), 0.45)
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
    search, controls = context.runs.search, []
    hint = "Press Solve to run the sector search."
    if context.choices.in_force.method != SECTORS.name:
        settings = dict(with_method(context.choices.settings, SECTORS.name))
        controls = [
            Button("Run the sector search", Change(settings=settings, solve=True), is_primary=True)
        ]
        hint = "Only the sector search has sectors."
    elif search is not None:
        hint = "No start yet." if search.active else "The run found no plan to start from."
    figure = with_map_hint(relaxation_map(context.choices.instance), hint)
    return Scene(Picture(KEY, "Map of the stops", figure), controls=controls)


def _notes(instance: Instance, before: SectorStep, step: SectorStep) -> list[Note]:
    used = sum(bool(tour.stops) for tour in step.plan.routes)
    if step.problem == "start":
        words = "Each request joined the tour that is nearest to it by angle, and had room."
        return [
            Note(
                "text",
                f"{words} The plan has {counted(used, 'tour')}, and costs **{amount(step.cost)}**.",
            )
        ]

    first, last = (f"{math.degrees(angle):.0f}°" for angle in step.sector)
    about = f" about depot {step.depot}" * (len(instance.depots) > 1)
    tours = counted(len(step.axes), "tour")
    where = f"Turn {step.turn}. The sector from {first} to {last}{about} meets {tours}."
    mobile = counted(len(step.mobile), "request")
    freedom = {
        "I": f"With a stop outside the slim cone, {mobile} may move within the wide cones.",
        "II": "Each keeps its requests, and may serve them in any order.",
        "III": f"No request is fixed: {mobile} may move within the wide cones.",
    }[step.problem]
    if step.cost < before.cost:
        moved = [instance.requests[r] for r in step.moved]
        moves = [f"{plain(r.name)} ({', '.join(map(str, r.stops))})" for r in moved[:MOST_NAMED]]
        moves += [f"and {len(moved) - MOST_NAMED} more"] * (len(moved) > MOST_NAMED)
        what = f"{counted(len(moved), 'request')} changed tours: {', '.join(moves)}."
        what = what if moved else "Only orders changed."
        closed = sum(bool(tour.stops) for tour in before.plan.routes) - used
        what += f" That closes {counted(closed, 'tour')}." * (closed > 0)
        outcome = f"**{amount(before.cost)} → {amount(step.cost)}.** {what}"
    else:
        outcome = f"No gain: the cost stays at **{amount(step.cost)}**."
    found = f"Found by {plain(step.source)}. " * bool(step.source)
    proof = (
        "The sub-problem is solved to optimality."
        if step.proven
        else "The sub-problem was not solved to a proof."
    )
    return [Note("text", f"{where} {freedom}"), Note("text", outcome), Note("small", found + proof)]


def _controls(steps: Sequence[SectorStep], position: int, tour: int | None) -> list[Control]:
    gains = (k for k in range(position + 1, len(steps)) if steps[k].cost < steps[k - 1].cost)
    gain, step = next(gains, None), steps[position]
    controls: list[Control] = [
        Button("Back", _go(position - 1) if position else None, shortcut="Left"),
        Button(
            "Next", _go(position + 1) if position + 1 < len(steps) else None, None, True, "Right"
        ),
        Button("Next gain", None if gain is None else _go(gain)),
    ]
    if len(steps) > 1:
        titles = {k: f"Step {k}" if k else "Start" for k in range(len(steps))}
        controls.append(Choice("slider", "Sector step", titles, position, _go))
    cones = {k: f"Cones of tour {k + 1}" for k, _ in step.axes} if step.problem != "II" else {}
    if tour in cones:
        return [*controls, Choice("list", "Cones", cones, tour, lambda k: show(tour=k), 175)]
    return [*controls, Choice("list", "Cones", {-1: "No cones here"}, -1, lambda _: show(), 175)]


def _go(position: int) -> Change:
    return show(move=position, tour=None)


def _tour_of(instance: Instance, step: SectorStep, request: int) -> int:
    stop = instance.requests[request].stops[0]
    return next(k for k, tour in enumerate(step.plan.routes) if stop in tour.stops)

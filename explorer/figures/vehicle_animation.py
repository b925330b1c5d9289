"""An animation of the vehicles on the map, with a time slider. It runs in the browser."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from engine.problem.plan import Plan
from engine.problem.schedule import Schedule, Visit, schedule_route
from engine.problem.units import clock_time
from explorer.figures.frame import Trace
from explorer.figures.map_geometry import MapGeometry, Point
from explorer.figures.palette import GRID, INK, LIGHT_GREY, MUTED, PAPER, series_colour

TIME_STEPS = 72
FRAME_MILLISECONDS = 150


def moving_vehicles(
    geometry: MapGeometry, plan: Plan, picked: int, position: int, schedule: Schedule
) -> tuple[Trace, dict[str, Any]]:
    """Return the trace of the vehicles, and the layout entries that animate it.

    The caller must put the trace at index `position` in the figure.
    """
    schedules = [schedule_route(geometry.instance, route, schedule) for route in plan.routes]
    begin = min(visits[0].start for visits in schedules)
    end = max(visits[-1].departure for visits in schedules)
    moments = np.linspace(begin, end, TIME_STEPS + 1)
    tracks = []
    for visits in schedules:
        times, places = _track(geometry, visits)
        # A vehicle is shown only while it is on its route, so that it does not hide the depot.
        is_on_route = (visits[0].departure < moments) & (moments < visits[-1].departure)
        tracks.append(
            [
                np.where(is_on_route, np.interp(moments, times, z), np.nan)
                for z in zip(*places, strict=True)
            ]
        )
    frames: list[Trace] = [
        {"name": str(k), "traces": [position], "data": [{"type": "scatter", "x": x, "y": y}]}
        for k, (x, y) in enumerate(np.transpose(tracks, (2, 1, 0)))
    ]
    count = len(plan.routes)
    vehicles = frames[0]["data"][0] | {
        "name": "vehicles",
        "mode": "markers",
        "marker": {
            "symbol": "diamond",
            "size": [
                geometry.marker_size * (1.0 if k == picked else 0.7) + 5 for k in range(count)
            ],
            "color": [series_colour(k) for k in range(count)],
            "opacity": 1,
            "line": {"color": INK, "width": 2},
        },
        "hoverinfo": "skip",
        "showlegend": False,
    }
    digits = 0 if end - begin >= TIME_STEPS else 2
    labels = [clock_time(t) if geometry.instance.has_clock else f"{t:.{digits}f}" for t in moments]
    margin = {"l": 0, "r": 16, "t": 30, "b": 70}
    return vehicles, {"frames": frames, "margin": margin, **_controls(labels)}


def _track(geometry: MapGeometry, visits: Sequence[Visit]) -> tuple[list[float], list[Point]]:
    """Return the points of a route as it is drawn, and the time at which the vehicle is at each."""
    legs = list(pairwise(visits))
    curves = geometry.curves((before.stop, visit.stop) for before, visit in legs)
    times = [
        before.departure + (visit.arrival - before.departure) * k / (len(curve) - 1)
        for (before, visit), curve in zip(legs, curves, strict=True)
        for k in range(len(curve))
    ]
    return times, [point for curve in curves for point in curve]


def _controls(labels: list[str]) -> dict[str, Any]:
    def move(frames: list[str | None] | None, milliseconds: int = 0) -> dict[str, Any]:
        timing = {
            "frame": {"duration": milliseconds, "redraw": False},
            "transition": {"duration": 0},
        }
        return {
            "method": "animate",
            "args": [frames, timing | {"mode": "immediate", "fromcurrent": True}],
        }

    below = {"y": 0, "yanchor": "top", "xanchor": "left", "x": 0}
    slider = below | {
        "steps": [move([str(k)]) | {"label": label} for k, label in enumerate(labels)],
        "pad": {"l": 135, "t": 0},
        "currentvalue": {"prefix": "Time ", "font": {"size": 16, "color": INK}, "offset": 6},
        "font": {"size": 12, "color": MUTED},
        "bgcolor": GRID,
        "activebgcolor": MUTED,
        "bordercolor": MUTED,
        "ticklen": 0,
        "minorticklen": 0,
        "tickcolor": PAPER,
        "transition": {"duration": 0},
    }
    buttons = below | {
        "type": "buttons",
        "direction": "right",
        "buttons": [
            move(None, FRAME_MILLISECONDS) | {"label": "Play"},
            move([None]) | {"label": "Pause"},
        ],
        "showactive": False,
        "pad": {"l": 2, "t": 14},
        "font": {"size": 15},
        "bgcolor": LIGHT_GREY,
        "bordercolor": GRID,
    }
    return {"sliders": [slider], "updatemenus": [buttons]}

"""The vehicles on the map, and a slider for the time of day. The browser plays it by itself."""

from typing import Any

import numpy as np

from engine.problem.plan import Plan
from engine.problem.schedule import schedule_route
from engine.problem.units import clock_time
from explorer.figures.frame import Trace
from explorer.figures.palette import GRID, INK, MUTED, PAPER, WASH, series_colour
from explorer.figures.sheet import Sheet

MOMENTS = 72
MILLISECONDS = 150


def moving_vehicles(
    sheet: Sheet, plan: Plan, picked: int, position: int
) -> tuple[Trace, dict[str, Any]]:
    """Their trace, which must come at this position in the figure, and what moves it."""
    schedules = [schedule_route(sheet.instance, route) for route in plan.routes]
    begin, end = min(s[0].start for s in schedules), max(s[-1].arrival for s in schedules)
    moments = np.linspace(begin, end, MOMENTS + 1)
    tracks = []
    for visits in schedules:
        times = [time for visit in visits for time in (visit.arrival, visit.departure)]
        places = np.repeat([sheet.place[visit.stop] for visit in visits], 2, axis=0)
        # A vehicle is shown only while it is out, so that it does not hide the depot.
        is_out = (visits[0].departure < moments) & (moments < visits[-1].arrival)
        tracks.append([np.where(is_out, np.interp(moments, times, z), np.nan) for z in places.T])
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
            "size": [sheet.marker_size * (0.7 + 0.3 * (k == picked)) + 5 for k in range(count)],
            "color": [series_colour(k) for k in range(count)],
            "opacity": 1,
            "line": {"color": INK, "width": 2},
        },
        "hoverinfo": "skip",
        "showlegend": False,
    }
    digits = 0 if end - begin >= MOMENTS else 2
    labels = [clock_time(t) if sheet.instance.has_clock else f"{t:.{digits}f}" for t in moments]
    margin = {"l": 0, "r": 16, "t": 30, "b": 66}
    return vehicles, {"frames": frames, "margin": margin, **_controls(labels)}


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
            move(None, MILLISECONDS) | {"label": "Play"},
            move([None]) | {"label": "Pause"},
        ],
        "showactive": False,
        "pad": {"l": 2, "t": 14},
        "font": {"size": 15},
        "bgcolor": WASH,
        "bordercolor": GRID,
    }
    return {"sliders": [slider], "updatemenus": [buttons]}

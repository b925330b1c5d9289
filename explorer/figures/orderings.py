"""Matrices for the relaxation of the precedence model, which has no arc variables.

One shows the assignment of requests to vehicles, and the other the order of the stops.
"""

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import plotly.graph_objects as go

from engine.problem.instance import Instance
from engine.runs.events import Orderings
from explorer.figures.formatting import format_flow, vehicle_name
from explorer.figures.frame import Trace, axis, legend_entry, make_figure
from explorer.figures.palette import BLUE, INK, LIGHT_GREY, MUTED, ORANGE, PAPER
from explorer.figures.relaxation_map import is_fractional
from explorer.figures.timeline import GLYPHS

Cells = Mapping[tuple[int, int], tuple[float, str]]
"""Maps a row and a column to the value of that cell and its description."""
MAX_SIZE_WITH_VALUES = 18
"""With more rows or columns, the cells are too small for their values."""


def split_requests(point: Orderings) -> set[int]:
    """Return the requests that the relaxation splits among several vehicles."""
    return {r for r, _, share in point.assignments if is_fractional(share)}


def assignment_matrix(instance: Instance, point: Orderings) -> go.Figure:
    """Draw the share of each request that is assigned to each vehicle."""
    traces, x_axis, y_axis = assignment_layers(instance, point)
    return make_figure([*traces, *_legend()], xaxis=x_axis, yaxis=y_axis)


def assignment_layers(
    instance: Instance, point: Orderings
) -> tuple[list[Trace], dict[str, Any], dict[str, Any]]:
    """Return the traces, the x axis and the y axis of the assignment matrix.

    A cell is blank where the model has no variable.
    """
    requests = [escape(request.name, quote=False) for request in instance.requests]
    names = [escape(vehicle_name(instance, k), quote=False) for k in point.vehicle_types]
    cells = {
        (r, v): (share, f"Request {requests[r]} on vehicle {v + 1} ({names[v]})")
        for r, v, share in point.assignments
    }
    has_room = len(set(names)) > 1 and len(names) <= 8
    columns = [f"{v + 1}<br>{name[:8]}" if has_room else str(v + 1) for v, name in enumerate(names)]
    axes = (
        _axis("Vehicle", columns) | {"side": "bottom"},
        _axis("Request", requests, downwards=True),
    )
    return _cells(cells, len(requests), len(columns), are_shares=True), *axes


def order_matrix(instance: Instance, point: Orderings) -> go.Figure:
    """Draw the value of "stop i comes before stop j" for each pair of stops.

    The stops are grouped by request. A cell is blank where two stops cannot share a vehicle.
    """
    stops = [stop for request in instance.requests for stop in request.stops]
    index = {stop: position for position, stop in enumerate(stops)}
    cells = {}
    for i, j, value in point.orders:
        cells[index[i], index[j]] = value, f"Stop {i} before stop {j}"
        cells[index[j], index[i]] = 1 - value, f"Stop {j} before stop {i}"
    known = {
        (index[i], index[j]): (1.0, f"Stop {i} must come before {j}") for i, j in point.known_orders
    }
    cells |= {
        (index[j], index[i]): (0.0, f"Stop {j} cannot come before {i}")
        for i, j in point.known_orders
    }
    traces = [
        *_cells(cells, len(stops), len(stops)),
        _heatmap(known, len(stops), len(stops), [(0, BLUE), (1, BLUE)]),
        *_legend(("known order", BLUE)),
    ]
    rows = [f"{GLYPHS[instance.role(stop)]} {stop}" for stop in stops]
    x_axis = _axis("comes before this stop", list(map(str, stops)))
    return make_figure(traces, xaxis=x_axis, yaxis=_axis("This stop", rows, downwards=True))


def _cells(cells: Cells, rows: int, columns: int, *, are_shares: bool = False) -> list[Trace]:
    """Return the traces of a matrix. `are_shares` says that each row adds up to 1."""
    fractional = {index: cell for index, cell in cells.items() if is_fractional(cell[0])}
    integral = {index: cell for index, cell in cells.items() if index not in fractional}
    shaded = _heatmap(fractional, rows, columns, [(0, LIGHT_GREY), (1, ORANGE)])
    shaded |= {"name": "fractional", "zmin": -0.3, "zmax": 1.4}
    if max(rows, columns) <= MAX_SIZE_WITH_VALUES:
        has_large_cells = max(rows, columns) <= 10
        shown = map(_rounded_shares, shaded["z"]) if are_shares else shaded["z"]
        shaded["text"] = [[_cell_text(value, has_large_cells) for value in row] for row in shown]
        shaded |= {
            "texttemplate": "%{text}",
            "textfont": {"color": INK, "size": 17 if has_large_cells else 13},
        }
    return [_heatmap(integral, rows, columns, [(0, LIGHT_GREY), (1, MUTED)]), shaded]


def _rounded_shares(row: Sequence[float | None]) -> list[float | None]:
    """Round to hundredths and keep the total, by rounding up the largest remainders.

    A share that would become 0 or 1 stays as it is, so that it is still shown as fractional.
    """
    exact = {k: 100 * share for k, share in enumerate(row) if share is not None}
    rounded = {k: math.floor(value) for k, value in exact.items()}
    missing = round(sum(exact.values())) - sum(rounded.values())
    for k in sorted(exact, key=lambda k: rounded[k] - exact[k])[:missing]:
        rounded[k] += 1
    return [rounded[k] / 100 if 0 < rounded.get(k, 0) < 100 else old for k, old in enumerate(row)]


def _cell_text(value: float | None, has_large_cells: bool) -> str:
    text = "" if value is None else format_flow(value)
    return (text if has_large_cells else text.replace("0.", ".")).replace("<", "&lt;")


def _heatmap(cells: Cells, rows: int, columns: int, scale: Sequence[tuple[float, str]]) -> Trace:
    grid = [[cells.get((row, column)) for column in range(columns)] for row in range(rows)]
    return {
        "type": "heatmap",
        "z": [[cell[0] if cell else None for cell in row] for row in grid],
        "hovertext": [[cell[1] if cell else "" for cell in row] for row in grid],
        "hovertemplate": "%{hovertext}: <b>%{z:.4g}</b><extra></extra>",
        "hoverongaps": False,
        "colorscale": scale,
        "zmin": 0,
        "zmax": 1,
        "xgap": 2 if columns <= 40 else 0,
        "ygap": 2 if rows <= 40 else 0,
        "showscale": False,
    }


def _legend(*more: tuple[str, str]) -> list[Trace]:
    kinds = [("0", LIGHT_GREY), ("fractional", ORANGE), ("1", MUTED), *more]
    style = {"symbol": "square", "size": 14, "line": {"color": MUTED, "width": 1}}
    keys = [*kinds, ("ruled out", PAPER)]
    return [legend_entry(name, marker=style | {"color": colour}) for name, colour in keys]


def _axis(title: str, names: Sequence[str], *, downwards: bool = False) -> dict[str, Any]:
    shown = range(0, len(names), 1 + len(names) // 26)
    ends = [-0.5, len(names) - 0.5]
    return axis(
        title,
        tickvals=list(shown),
        ticktext=[names[k] for k in shown],
        tickangle=0,
        tickfont={"size": 15 if len(names) <= MAX_SIZE_WITH_VALUES else 12},
        range=ends[::-1] if downwards else ends,
        showgrid=False,
        showline=False,
    )

"""The relaxation of the precedence model, which has no arcs: its assignments and its orders."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import plotly.graph_objects as go

from engine.problem.instance import Instance
from engine.runs.events import Orderings
from explorer.figures.frame import Trace, axis, frame, legend_key
from explorer.figures.palette import BLUE, INK, MUTED, ORANGE, PAPER, WASH
from explorer.figures.relaxation_map import is_fractional
from explorer.figures.timeline import GLYPHS
from explorer.figures.wording import flow_value, vehicle_name

Cells = Mapping[tuple[int, int], tuple[float, str]]
"""By row and column: a value, and what it is the value of."""
MOST_WRITTEN = 18
"""With more rows or columns, the cells are too small for their values."""


def split_requests(point: Orderings) -> set[int]:
    return {r for r, _, share in point.assignments if is_fractional(share)}


def assignment_matrix(instance: Instance, point: Orderings) -> go.Figure:
    traces, x_axis, y_axis = assignment_layers(instance, point)
    return frame([*traces, *_keys()], xaxis=x_axis, yaxis=y_axis)


def assignment_layers(
    instance: Instance, point: Orderings
) -> tuple[list[Trace], dict[str, Any], dict[str, Any]]:
    """With the two axes. A cell is blank where the model has no variable."""
    requests = [escape(request.name, quote=False) for request in instance.requests]
    names = [escape(vehicle_name(instance, k), quote=False) for k in point.vehicle_types]
    cells = {
        (r, v): (share, f"Request {requests[r]} on vehicle {v + 1} ({names[v]})")
        for r, v, share in point.assignments
    }
    has_room = len(set(names)) > 1 and len(names) <= 8
    columns = [str(v + 1) + f"<br>{name[:8]}" * has_room for v, name in enumerate(names)]
    axes = (
        _axis("Vehicle", columns) | {"side": "bottom"},
        _axis("Request", requests, downwards=True),
    )
    return _cells(cells, len(requests), len(columns)), *axes


def order_matrix(instance: Instance, point: Orderings) -> go.Figure:
    """The stops are grouped by request. A cell is blank where two stops cannot share a vehicle."""
    stops = [stop for request in instance.requests for stop in request.stops]
    at = {stop: position for position, stop in enumerate(stops)}
    cells = {}
    for i, j, value in point.orders:
        cells[at[i], at[j]] = value, f"Stop {i} before stop {j}"
        cells[at[j], at[i]] = 1 - value, f"Stop {j} before stop {i}"
    known = {(at[i], at[j]): (1.0, f"Stop {i} must come before {j}") for i, j in point.known_orders}
    cells |= {
        (at[j], at[i]): (0.0, f"Stop {j} cannot come before {i}") for i, j in point.known_orders
    }
    traces = [
        *_cells(cells, len(stops), len(stops)),
        _heatmap(known, len(stops), len(stops), [(0, BLUE), (1, BLUE)]),
        *_keys(("known order", BLUE)),
    ]
    rows = [f"{GLYPHS[instance.role(stop)]} {stop}" for stop in stops]
    x_axis = _axis("comes before this stop", list(map(str, stops)))
    return frame(traces, xaxis=x_axis, yaxis=_axis("This stop", rows, downwards=True))


def _cells(cells: Cells, rows: int, columns: int) -> list[Trace]:
    fractional = {at: cell for at, cell in cells.items() if is_fractional(cell[0])}
    whole = {at: cell for at, cell in cells.items() if at not in fractional}
    shaded = _heatmap(fractional, rows, columns, [(0, WASH), (1, ORANGE)])
    shaded |= {"name": "fractional", "zmin": -0.3, "zmax": 1.4}
    if max(rows, columns) <= MOST_WRITTEN:
        is_roomy = max(rows, columns) <= 10
        shaded["text"] = [[_written(value, is_roomy) for value in row] for row in shaded["z"]]
        shaded |= {"texttemplate": "%{text}", "textfont": {"color": INK, "size": 13 + 4 * is_roomy}}
    return [_heatmap(whole, rows, columns, [(0, WASH), (1, MUTED)]), shaded]


def _written(value: float | None, is_roomy: bool) -> str:
    text = "" if value is None else flow_value(value)
    return (text if is_roomy else text.replace("0.", ".")).replace("<", "&lt;")


def _heatmap(cells: Cells, rows: int, columns: int, scale: Sequence[tuple[float, str]]) -> Trace:
    grid = [[cells.get((row, column)) for column in range(columns)] for row in range(rows)]
    return {
        "type": "heatmap",
        "z": [[cell and cell[0] for cell in row] for row in grid],
        "hovertext": [[cell[1] if cell else "" for cell in row] for row in grid],
        "hovertemplate": "%{hovertext}: <b>%{z:.4g}</b><extra></extra>",
        "hoverongaps": False,
        "colorscale": scale,
        "zmin": 0,
        "zmax": 1,
        "xgap": 2 * (columns <= 40),
        "ygap": 2 * (rows <= 40),
        "showscale": False,
    }


def _keys(*more: tuple[str, str]) -> list[Trace]:
    kinds = [("0", WASH), ("fractional", ORANGE), ("1", MUTED), *more]
    look = {"symbol": "square", "size": 14, "line": {"color": MUTED, "width": 1}}
    keys = [*kinds, ("ruled out", PAPER)]
    return [legend_key(name, marker=look | {"color": colour}) for name, colour in keys]


def _axis(title: str, names: Sequence[str], *, downwards: bool = False) -> dict[str, Any]:
    shown, ends = range(0, len(names), 1 + len(names) // 26), [-0.5, len(names) - 0.5]
    return axis(
        title,
        tickvals=list(shown),
        ticktext=[names[k] for k in shown],
        tickangle=0,
        tickfont={"size": 15 if len(names) <= MOST_WRITTEN else 12},
        range=ends[::-1] if downwards else ends,
        showgrid=False,
        showline=False,
    )

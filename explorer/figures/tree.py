"""The branch-and-cut tree. A click gives the number of a node."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from html import escape

import plotly.graph_objects as go

from engine.runs.events import Branch, Fate, TreeNode
from explorer.figures.frame import Trace, axis, frame
from explorer.figures.map_layers import at
from explorer.figures.palette import BLUE, GOLD, GREEN, GRID, INK, MUTED, ORANGE, PAPER
from explorer.figures.wording import amount

MOST_NODES, MOST_LABELLED = 600, 13
LOOKS: dict[Fate, tuple[str, str, str]] = {
    "branched": ("branched", "circle", BLUE),
    "integer": ("a plan", "star", GREEN),
    "pruned": ("pruned", "square", MUTED),
    "infeasible": ("infeasible", "x", ORANGE),
    "open": ("open", "diamond", GOLD),
}


def first_nodes(nodes: Sequence[TreeNode]) -> dict[int, TreeNode]:
    """By number, and each with all its ancestors."""
    kept: dict[int, TreeNode] = {}
    for node in nodes:
        if len(kept) < MOST_NODES and node.number not in kept and (node.parent in kept or not kept):
            kept[node.number] = node
    return kept


def lineage(nodes: Mapping[int, TreeNode], number: int) -> list[TreeNode]:
    """From the root down to this node."""
    line = [nodes[number]]
    while (parent := line[-1].parent) is not None and parent in nodes and len(line) <= len(nodes):
        line.append(nodes[parent])
    return line[::-1]


def branch_variable(branch: Branch) -> tuple[str, tuple[int, ...]]:
    """Its letter and indices, with the stops of an arc by the numbers that users know."""
    indices = tuple(map(int, re.findall(r"_([0-9]{1,9})", branch.variable)))
    if branch.arc is not None:
        return "x", (*branch.arc, *indices[2:])
    return branch.variable.partition("_")[0], indices


def tree_figure(nodes: Mapping[int, TreeNode], picked: int) -> go.Figure:
    x = _columns(nodes)
    place = {number: (x[number], node.depth) for number, node in nodes.items()}
    edges = [(node.parent, n) for n, node in nodes.items() if node.parent and node.parent in nodes]
    size = max(7, min(20, 110 / len(nodes) ** 0.5))
    path = [place[node.number] for node in lineage(nodes, picked)]
    traces: list[Trace] = [
        at([point for i, j in edges for point in (place[i], place[j], None)])
        | {"mode": "lines", "line": {"color": GRID, "width": 2}},
        at(path) | {"mode": "lines", "line": {"color": INK, "width": 3}},
        at(path[-1:])
        | {
            "mode": "markers",
            "marker": {"size": size + 12, "color": PAPER, "line": {"color": INK, "width": 3}},
        },
    ]
    traces = [trace | {"hoverinfo": "skip", "showlegend": False} for trace in traces]
    for fate, (name, symbol, colour) in LOOKS.items():
        if alike := [node for node in nodes.values() if node.fate == fate]:
            look = {
                "symbol": symbol,
                "color": colour,
                "size": size * (1.3 if fate == "integer" else 1),
            }
            traces.append(
                at([place[node.number] for node in alike])
                | {"name": name, "mode": "markers", "marker": look, "hoverinfo": "text"}
                | {
                    "customdata": [node.number for node in alike],
                    "hovertext": [*map(_hover, alike)],
                }
            )
    labels = [
        {
            "text": _decision(nodes[j]),
            "x": (x[i] + x[j]) / 2,
            "y": nodes[j].depth - 0.55,
            "xanchor": "left" if x[j] >= x[i] else "right",
            "xshift": 6 if x[j] >= x[i] else -6,
            "showarrow": False,
            "font": {"size": 15},
        }
        for i, j in (edges if len(nodes) <= MOST_LABELLED else ())
    ]
    deepest, widest = max(3, *(node.depth for node in nodes.values())), max(x.values())
    room = 0.04 * widest + 0.6
    depths = list(range(0, deepest + 1, 1 + deepest // 12))
    return frame(
        traces,
        annotations=labels,
        xaxis={"visible": False, "range": [-room, widest + room]},
        yaxis=axis(
            "Depth",
            range=[1.05 * deepest + 0.2, -0.05 * deepest - 0.2],
            tickvals=depths,
            showgrid=False,
        ),
        uirevision=len(nodes),
    )


def _columns(nodes: Mapping[int, TreeNode]) -> dict[int, float]:
    """Leaves stand side by side, the branch to 0 on the left, and a parent above its children."""
    children = defaultdict(list)
    root, *others = nodes.values()
    for node in sorted(others, key=lambda node: node.branch.value if node.branch else 0):
        children[node.parent].append(node.number)
    order, stack = [], [root.number]
    while stack:
        order.append(stack.pop())
        stack += reversed(children[order[-1]])
    x = {leaf: float(k) for k, leaf in enumerate(n for n in order if not children[n])}
    for number in reversed(order):
        if below := children[number]:
            x[number] = (x[below[0]] + x[below[-1]]) / 2
    return x


def _decision(node: TreeNode) -> str:
    if node.branch is None:
        return ""
    letter, indices = branch_variable(node.branch)
    below, above = (",".join(map(str, part)) for part in (indices[:2], indices[2:]))
    return (
        f"{escape(letter)}<sub>{below}</sub>{above and f'<sup>{above}</sup>'} = {node.branch.value}"
    )


def _hover(node: TreeNode) -> str:
    return f"<b>Node {node.number}</b> {_decision(node)}<br>Bound {amount(node.bound)}"

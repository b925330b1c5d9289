"""The branch-and-cut tree. A click returns the number of a node."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from html import escape

import plotly.graph_objects as go

from engine.runs.events import Branch, Fate, TreeNode
from explorer.figures.formatting import format_cost
from explorer.figures.frame import Trace, axis, make_figure
from explorer.figures.map_layers import coordinates
from explorer.figures.palette import BLUE, GOLD, GREEN, GRID, INK, MUTED, ORANGE, PAPER

MAX_NODES = 600
MAX_NODES_WITH_LABELS = 13
"""The branching decisions are written only in a tree of at most this many nodes."""
NODE_STYLES: dict[Fate, tuple[str, str, str]] = {
    "branched": ("branched", "circle", BLUE),
    "integer": ("a plan", "star", GREEN),
    "pruned": ("pruned", "square", MUTED),
    "infeasible": ("infeasible", "x", ORANGE),
    "open": ("open", "diamond", GOLD),
}
"""The legend entry, the symbol and the colour for each outcome of a node."""


def first_nodes(nodes: Sequence[TreeNode]) -> dict[int, TreeNode]:
    """Return the first `MAX_NODES` nodes by their numbers. Each comes with all its ancestors."""
    kept: dict[int, TreeNode] = {}
    for node in nodes:
        if len(kept) < MAX_NODES and node.number not in kept and (node.parent in kept or not kept):
            kept[node.number] = node
    return kept


def path_from_root(nodes: Mapping[int, TreeNode], number: int) -> list[TreeNode]:
    """Return the path from the root to this node."""
    path = [nodes[number]]
    while (parent := path[-1].parent) is not None and parent in nodes and len(path) <= len(nodes):
        path.append(nodes[parent])
    return path[::-1]


def branch_variable(branch: Branch) -> tuple[str, tuple[int, ...]]:
    """Return the letter and the indices of the branching variable.

    The stops of an arc have the numbers that the user knows from the instance.
    """
    indices = tuple(map(int, re.findall(r"_([0-9]{1,9})", branch.variable)))
    if branch.arc is not None:
        return "x", (*branch.arc, *indices[2:])
    return branch.variable.partition("_")[0], indices


def tree_figure(nodes: Mapping[int, TreeNode], picked: int) -> go.Figure:
    """Draw the tree, and highlight the path from the root to the `picked` node."""
    x = _columns(nodes)
    place = {number: (x[number], node.depth) for number, node in nodes.items()}
    edges = [(node.parent, n) for n, node in nodes.items() if node.parent and node.parent in nodes]
    size = max(7, min(20, 110 / len(nodes) ** 0.5))
    path = [place[node.number] for node in path_from_root(nodes, picked)]
    traces: list[Trace] = [
        coordinates([point for i, j in edges for point in (place[i], place[j], None)])
        | {"mode": "lines", "line": {"color": GRID, "width": 2}},
        coordinates(path) | {"mode": "lines", "line": {"color": INK, "width": 3}},
        coordinates(path[-1:])
        | {
            "mode": "markers",
            "marker": {"size": size + 12, "color": PAPER, "line": {"color": INK, "width": 3}},
        },
    ]
    traces = [trace | {"hoverinfo": "skip", "showlegend": False} for trace in traces]
    for fate, (name, symbol, colour) in NODE_STYLES.items():
        if group := [node for node in nodes.values() if node.fate == fate]:
            style = {
                "symbol": symbol,
                "color": colour,
                "size": size * (1.3 if fate == "integer" else 1),
            }
            traces.append(
                coordinates([place[node.number] for node in group])
                | {"name": name, "mode": "markers", "marker": style, "hoverinfo": "text"}
                | {
                    "customdata": [node.number for node in group],
                    "hovertext": [*map(_hover, group)],
                }
            )
    labels = []
    if len(nodes) <= MAX_NODES_WITH_LABELS:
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
            for i, j in edges
        ]
    deepest = max(3, *(node.depth for node in nodes.values()))
    widest = max(x.values())
    padding = 0.04 * widest + 0.6
    depths = list(range(0, deepest + 1, 1 + deepest // 12))
    return make_figure(
        traces,
        annotations=labels,
        xaxis={"visible": False, "range": [-padding, widest + padding]},
        yaxis=axis(
            "Depth",
            range=[1.05 * deepest + 0.2, -0.05 * deepest - 0.2],
            tickvals=depths,
            showgrid=False,
        ),
        uirevision=len(nodes),
    )


def _columns(nodes: Mapping[int, TreeNode]) -> dict[int, float]:
    """Return the x coordinate of each node.

    Leaves stand side by side, with the branch to 0 on the left. A parent is centred above its
    children.
    """
    children = defaultdict(list)
    root, *others = nodes.values()
    for node in sorted(others, key=lambda node: node.branch.value if node.branch else 0):
        children[node.parent].append(node.number)
    order = []
    stack = [root.number]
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
    superscript = f"<sup>{above}</sup>" if above else ""
    return f"{escape(letter)}<sub>{below}</sub>{superscript} = {node.branch.value}"


def _hover(node: TreeNode) -> str:
    return f"<b>Node {node.number}</b> {_decision(node)}<br>Bound {format_cost(node.bound)}"

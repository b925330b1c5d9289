"""The Tree tab: the branch-and-cut tree, and the relaxation at one of its nodes."""

from engine.runs.events import TreeNode, Witness
from engine.runs.result import OPTIMALITY_GAP
from engine.solvers import scip
from explorer.figures.algebra import variable
from explorer.figures.cut_maps import witness_map
from explorer.figures.formatting import format_cost
from explorer.figures.frame import empty_chart, with_map_hint
from explorer.figures.tables import node_table
from explorer.figures.tree import branch_variable, first_nodes, path_from_root, tree_figure
from explorer.scenes.placeholders import needs_arcs
from explorer.scenes.scene import Button, Change, Choice, Context, Note, Picture, Scene, Table, show

MAX_DECISIONS = 4
OUTCOMES = {
    "branched": "Its relaxation is not a feasible plan, so the search branches.",
    "integer": "Its relaxation is a feasible plan.",
    "pruned": "It is pruned: it has no plan cheaper than the incumbent.",
    "infeasible": "It has no feasible plan, or none cheaper than the incumbent.",
    "open": "It was still open when the run ended.",
}


def tree_scene(context: Context) -> Scene:
    """Show the tree, and the branching decisions, bound and relaxation of the selected node."""
    search = context.runs.search
    instance = context.choices.instance
    if not context.choices.takes_cuts:
        return needs_arcs(context, "tree", "The tree can be drawn only for an arc formulation.")
    all_nodes = search.every(TreeNode) if search and not search.refuted else []
    nodes = first_nodes(all_nodes)
    if not nodes:
        return _no_tree(context)
    picked = context.view.node
    number = picked if picked is not None and picked in nodes else next(iter(nodes))
    node = nodes[number]
    path = path_from_root(nodes, number)
    branches = [each.branch for each in path if each.branch]
    decisions = [f"${variable(*branch_variable(b))} = {b.value}$" for b in branches]
    if len(decisions) > MAX_DECISIONS:
        decisions = ["…", *decisions[-MAX_DECISIONS:]]
    fixed = [(f"fixed at {b.value}", b.arc) for b in branches[-1:] if b.arc]
    figure = witness_map(instance, node.flow or (), Witness(tuple(fixed)), None, scale=0.8)
    if node.flow is None:
        with_map_hint(figure, "No relaxation was solved or stored for this node.")
    fate = _describe_outcome(node, context.runs.main.objective)
    bound = "" if node.bound is None else f": lower bound {format_cost(node.bound)}"
    shown = ""
    if len(nodes) < len(all_nodes):
        shown = f"The first {len(nodes)} of {len(all_nodes):,} nodes are drawn. "
    name = f"Node {number}" if node.depth else "The root"
    notes: list[Note | Picture] = [
        Note("title", f"{name}{bound}"),
        Note("text", ". ".join(filter(None, [", ".join(decisions), fate]))),
        Picture("node-map", f"The relaxation at node {number}", figure, height=0.72),
        Note("small", f"{shown}The map shows the node's last relaxation, including SCIP's cuts."),
    ]
    titles = {k: f"Node {k}" for k in sorted(nodes)}
    facts = {"depth": max(each.depth for each in all_nodes), "node_bound": node.bound or 0.0}
    return Scene(
        Picture(
            "tree",
            "The branch-and-cut tree",
            tree_figure(nodes, node.number),
            lambda _, k: show(node=k),
        ),
        notes,
        [Choice("list", "Node", titles, number, lambda k: show(node=k), 150)],
        below=[Table("From the root to this node", node_table(path))],
        facts=facts,
    )


def _describe_outcome(node: TreeNode, best: float | None) -> str:
    """Say what happened to a node.

    SCIP also prunes by propagation and strong branching, and the recorded bound does not show that.
    """
    is_below = (
        node.bound is not None and best is not None and node.bound < best * (1 - OPTIMALITY_GAP)
    )
    if node.fate == "pruned" and is_below:
        return "This bound is too low to prune it, but SCIP's further tests pruned it."
    return OUTCOMES[node.fate]


def _no_tree(context: Context) -> Scene:
    search = context.runs.search
    controls = []
    if cause := scip.why_unavailable():
        hint = f"Only SCIP reports the nodes of its tree.<br>{cause}"
    elif context.choices.resolved_settings.tree_search is None:
        hint = "Only SCIP reports the nodes of its tree."
        change = Change(settings={"solver": "scip"}, solve=True)
        controls = [Button("Solve with SCIP", change, is_primary=True)]
    elif search is None:
        hint = "Press Solve to build the tree."
    elif search.active:
        hint = "No node yet."
    elif search.optimal:
        hint = "It was solved at the root, so there is no tree.<br>Switch off some cuts to get one."
    else:
        hint = "The run ended before the first node."
    return Scene(Picture("tree", "No tree", empty_chart(hint, "", "")), controls=controls)

"""What happened at this node? The branch-and-cut tree, and the relaxation of one node."""

from engine.runs.events import TreeNode, Witness
from engine.runs.result import OPTIMALITY_GAP
from explorer.figures.algebra import variable
from explorer.figures.cut_maps import witness_map
from explorer.figures.frame import empty_chart, with_map_hint
from explorer.figures.tables import node_table
from explorer.figures.tree import branch_variable, first_nodes, lineage, tree_figure
from explorer.figures.wording import amount
from explorer.scenes.obstacles import needs_arcs
from explorer.scenes.scene import Button, Change, Choice, Context, Note, Picture, Scene, Table, show

MOST_DECISIONS = 4
FATES = {
    "branched": "Its relaxation is no plan, so it is split in two.",
    "integer": "Its relaxation is a feasible plan.",
    "pruned": "It holds no plan cheaper than the best known.",
    "infeasible": "It holds no plan, or none cheaper than the best known.",
    "open": "It was still waiting when the run ended.",
}


def tree_scene(context: Context) -> Scene:
    search, instance = context.runs.search, context.choices.instance
    if not context.choices.takes_cuts:
        return needs_arcs(context, "tree", "Only a formulation on arcs has a tree to draw.")
    every = search.every(TreeNode) if search and not search.refuted else []
    if not (nodes := first_nodes(every)):
        return _no_tree(context)
    picked = context.view.node
    number = picked if picked is not None and picked in nodes else next(iter(nodes))
    node, line = nodes[number], lineage(nodes, number)
    branches = [each.branch for each in line if each.branch]
    decisions = [f"${variable(*branch_variable(b))} = {b.value}$" for b in branches]
    decisions = ["…"] * (len(decisions) > MOST_DECISIONS) + decisions[-MOST_DECISIONS:]
    fixed = [(f"fixed at {b.value}", b.arc) for b in branches[-1:] if b.arc]
    figure = witness_map(instance, node.flow or (), Witness(tuple(fixed)), None, scale=0.8)
    if node.flow is None:
        with_map_hint(figure, "No relaxation was solved, or kept, for this node.")
    fate = _fate(node, context.runs.main.objective)
    bound = "" if node.bound is None else f": no plan below {amount(node.bound)}"
    shown = f"The first {len(nodes)} of {len(every):,} nodes. " * (len(nodes) < len(every))
    notes: list[Note | Picture] = [
        Note("title", f"{f'Node {number}' if node.depth else 'The root'}{bound}"),
        Note("text", ". ".join(filter(None, [", ".join(decisions), fate]))),
        Picture("node-map", f"The relaxation at node {number}", figure, height=0.72),
        Note("small", f"{shown}The map is the last relaxation solved there, with SCIP's cuts too."),
    ]
    titles = {k: f"Node {k}" for k in sorted(nodes)}
    facts = {"depth": max(each.depth for each in every), "node_bound": node.bound or 0.0}
    return Scene(
        Picture(
            "tree",
            "The branch-and-cut tree",
            tree_figure(nodes, node.number),
            lambda _, k: show(node=k),
        ),
        notes,
        [Choice("list", "Node", titles, number, lambda k: show(node=k), 150)],
        below=[Table("From the root to this node", node_table(line))],
        facts=facts,
    )


def _fate(node: TreeNode, best: float | None) -> str:
    """SCIP also prunes by propagation and trial branchings, which the recorded bound lacks."""
    is_below = (
        node.bound is not None and best is not None and node.bound < best * (1 - OPTIMALITY_GAP)
    )
    if node.fate == "pruned" and is_below:
        return "That bound would not prune it, but SCIP's further tests of the node did."
    return FATES[node.fate]


def _no_tree(context: Context) -> Scene:
    search, controls = context.runs.search, []
    if context.choices.in_force.tree_search is None:
        hint = "Only SCIP reports the nodes of its tree."
        change = Change(settings={"solver": "scip"}, solve=True)
        controls = [Button("Solve with SCIP", change, is_primary=True)]
    elif search is None:
        hint = "Press Solve to grow the tree."
    elif search.active:
        hint = "No node yet."
    elif search.optimal:
        hint = "The root settled it, so there is no tree.<br>Switch off some cuts to get one."
    else:
        hint = "The run ended before the first node."
    return Scene(Picture("tree", "No tree", empty_chart(hint, "", "")), controls=controls)

"""Where does the time go? The tree, the ALNS, and the stages of a run."""

from engine.heuristics.operators import OPERATORS
from engine.methods.alns import ALNS
from engine.runs.events import Annealing, Stage, TreeNode, Witness
from explorer.figures.algebra import variable
from explorer.figures.annealing import annealing_curves, operator_weights
from explorer.figures.cut_maps import witness_map
from explorer.figures.frame import empty_chart, with_map_hint
from explorer.figures.gap_curve import gap_curve
from explorer.figures.markdown import plain
from explorer.figures.stages import stage_bars
from explorer.figures.tables import node_table
from explorer.figures.tree import branch_variable, first_nodes, lineage, tree_figure
from explorer.figures.wording import amount, counted
from explorer.scenes.obstacles import needs_arcs
from explorer.scenes.scene import Button, Change, Choice, Context, Note, Picture, Scene, Table, show
from explorer.scenes.solve import takes_cuts
from explorer.state.choices import with_method

MOST_DECISIONS = 4
ITERATIONS = 20_000
FATES = {
    "branched": "Its relaxation is no plan, so it is split in two.",
    "integer": "Its relaxation is a feasible plan.",
    "pruned": "It holds no plan cheaper than the best known.",
    "infeasible": "It holds no plan, or none cheaper than the best known.",
    "open": "It was still waiting when the run ended.",
}


def tree_scene(context: Context) -> Scene:
    search, instance = context.runs.search, context.choices.instance
    if not takes_cuts(context.choices):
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
    is_below = node.bound is not None and best is not None and node.bound < best * (1 - 1e-6)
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


def alns_scene(context: Context) -> Scene:
    search, is_alns = context.runs.search, context.choices.in_force.method == ALNS.name
    settings = with_method(context.choices.settings, ALNS.name).replace(iterations=ITERATIONS)
    alone = Change(settings=dict(settings), solve=True)
    controls = (
        [] if is_alns else [Button("Run the ALNS alone", alone, "As the method, for longer.")]
    )
    if not (pulses := search.every(Annealing) if search else []):
        hint = "Press Solve to run the ALNS." if search is None else "This run has no ALNS so far."
        return Scene(Picture("annealing", "No ALNS", empty_chart(hint, "", "")), controls=controls)
    last, part = pulses[-1], "" if is_alns else " of the warm start"
    words = f"{counted(len(pulses), 'sample')}{part}. A dearer plan is accepted with"
    beside: list[Note | Picture] = [
        Note("small", plain(words) + r" probability $e^{-\Delta / T}$.")
    ]
    groups = [OPERATORS[name].group for name, _ in last.weights if name in OPERATORS]
    adaptive = [group for group in dict.fromkeys(groups) if groups.count(group) > 1]
    for group in adaptive:
        figure, about = operator_weights(pulses, group), f"Weights of the {group} operators"
        beside.append(Picture(f"{group}-weights", about, figure, height=0.9 / len(adaptive)))
    for group in sorted(set(groups) - set(adaptive)):
        beside.append(
            Note("small", f"One {group} operator is on, so there is none to weigh it against.")
        )
    picture = Picture("annealing", "Cost and temperature", annealing_curves(pulses))
    return Scene(picture, beside, controls, facts={"iterations": last.iteration})


def time_scene(context: Context) -> Scene:
    runs = context.runs
    if not any(stage.name != "compile" for stage in runs.main.every(Stage)):
        return Scene(Picture("stages", "No stages", empty_chart("No stage has begun.", "", "")))
    curve = Picture("curve", "Gap curve", gap_curve(runs.search, runs.best_known))
    return Scene(Picture("stages", "The stages of the run", stage_bars(runs.main)), [curve])

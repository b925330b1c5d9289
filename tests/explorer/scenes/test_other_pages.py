import math
from dataclasses import replace

import pytest

from engine import TreeNode, check_plan, schedule_route
from explorer.figures.compared_curves import gap_steps
from explorer.figures.wording import amount
from explorer.jobs.messages import Order
from explorer.scenes.registry import scene_of
from explorer.state.lab import LocalLab
from tests.explorer.staged import LAB, Reader

TWO = "compare?sample=tiny&compare=method:two-index/method:arf"


def test_an_arc_is_picked_by_its_cell_or_by_two_stops_and_comes_with_its_arithmetic():
    reader = Reader("preprocessing?sample=tiny")
    reader.click([3, 7])
    assert "Arc 3 → 7 is removed" in reader.words
    assert "after it closes at 745" in reader.words
    reader.choose("Look", True)
    reader.click(1, 2)
    assert "Arc 1 → 2 is left" in reader.words
    assert "This route is feasible: depot → 1 → 2 → 3 → depot" in reader.words


def test_a_window_comes_with_the_sum_that_moved_it():
    words = Reader("preprocessing?sample=classroom&tab=windows&stop=9").words
    assert "Opens at 1,049.18, not 715.00" in words
    assert "At best, the depot opens at 0, and depot → 7 → 8 → 9 takes 247.63 + 361.67" in words


def test_a_node_of_the_tree_shows_its_own_relaxation_and_the_way_there():
    reader = Reader("search?sample=tiny&preprocess=none&solver=scip&solve=1")
    nodes = reader.context.runs.search.every(TreeNode)
    drawn = [n for trace in reader.scene.picture.figure.data for n in trace.customdata or ()]
    assert sorted(drawn) == sorted(node.number for node in nodes)
    node = next(n for n in nodes if n.depth == 2 and n.flow and n.branch.arc)
    reader.click(node.number)
    assert f"Node {node.number}: no plan below {amount(node.bound)}" in reader.words
    assert "x_{{{},{}}} = {}".format(*node.branch.arc, node.branch.value) in reader.words
    (picture,) = (item for item in reader.scene.beside if hasattr(item, "figure"))
    hovers = {text for trace in picture.figure.data for text in trace.hovertext or ()}
    assert {f"Arc {i} → {j}: <b>{v:.6g}</b>" for i, j, v in node.flow if v > 1e-6} <= hovers
    assert list(reader.scene.below[0].rows["Node"])[-2:] == [node.parent, node.number]


def test_an_edit_gives_the_new_cost_or_what_breaks_and_can_be_undone():
    reader = Reader("routes?sample=tiny&method=routes&solve=1")
    instance, best = reader.context.choices.instance, reader.context.runs.search.objective
    reader.click(3)
    reader.press("Earlier")
    assert "Infeasible. Route 1 visits delivery 3 before its pickup 2" in reader.words
    assert reader.traces("at fault")
    reader.press("Undo")
    reader.click(4)
    reader.choose("Move request", 2)
    cost = check_plan(instance, reader.context.view.plan).objective
    assert (
        f"Feasible. Your plan costs {amount(cost)}, {amount(cost - best)} more than" in reader.words
    )
    assert reader.scene.below[0].title == "Stops of route 3"
    reader.press("Undo")
    assert (reader.context.view.plan, reader.control("Undo").change) == (None, None)


def test_a_plan_that_misses_and_repeats_stops_is_drawn_with_all_that_is_wrong():
    table = Reader("routes?sample=tiny&plan=1,2,3,1/5").scene.below[0]
    assert {"Repeated stop", "Missing stop"} <= set(table.rows["Rule"])


def test_the_vehicles_are_where_their_schedules_put_them():
    reader = Reader("routes?sample=tiny&plan=1,2,3")
    instance, figure = reader.context.choices.instance, reader.scene.picture.figure
    _, first, second, *_ = schedule_route(instance, reader.context.view.plan.routes[0])
    times = [float(step["label"]) for step in figure.layout.sliders[0]["steps"]]
    at = {
        time: (f.data[0].x[0], f.data[0].y[0]) for time, f in zip(times, figure.frames, strict=True)
    }
    waiting = {at[time] for time in times if second.arrival + 1 < time < second.start}
    assert waiting == {(instance.locations[2].x, instance.locations[2].y)}
    driving = next(time for time in times if time > first.departure + 30)
    from_first = math.dist(at[driving], (instance.locations[1].x, instance.locations[1].y))
    assert from_first == pytest.approx(driving - first.departure, abs=0.51)


def test_a_comparison_has_each_configurations_own_numbers_and_only_the_arcs_that_differ():
    reader = Reader(TWO)
    alone = [
        Reader(f"solve?sample=tiny&method={m}").context.runs.root for m in ("two-index", "arf")
    ]
    table = reader.scene.above.rows
    assert list(table["Configuration"]) == ["A: Two-index", "B: Representatives"]
    assert list(table["LP bound"]) == [root.lp_bound for root in alone]
    a, b = ({(i, j): v for i, j, v in root.rounds[0].flow} for root in alone)
    listed = {(row.From, row.To) for row in reader.scene.below[0].rows.itertuples()}
    assert listed == {arc for arc in a | b if abs(a.get(arc, 0) - b.get(arc, 0)) > 0.005}
    assert reader.scene.picture.figure.layout.xaxis2.matches == "x"


def test_a_race_repeats_over_seeds_ends_at_no_gap_and_says_which_runs_shared_a_core():
    reader = Reader(f"{TWO}&race=1&seeds=2&tab=curves")
    assert list(reader.scene.above.rows["Outcome"]) == ["2 of 2 optimal"] * 2
    assert list(reader.scene.below[0].rows["Seed"]) == [0, 1, 0, 1]
    order = Order(reader.context.choices.instance, reader.context.view.compare[1])
    (report,) = LAB.reports([order])
    gaps = [gap for _, gap in gap_steps(report, "nodes")]
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[0] > 1 and gaps[-1] < 1e-4

    crowded = LocalLab({order: replace(report, shared_core=True)})
    outcomes = scene_of("compare", reader.context._replace(lab=crowded)).above.rows["Outcome"]
    assert list(outcomes) == ["2 of 2 optimal", "2 of 2 optimal; 1 shared a core"]

import math
import re
from dataclasses import replace

import pytest

from engine import TreeNode, check_plan, schedule_route
from explorer.figures.compared_curves import gap_steps
from explorer.figures.formatting import format_cost
from explorer.jobs.messages import SolveTask
from explorer.scenes.registry import scene_of
from explorer.state.result_source import LocalResultSource
from tests.explorer.scene_driver import RESULT_SOURCE, SceneDriver
from tests.systems import needs_scip

TWO = "compare?sample=tiny&compare=method:two-index/method:arf"


def test_an_arc_is_picked_by_its_cell_or_by_two_stops_and_comes_with_its_arithmetic():
    driver = SceneDriver("preprocessing?sample=tiny")
    driver.click([3, 7])
    assert "Arc 3 → 7 is removed" in driver.text
    assert "after it closes at 745" in driver.text
    driver.choose("Look", True)
    driver.click(1, 2)
    assert "Arc 1 → 2 is kept" in driver.text
    assert "This route is feasible: depot → 1 → 2 → 3 → depot" in driver.text


def test_a_window_comes_with_the_calculation_that_tightened_it():
    text = SceneDriver("preprocessing?sample=classroom&tab=windows&stop=9").text
    assert "Opens at 1,049.18, not 715.00" in text
    assert "depot → 7 → 8 → 9 come after that: 0 + 247.63 + 361.67 + 439.88 = 1049.18" in text


@needs_scip
def test_a_node_of_the_tree_shows_its_own_relaxation_and_the_path_from_the_root():
    driver = SceneDriver("search?sample=tiny&preprocess=none&solver=scip&solve=1")
    nodes = driver.context.runs.search.every(TreeNode)
    drawn = [n for trace in driver.scene.picture.figure.data for n in trace.customdata or ()]
    assert sorted(drawn) == sorted(node.number for node in nodes)
    node = next(n for n in nodes if n.depth == 2 and n.flow and n.branch.arc)
    driver.click(node.number)
    assert f"Node {node.number}: lower bound {format_cost(node.bound)}" in driver.text
    assert "x_{{{},{}}} = {}".format(*node.branch.arc, node.branch.value) in driver.text
    (picture,) = (item for item in driver.scene.beside if hasattr(item, "figure"))
    hovers = {text for trace in picture.figure.data for text in trace.hovertext or ()}
    assert {f"Arc {i} → {j}: <b>{v:.6g}</b>" for i, j, v in node.flow if v > 1e-6} <= hovers
    assert list(driver.scene.below[0].rows["Node"])[-2:] == [node.parent, node.number]


def test_an_edit_gives_the_new_cost_or_the_violation_and_can_be_undone():
    driver = SceneDriver("routes?sample=tiny&method=routes&solve=1")
    instance, best = driver.context.choices.instance, driver.context.runs.search.objective
    driver.click(3)
    driver.press("Earlier")
    assert "Infeasible. Route 1 visits delivery 3 before its pickup 2" in driver.text
    assert driver.traces("at fault")
    driver.press("Undo")
    driver.click(4)
    driver.choose("Move request", 2)
    cost = check_plan(instance, driver.context.view.plan).objective
    assert (
        f"Feasible. Your plan costs {format_cost(cost)}, {format_cost(cost - best)} more than"
        in driver.text
    )
    assert driver.scene.below[0].title == "Stops of route 3"
    driver.press("Undo")
    assert (driver.context.view.plan, driver.control("Undo").change) == (None, None)


def test_a_plan_that_misses_and_repeats_stops_is_drawn_with_all_that_is_wrong():
    table = SceneDriver("routes?sample=tiny&plan=1,2,3,1/5").scene.below[0]
    assert {"Repeated stop", "Missing stop"} <= set(table.rows["Rule"])


def test_the_vehicles_are_where_their_schedules_put_them():
    driver = SceneDriver("routes?sample=tiny&plan=1,2,3")
    instance, figure = driver.context.choices.instance, driver.scene.picture.figure
    _, first, second, *_ = schedule_route(instance, driver.context.view.plan.routes[0])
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
    driver = SceneDriver(TWO)
    alone = [
        SceneDriver(f"solve?sample=tiny&method={m}").context.runs.root for m in ("two-index", "arf")
    ]
    table = driver.scene.above.rows
    assert list(table["Configuration"]) == ["A: Two-index", "B: Representatives"]
    assert list(table["LP bound"]) == [root.lp_bound for root in alone]
    a, b = ({(i, j): v for i, j, v in root.rounds[0].flow} for root in alone)
    listed = {(row.From, row.To) for row in driver.scene.below[0].rows.itertuples()}
    differing = {arc for arc in a | b if abs(a.get(arc, 0) - b.get(arc, 0)) > 0.005}
    assert listed == {(str(i), str(j or "E")) for i, j in differing}
    assert driver.scene.picture.figure.layout.xaxis2.matches == "x"


@pytest.mark.slow
def test_a_race_repeats_over_seeds_ends_at_no_gap_and_says_which_runs_shared_a_core():
    driver = SceneDriver(f"{TWO}&race=1&seeds=2&tab=curves")
    assert list(driver.scene.above.rows["Outcome"]) == ["2 of 2 optimal"] * 2
    assert list(driver.scene.below[0].rows["Seed"]) == [0, 1, 0, 1]
    task = SolveTask(driver.context.choices.instance, driver.context.view.compare[1])
    (report,) = RESULT_SOURCE.reports([task])
    gaps = [gap for _, gap in gap_steps(report, "nodes")]
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[0] > 1 and gaps[-1] < 1e-4

    crowded = LocalResultSource({task: replace(report, shared_core=True)})
    outcomes = scene_of("compare", driver.context._replace(result_source=crowded)).above.rows[
        "Outcome"
    ]
    assert list(outcomes) == ["2 of 2 optimal", "2 of 2 optimal; 1 shared a core"]


@pytest.mark.parametrize(
    ("query", "words"),
    [
        (
            "tiny&tab=pairs",
            "at 1193.02, but its time window closes at 1153. That is 40.02 too late.",
        ),
        ("classroom&arc=1,7", "at 1976.68, but it closes at 1900. That is 76.68 too late."),
    ],
)
def test_a_delay_does_not_stand_directly_after_a_time(query, words):
    assert words in SceneDriver(f"preprocessing?sample={query}").text


def test_an_m_that_is_enough_for_every_arc_is_not_written_as_a_maximum():
    driver = SceneDriver("preprocessing?sample=tiny&tab=big-m&big-m=4")
    assert driver.scene.facts["M"] == 950
    assert "M_{ij} = max{M," in driver.text
    driver.choose("M", driver.context.view.big_m + 1)
    assert driver.scene.facts["M"] == driver.context.choices.instance.locations[0].latest
    assert "M_{ij} = M text{ for every arc}" in driver.text


def test_a_shadow_that_equals_the_hull_is_drawn_on_top_of_it():
    link = "compare?sample=tiny&tab=shadows&compare=method:two-index/method:routes"
    names = [trace.name for trace in SceneDriver(link).scene.picture.figure.data]
    assert names[:4] == ["hull", "A", "B", "plans"]


def test_the_terms_of_a_clicked_path_are_in_its_order():
    driver = SceneDriver("cuts?sample=tiny&tab=own&family=infeasible-path&clicks=6,4,8")
    assert re.findall(r"x_\{(\d,\d)\}", driver.text) == ["6,4", "4,8"]


def test_the_label_of_an_lp_point_near_the_cut_keeps_off_its_line():
    link = "cuts?sample=tiny&tab=own&family=typed&geometry=1&inequality=x(delta%2B(0))>="
    sides = [SceneDriver(link + limit).traces("LP point")[0].textposition for limit in "12"]
    assert sides == ["bottom center", "bottom left"]


def test_without_scip_the_tree_says_why_and_does_not_offer_it(monkeypatch):
    monkeypatch.setattr("engine.solvers.scip.why_unavailable", lambda: "It is not installed.")
    scene = SceneDriver("search?sample=tiny&tab=tree").scene
    assert not scene.controls
    assert "It is not installed." in str(scene.picture.figure)

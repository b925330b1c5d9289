"""Branch-and-cut: the tree that is reported, the cuts at its nodes, and failures in callbacks."""

from collections import Counter
from dataclasses import replace

import pytest

from engine import Notice, Settings, TreeNode, load_run, save_run, solve
from engine.cuts.registry import FAMILIES
from engine.errors import SolverError
from engine.generate.derive import generate_instance
from engine.runs.events import LazyRows, Stage
from tests.systems import needs_scip

pytestmark = needs_scip
INSTANCE = generate_instance(15, windows="large", longest=3, seed=99).instance
WEAK = Settings(method="two-index", solver="scip", cuts="none", time_limit=600)


def nodes_of(result):
    return {event.number: event for event in result.events if isinstance(event, TreeNode)}


@pytest.mark.parametrize("warm_start", [False, True])
@pytest.mark.parametrize("tree_search", ["solver", "best-bound"])
@pytest.mark.slow
def test_every_node_is_reported_once_with_its_place_in_the_tree(tree_search, warm_start):
    result = solve(INSTANCE, WEAK.replace(tree_search=tree_search, warm_start=warm_start))
    assert result.objective == pytest.approx(solve(INSTANCE).objective)
    nodes = nodes_of(result)
    assert len(nodes) == sum(isinstance(event, TreeNode) for event in result.events)
    assert len(nodes) >= result.nodes > 1
    root = nodes.pop(1)
    assert (root.parent, root.depth, root.branch, root.fate) == (None, 0, None, "branched")
    assert result.root_bound - 1e-6 <= root.bound <= result.objective
    for node in nodes.values():
        parent = nodes.get(node.parent, root)
        assert (parent.number, parent.fate) == (node.parent, "branched")
        assert node.depth == parent.depth + 1 and node.fate != "open"
        assert node.bound >= parent.bound - 1e-4
        if node.flow is not None:
            flow = {(i, j): value for i, j, value in node.flow}
            assert flow.get(node.branch.arc, 0) == pytest.approx(node.branch.value, abs=1e-5)
    assert set(Counter(node.parent for node in nodes.values()).values()) == {2}


@pytest.mark.slow
def test_the_papers_search_takes_the_least_bound_and_the_most_fractional_arc():
    nodes = nodes_of(solve(INSTANCE, WEAK.replace(tree_search="best-bound")))
    branched = [node for node in nodes.values() if node.fate == "branched" and node.parent]
    inherited = [nodes[node.parent].bound for node in branched]
    assert len(inherited) > 3
    assert inherited == pytest.approx(sorted(inherited), abs=1e-3)
    for node in branched[:50]:
        away = {(i, j): abs(value - 0.5) for i, j, value in nodes[node.parent].flow}
        assert away[node.branch.arc] == pytest.approx(min(away.values()), abs=1e-4)


@pytest.mark.slow
def test_only_the_first_nodes_carry_their_relaxation(monkeypatch):
    monkeypatch.setattr("engine.methods.branch_and_cut.NODES_WITH_FLOW", 3)
    assert sum(node.flow is not None for node in nodes_of(solve(INSTANCE, WEAK)).values()) == 3


def test_a_family_is_separated_below_the_root_and_its_work_is_counted():
    result = solve(INSTANCE, WEAK.replace(cuts="infeasible-path"))
    (work,) = (each for each in result.families if each.family == "infeasible-path")
    assert min(work.calls, work.root_cuts, work.search_cuts, work.seconds) > 0


def test_lazy_constraints_are_added_within_one_search():
    result = solve(INSTANCE, WEAK.replace(route_labels=False, warm_start=False))
    assert result.status == "optimal"
    assert any(isinstance(event, LazyRows) for event in result.events)
    assert [node.parent for node in nodes_of(result).values()].count(None) == 1


def test_stop_leaves_open_nodes_and_a_bound_below_them_all():
    events = []
    result = solve(
        INSTANCE,
        WEAK.replace(preprocess="none"),
        events.append,
        lambda: sum(isinstance(event, TreeNode) for event in events) > 5,
    )
    open_bounds = [node.bound for node in nodes_of(result).values() if node.fate == "open"]
    assert result.ending == "stopped" and open_bounds
    assert result.lower_bound < result.objective


def test_an_error_in_a_separator_ends_the_search_and_proves_nothing(monkeypatch):
    events = []

    def separate(point):
        if any(isinstance(event, Stage) and event.name == "search" for event in events):
            raise SolverError("Out of luck.")
        return iter(())

    monkeypatch.setitem(FAMILIES, "subtour", replace(FAMILIES["subtour"], separate=separate))
    result = solve(INSTANCE, WEAK.replace(cuts="subtour"), events.append)
    assert (result.status, result.ending) == ("feasible", "failed")
    assert "Out of luck" in result.message and result.lower_bound < result.objective


@pytest.mark.slow
def test_the_tree_and_the_work_of_the_families_survive_saving(tmp_path):
    result = solve(INSTANCE, WEAK.replace(cuts="subtour"))
    save_run(tmp_path / "run.json", INSTANCE, WEAK, result)
    assert nodes_of(result) and load_run(tmp_path / "run.json").result == result


def test_the_tree_search_is_left_out_with_a_notice_on_another_solver():
    result = solve(INSTANCE, Settings(method="arf", tree_search="best-bound", root_only=True))
    assert result.settings.tree_search is None
    assert any("on SCIP" in e.message for e in result.events if isinstance(e, Notice))

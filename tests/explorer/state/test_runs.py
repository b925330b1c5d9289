"""Which run a page takes its numbers from."""

from engine.problem.plan import Plan
from engine.runs.events import Bound, CutRound, Incumbent, Stage
from explorer.figures.gap_curve import gap_curve
from explorer.jobs.report import RunReport
from explorer.state.runs import Runs
from tests.explorer.made_up import result_of

PLAN = Plan.from_stops([[1, 2]])


def rounds(*bounds):
    return tuple(
        CutRound(seconds=0, number=number, bound=bound, flow=(), cuts=())
        for number, bound in enumerate(bounds)
    )


def found(cost):
    return Incumbent(seconds=1, objective=cost, plan=PLAN, source="", nodes=0)


RELAXATION = RunReport.of(result_of(rounds(10, 14, 15), lp_bound=10, root_bound=15))


def test_the_rounds_of_a_search_replace_the_relaxation_once_they_are_over():
    cutting = RunReport("running", rounds(10, 14))
    branching = RunReport("running", (*cutting.events, Stage(seconds=1, name="search", title="")))
    assert Runs(RELAXATION, None).root.root_bound == 15
    assert Runs(RELAXATION, cutting).root.root_bound == 15
    assert Runs(RELAXATION, branching).root.root_bound == 14


def test_no_bound_is_shown_once_a_checked_plan_costs_less():
    search = RunReport("running", (*rounds(10, 15), Bound(seconds=0, value=15, nodes=0), found(12)))
    runs = Runs(RELAXATION, search)
    assert (runs.root.rounds, runs.root.lp_bound, runs.root.root_bound) == ([], None, None)
    assert (search.lower_bound, search.gap, search.objective) == (None, None, 12)
    assert [trace.name for trace in gap_curve(search).data if trace.y] == ["best plan"]


def test_a_plan_refutes_the_relaxation_of_another_run_too():
    assert Runs(RELAXATION, RunReport("running", (found(12),))).root.root_bound is None
    assert Runs(RELAXATION, RunReport("running", (found(15),))).root.root_bound == 15
    none_exists = RunReport.of(result_of(status="infeasible"))
    assert Runs(none_exists, None).infeasible
    assert not Runs(none_exists, RunReport("running", (found(12),))).infeasible


def test_only_a_finished_run_shows_that_a_method_has_no_relaxation():
    assert Runs(RunReport.of(result_of()), None).without_relaxation
    for report in (RELAXATION, RunReport("running"), RunReport.of(result_of(ending="time-limit"))):
        assert not Runs(report, None).without_relaxation

from engine.problem.plan import Plan
from engine.runs.events import Bound, Candidate, CutRound, Incumbent
from explorer.figures.gap_curve import gap_curve
from explorer.figures.round_curve import round_curve
from explorer.jobs.report import BestKnown, RunReport
from tests.explorer.made_up import result_of

EVENTS = (
    Bound(seconds=1, value=50, nodes=0),
    Incumbent(seconds=2, objective=100, plan=Plan(()), source="insertion", nodes=0),
    Candidate(seconds=3, objective=60, nodes=10),
    Bound(seconds=4, value=70, nodes=20),
)
RUNNING = RunReport("running", EVENTS, seconds=6)


def by_name(figure):
    return {trace.name: trace for trace in figure.data}


def test_the_curves_are_steps_that_hold_until_now():
    traces = by_name(gap_curve(RUNNING))
    assert (traces["lower bound"].x, traces["lower bound"].y) == ((1, 4, 6), (50, 70, 70))
    assert traces["lower bound"].line.shape == traces["best plan"].line.shape == "hv"


def test_a_candidate_is_a_hollow_marker_and_never_the_best_plan():
    traces = by_name(gap_curve(RUNNING))
    assert traces["best plan"].y == (100, 100)
    hollow = traces["unchecked"]
    assert (hollow.y, hollow.mode) == ((60,), "markers")
    assert hollow.marker.symbol.endswith("-open")
    assert (RUNNING.objective, RUNNING.gap, RUNNING.nodes) == (100, 0.3, 20)


def test_the_gap_is_shaded_only_while_there_is_both_a_plan_and_a_bound():
    area = by_name(gap_curve(RUNNING))["gap"]
    outline = list(zip(area.x, area.y, strict=True))
    assert outline == [(2, 100), (6, 100), (6, 70), (4, 70), (4, 50), (2, 50)]
    assert "gap" not in by_name(gap_curve(RunReport("running", EVENTS[:1], seconds=2)))


def test_an_empty_curve_says_why():
    infeasible = RunReport.of(result_of(EVENTS[:1], status="infeasible"))
    for report, why in [(None, "Solve"), (RunReport("queued"), "yet"), (infeasible, "no feasible")]:
        figure = gap_curve(report)
        assert not figure.data
        assert why in figure.layout.annotations[0].text


def test_bounds_that_meet_are_not_called_optimal_until_the_engine_says_so():
    met = (*EVENTS, Bound(seconds=5, value=100, nodes=30))
    assert not RunReport("running", met).optimal
    assert not RunReport.of(result_of(met, status="feasible")).optimal
    assert RunReport.of(result_of(met, status="optimal")).optimal


def test_the_rounds_rise_towards_the_best_plan():
    rounds = [
        CutRound(seconds=0, number=number, bound=bound, flow=(), cuts=())
        for number, bound in enumerate([10, 14, 15])
    ]
    bound, ceiling = round_curve(rounds, BestKnown(20, proven=False)).data
    assert (bound.x, bound.y, bound.text) == ((0, 1, 2), (10, 14, 15), ("10.00", "", "15.00"))
    assert (ceiling.name, ceiling.y) == ("best known 20.00", (20, 20))
    assert round_curve(rounds, BestKnown(20, proven=True)).data[1].name == "optimum 20.00"

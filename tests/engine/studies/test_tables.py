import pytest

from engine.studies.curves import EFFORTS, performance_profile, solved_over_time
from engine.studies.design import ConfigInfo
from engine.studies.latex import latex_curves, latex_table
from engine.studies.measures import MEASURES
from engine.studies.results import StudyResults
from engine.studies.tables import StudyTables
from tests.engine.studies.made_up import RACE, results_of, run

SEEDS = results_of(
    {
        ("a", "X", 0): run(100, variables=3, binaries=2, rows=5, lp_bound=50),
        ("a", "X", 1): run(110, variables=3, binaries=2, rows=5, lp_bound=50),
        ("b", "X", 0): run(220, variables=7, binaries=4, rows=9, lp_bound=200),
        ("b", "X", 1): run(200, variables=7, binaries=4, rows=9, lp_bound=200),
    }
)
BY_HAND = {
    "solved": (RACE, [1, 2]),
    "plans": (RACE, [2, 2]),
    "best-found": (RACE, [1, 2]),
    "failed": (RACE, [0, 1]),
    "seconds": (RACE, [21 / 3, None]),
    "seconds-by-all": (RACE, [1, 4]),
    "nodes": (RACE, [10 / 3, None]),
    "root-gap": (RACE, [(10 + 50 + 50) / 3, (20 + 0 + 100) / 3]),
    "root-share": (RACE, [(90 + 50 + 50) / 3, (80 + 100 + 0) / 3]),
    "gap": (RACE, [(0 + 25 + 25) / 3, 100 / 3]),
    "open-gap": (RACE, [25, 100]),
    "own-gap": (RACE, [(0 + 40 + 100) / 3, 100 / 3]),
    "plan-gap": (RACE, [(0 + 20 + 100) / 3, 100 / 3]),
    "lp-gap": (SEEDS, [25]),
    "cost": (SEEDS, [157.5]),
    "best-cost": (SEEDS, [150]),
    "deviation": (SEEDS, [5]),
    "lp-bound": (SEEDS, [125]),
    "variables": (SEEDS, [5]),
    "binaries": (SEEDS, [3]),
    "rows": (SEEDS, [7]),
}


def values(results, measure):
    return [row[2] for row in StudyTables(results).summary([MEASURES[measure]]).rows]


@pytest.mark.parametrize("measure", MEASURES)
def test_a_measure_is_what_hand_arithmetic_gives(measure):
    results, expected = BY_HAND[measure]
    assert values(results, measure) == pytest.approx(expected)


def test_no_mean_skips_a_run_that_lacks_its_value():
    assert values(RACE, "cost") == [None, None]


def test_a_heuristic_has_no_gap_rather_than_one_of_100():
    results = results_of({("a", "X", 0): run(5), ("a", "Y", 0): run(5, 4)})
    results.records["a", "X", 0].outcome.in_force["method"] = "alns"
    assert values(results, "gap") == [None, 20]


def test_the_summary_has_the_papers_figure_beside_ours_and_no_reference():
    table = StudyTables(RACE).summary()
    assert list(table.flat)[2:] == ["Solved", "Final gap, %: Here", "Final gap, %: Paper", "Failed"]
    assert table.texts[0] == ["X", "3", "1", "16.67", "12.5", "0"]
    assert table.texts[1:] == [["Y", "3", "2", "33.33", "\N{EN DASH}", "1"]]
    assert "Here: 3 instances, and at most 10 s for a run. The paper's" in latex_table(table)


def test_solved_by_all_is_within_a_group_and_running_out_of_memory_saves_no_time():
    outcomes = {
        ("a", "X", 0): run(5, 5, 1),
        ("a", "Y", 0): run(5, 4, 2, ending="memory-limit"),
        ("b", "X", 0): run(5, 5, 3),
        ("b", "Y", 0): run(5, 5, 4),
    }
    in_one_group = results_of(outcomes, ("open-gap",))
    in_two_groups = results_of(
        outcomes, ("open-gap",), (ConfigInfo("X"), ConfigInfo("Y", group="raw"))
    )
    assert values(in_one_group, "seconds") == [2, 7]
    assert (values(in_one_group, "seconds-by-all"), values(in_two_groups, "seconds-by-all")) == (
        [3, 4],
        [2, 4],
    )
    assert (
        "Solved by all: 2; by none: 0. Solved by all (raw): 1; by none: 1."
        in StudyTables(in_two_groups).summary().note
    )


def test_instances_are_grouped_by_type_name_or_size():
    tables, solved = StudyTables(RACE), [MEASURES["solved"]]
    assert tables.by_group(solved).rows == [["a", 2, 1, 2], ["b", 1, 0, 0], ["All", 3, 1, 2]]
    assert [row[0] for row in tables.by_group(solved, "requests").rows] == ["2", "3", "All"]
    assert [row[0] for row in tables.by_group(solved, "instance", 1).rows] == [
        "a1",
        "2 more",
        "All",
    ]


def test_an_unfinished_study_compares_only_what_all_have_done():
    records = {key: record for key, record in RACE.records.items() if key != ("a2", "X", 0)}
    assert [row[:3] for row in StudyTables(StudyResults(RACE.design, records)).summary().rows] == [
        ("X", 2, 1),
        ("Y", 2, 1),
    ]


def test_a_study_without_runs_has_empty_tables_and_curves():
    tables = StudyTables(StudyResults(RACE.design))
    assert [row[1:3] for row in tables.summary(list(MEASURES.values())).rows] == [(0, None)] * 2
    assert tables.by_group().rows == []
    for metric in EFFORTS.values():
        assert performance_profile(tables, metric).is_empty
        assert solved_over_time(tables, metric).is_empty


def test_a_claim_that_another_runs_plan_refutes_is_reported():
    assert StudyTables(RACE).contradictions == []
    wrong = {
        ("a", "X", 0): run(12, 12),
        ("a", "Y", 0): run(11),
        ("a", "Z", 0): run(status="infeasible"),
    }
    first, second = StudyTables(results_of(wrong)).contradictions
    assert "X on a claims a bound of 12.0000" in first and "costs 11.0000" in first
    assert "Z on a claims that there is no plan" in second


def test_solved_over_time_counts_proofs_and_runs_to_the_last_second():
    steps = solved_over_time(StudyTables(RACE), EFFORTS["proof"]).steps
    assert steps["X"][1:] == [(1, 1), (10, 1)]
    assert steps["Y"][1:] == [(2, 1), (4, 2), (10, 2)]
    assert steps["X"][0][1] == steps["Y"][0][1] == 0


@pytest.mark.parametrize(
    ("metric", "x", "y"),
    [
        ("proof", [(1, 1)], [(1, 1), (4, 2)]),
        ("best-plan", [(1, 0), (2, 1)], [(1, 2)]),
        ("nodes", [(1, 0), (10, 1)], [(1, 2)]),
        ("cost", [(1, 1), (1.25, 2)], [(1, 2)]),
        ("bound", [(1, 2), (2, 3)], [(1, 1), (1.125, 2)]),
    ],
)
def test_a_profile_steps_up_at_each_ratio_to_the_best(metric, x, y):
    steps = performance_profile(StudyTables(RACE), EFFORTS[metric]).steps
    for name, expected in (("X", x), ("Y", y)):
        *found, end = [(round(ratio, 9), round(share * 3 / 100, 9)) for ratio, share in steps[name]]
        assert found == expected
        assert end[1] == expected[-1][1]


def test_latex_escapes_names_and_has_as_many_cells_as_columns():
    tables = StudyTables(
        results_of({("n_4", "[50% & $x$]", 0): run(5, 5), ("n_4", "\\y", 0): run(5)})
    )
    text = latex_table(tables.by_group(group_by="instance"))
    assert r"{[}50\% \& \$x\${]}" in text and r"\textbackslash{}y" in text
    assert r"\begin{tabular}{lrrrrr}" in text
    assert r"n\_4 & 1 & 1 & 0 & 0.00 & 100.00 \\" in text
    assert r"\cmidrule(lr){3-4} \cmidrule(lr){5-6}" in text
    plot = latex_curves(solved_over_time(StudyTables(RACE), EFFORTS["proof"]))
    assert "(2,1) (4,2) (10,2)};\n\\addlegendentry{Y}" in plot

"""The ready-made studies ask for nothing that would be refused or left out."""

import pytest

from engine.pipeline.configure import configure
from engine.pipeline.solve import solve
from engine.studies.cases import find_cases
from engine.studies.jobs import expand_jobs
from engine.studies.outcome import outcome_of
from engine.studies.results import StudyResults
from engine.studies.study_file import read_study
from engine.studies.tables import StudyTables
from sample_data import SAMPLES
from sample_data.studies import STUDIES

NAMED = {name: sample.path for name, sample in SAMPLES.items()}
INSTANCES_IN_THE_PAPER = {
    **{f"aziez-table-{table}": 120 for table in range(2, 7)},
    "aziez-table-11": 56,
    **{f"naccache-table-{table}": 24 for table in range(5, 9)},
    "naccache-table-9": 120,
    **{f"ropke-table-{table}": 21 for table in (7, 8)},
    **{f"furtado-table-{table}": 60 for table in (1, 3, 4)},
}


def quick(name):
    study = read_study(STUDIES[name], quick=True)
    return expand_jobs(study, find_cases(study, [], NAMED))


def test_there_is_one_for_each_table():
    assert list(STUDIES) == list(INSTANCES_IN_THE_PAPER)


@pytest.mark.parametrize("name", STUDIES)
def test_the_configurations_of_a_quick_form_differ_and_are_taken_as_they_are(name):
    design, jobs = quick(name)
    compared = {config.name for config in design.compared}
    in_force = [configure(*job.order) for job in jobs if job.key.config in compared]
    assert [n for _, notices in in_force for n in notices if "nothing to do" not in n] == []
    assert len({settings for settings, _ in in_force[: len(compared)]}) == len(compared)
    assert all(set(config.published) <= set(design.measures) for config in design.configs)


@pytest.mark.parametrize("name", STUDIES)
def test_a_full_form_has_as_many_instances_as_its_paper(name, benchmarks):
    cases = find_cases(read_study(STUDIES[name]), [benchmarks])
    assert len(cases) == INSTANCES_IN_THE_PAPER[name]


@pytest.mark.parametrize(
    "tables",
    [
        [f"aziez-table-{table}" for table in range(2, 7)],
        [f"naccache-table-{table}" for table in range(5, 9)],
        ["furtado-table-3", "furtado-table-4"],
    ],
)
def test_tables_that_may_share_a_folder_mean_the_same_by_a_name(tables):
    configs = [config for name in tables for config in read_study(STUDIES[name]).configs]
    meanings = {(config.info.name, config.settings) for config in configs}
    assert len(meanings) == len(dict(meanings)) < len(configs)


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_no_run_on_the_first_sample_of_a_quick_form_fails_or_refutes_another(name):
    design, jobs = quick(name)
    jobs = jobs[: len(design.configs)]
    records = {job.key: job.record(outcome_of(solve(*job.order)), 1) for job in jobs}
    tables = StudyTables(StudyResults(design, records))
    assert "failed" not in set(tables.stored["ending"])
    assert tables.contradictions == []
    assert [row[1] for row in tables.summary().rows] == [1] * len(design.compared)

import pytest

from engine import InputError
from engine.studies.cases import find_cases, only, type_of
from engine.studies.jobs import expand_jobs
from engine.studies.study_file import parse_study
from sample_data import SAMPLES

NAMED = {name: sample.path for name, sample in SAMPLES.items()}
TINY = 'instances = ["tiny"]\n'
LAYERED = """
instances = ["tiny", { files = "classroom", first = [2, 3], vehicle_cost = 7, type = "cut" }]
seeds = [4, 5]
time-limit = 30
vehicle_cost = 1
solver = "scip"

[quick]
instances = ["tiny"]
time_limit = 2

[[config]]
name = "ARF, no cuts"
method = "arf"
cuts = "none"

[[config]]
cuts = ["subtour", "pairing"]
time_limit = 9
capacity = 500

[[config]]
name = "Best"
reference = true
"""


def study_of(text, **how):
    return parse_study(text.encode(), "mine.toml", **how)


def jobs_of(text, folders=(), **how):
    study = study_of(text, **how)
    return expand_jobs(study, find_cases(study, folders, NAMED))


def test_a_study_is_instances_times_configurations_times_seeds_and_one_reference_each():
    design, jobs = jobs_of(LAYERED)
    assert [(row.name, row.type, row.requests) for row in design.instances] == [
        ("tiny", "tiny", 3),
        ("classroom/2", "cut", 2),
        ("classroom/3", "cut", 3),
    ]
    assert len({job.key for job in jobs}) == design.size == 3 * (2 * 2 + 1)
    assert all(job.settings.seed == job.key.seed for job in jobs)


def test_an_inner_key_overrides_an_outer_one_and_a_reference_inherits_only_the_time():
    _, jobs = jobs_of(LAYERED)
    best, arf, other = (job for job in jobs[3:6])
    assert [job.settings.time_limit for job in (best, arf, other)] == [30, 30, 9]
    assert (best.settings.solver, arf.settings.solver, arf.settings.cuts) == (None, "scip", ())
    assert jobs[0].problem.instance.fleet[0].fixed_cost == 1
    fleets = [job.problem.instance.fleet[0] for job in (arf, other)]
    assert [(v.fixed_cost, v.capacity) for v in fleets] == [(7, None), (7, 500)]
    assert best.problem.fingerprint == arf.problem.fingerprint != other.problem.fingerprint


def test_a_solver_is_not_told_the_name_of_its_instance():
    assert {job.order[0].name for job in jobs_of(LAYERED)[1]} == {""}


def test_the_quick_form_replaces_the_keys_at_the_top():
    design, jobs = jobs_of(LAYERED, quick=True)
    assert (len(design.instances), jobs[1].settings.time_limit) == (1, 2)
    with pytest.raises(InputError, match="no quick form"):
        study_of(TINY, quick=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "instances: This key is missing"),
        ("instances = [", "not valid TOML"),
        ("instances = []", "instances: List should have at least 1"),
        ("instances = [3]", "entry 1: It must be a path"),
        ("instances = [{ first = 3 }]", "entry 1: files: This key is missing"),
        ('instances = [{ files = "a", method = "arf" }]', "no key 'method'"),
        (TINY + "version = 2", "newer"),
        (TINY + 'format = "mpdptw-lesson"', "not a study"),
        (TINY + "timelimit = 3", "Did you mean time_limit"),
        (TINY + "seed = 3", "seeds = [0, 1]"),
        (TINY + "seeds = 3", "seeds: Input should be a valid list"),
        (TINY + "seeds = [1, 1]", "seed 1 is given twice"),
        (TINY + "time_limit = 0", "time limit cannot be 0"),
        (TINY + "time_limit = true", "time limit cannot be true"),
        (TINY + "time_limit = 1\ntime-limit = 2", "given twice"),
        (TINY + 'capacity = "big"', "capacity is 'big'"),
        (TINY + "vehicles = 0", "vehicles: Input should be greater"),
        (TINY + 'measures = ["speed"]', "no measure called 'speed'"),
        (TINY + '[[config]]\nmethod = "simplex"', "config 1: There is no method called 'simplex'"),
        (TINY + '[[config]]\n[[config]]\ncuts = "x"', "config 2: There is no cut family"),
        (TINY + "[[config]]\nseeds = [1]", "'seeds' belongs above"),
        (TINY + '[[config]]\nname = "a"\n[[config]]\nname = "a"', "name 'a' is given twice"),
        (TINY + "[[config]]\nreference = true", "nothing to compare"),
        (TINY + '[config]\nname = "a"', "config: Input should be a valid list"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, cause):
    with pytest.raises(InputError, match=r"^mine\.toml") as caught:
        study_of(text)
    assert cause in str(caught.value)


def test_patterns_find_files_in_natural_order_and_equal_names_are_made_distinct(tmp_path):
    folder = tmp_path / "odd [name]"
    for name in ("one/x_10.txt", "one/x_2.txt", "one/x_2.sol", "two/x_2.txt"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(SAMPLES["tiny"].path.read_bytes())
    text = 'instances = ["one", "t*/*.txt", "one/x_10.txt"]'
    cases = find_cases(study_of(text), [tmp_path, folder])
    assert [case.name for case in cases] == ["one/x_2", "x_10", "two/x_2"]
    assert [case.name for case in only(cases, ["x_1?"])] == ["x_10"]
    with pytest.raises(InputError, match="has a name like 'y'"):
        only(cases, ["x*", "y"])
    with pytest.raises(InputError, match=r"No instance matches 'z\*' in"):
        find_cases(study_of('instances = ["z*"]'), [folder])


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("n_4_25_1", "n_4_25"),
        ("lrc205", "lrc2"),
        ("lc1_4_1", "lc1_4"),
        ("a2-16", "a"),
        ("AA30.3", "AA"),
        ("dial-a-ride-24", "dial-a-ride"),
        ("2024", "2024"),
    ],
)
def test_the_type_of_an_instance_is_as_in_the_papers(name, kind):
    assert type_of(name) == kind

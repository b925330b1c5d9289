from collections import Counter

import pytest

from engine.errors import InputError
from engine.formats.instances import read_instance
from engine.generate.base import generate_base
from engine.generate.derive import WIDENING, derive_instance, generate_instance
from engine.generate.layouts import LAYOUTS
from engine.problem.check import check_plan
from tests.line import on_a_line

BASE = generate_base(200, seed=3).instance


def lengths(instance):
    return [len(request.stops) for request in instance.requests]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("windows", WIDENING)
@pytest.mark.parametrize("longest", [2, 4, 8])
@pytest.mark.mostly_slow(one_in=9)
def test_an_instance_is_feasible_and_ends_with_the_request_that_reaches_its_size(
    layout, windows, longest
):
    for seed in range(3):
        made = generate_instance(35, layout=layout, windows=windows, longest=longest, seed=seed)
        assert check_plan(made.instance, made.plan).violations == ()
        sizes = lengths(made.instance)
        assert all(2 <= size <= longest for size in sizes)
        assert sum(sizes[:-1]) < 35 <= sum(sizes)


def test_every_length_in_the_range_occurs():
    assert set(lengths(derive_instance(BASE, 100, shortest=3, longest=6).instance)) == {3, 4, 5, 6}


def test_very_long_requests_are_servable_and_raise_the_capacity_to_fit():
    made = generate_instance(40, layout="clustered", windows="without", shortest=20, longest=20)
    assert lengths(made.instance) == [20, 20]
    assert made.instance.fleet[0].capacity > 200
    assert check_plan(made.instance, made.plan).violations == ()


@pytest.mark.parametrize(("windows", "by"), [("normal", 150), ("large", 300), ("without", 1900)])
def test_each_stop_is_another_of_the_base_in_the_same_role_with_its_window_widened(windows, by):
    def described(instance, widening):
        return Counter(
            (
                at.x,
                at.y,
                at.load > 0,
                max(0, at.earliest - widening),
                min(1900, at.latest + widening),
            )
            for at in instance.locations
        )

    assert described(derive_instance(BASE, 50, windows=windows).instance, 0) <= described(BASE, by)


def test_the_seed_decides_the_instance():
    first, again, other = (derive_instance(BASE, 20, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.instance.locations != other.instance.locations


def test_a_base_with_open_windows_can_be_derived_from():
    made = derive_instance(on_a_line((1, 2), (3, 4), (5, 6)), 3, windows="without", shortest=3)
    assert check_plan(made.instance, made.plan).violations == ()


@pytest.mark.parametrize("windows", WIDENING)
@pytest.mark.slow
def test_every_published_li_lim_file_yields_a_feasible_instance(benchmarks, windows):
    paths = sorted((benchmarks / "li-lim").glob("*.txt"))
    assert paths
    for path in paths:
        made = derive_instance(read_instance(path), 50, windows=windows, longest=8)
        assert len(made.instance.stops) >= 50
        assert check_plan(made.instance, made.plan).violations == (), path.name


@pytest.mark.parametrize(
    ("stops", "choices", "cause"),
    [
        (1, {}, "number of stops is 1"),
        (2001, {}, "give 2 to 2,000"),
        (20, {"windows": "huge"}, "without, normal, large"),
        (20, {"longest": 1}, "at least 2 stops"),
        (20, {"shortest": 5}, "at least 5 and at most 4"),
        (300, {}, r"yields only \d+ of the 300 stops"),
        (20, {"shortest": 500, "longest": 500}, "yields only 0 of the 20 stops"),
    ],
)
def test_what_cannot_be_made_is_refused_with_the_reason(stops, choices, cause):
    with pytest.raises(InputError, match=cause):
        derive_instance(BASE, stops, **choices)

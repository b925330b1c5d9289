import random

import pytest

from engine import InputError, check_plan
from engine.generate.general import TRAITS, generate_general
from engine.generate.layouts import LAYOUTS
from engine.generate.recipe import Recipe
from engine.problem.features import Feature


@pytest.mark.parametrize("seed", range(60))
def test_an_instance_has_its_size_and_the_plan_that_proves_it_feasible(seed):
    rng = random.Random(seed)
    stops, depots = rng.choice([2, 3, 5, 8, 13, 41]), rng.randint(1, 4)
    traits = [trait for trait in TRAITS if rng.random() < 0.5]
    made = generate_general(stops, depots, traits, rng.choice(list(LAYOUTS)), seed)
    assert (len(made.instance.stops), len(made.instance.depots)) == (stops, depots)
    assert check_plan(made.instance, made.plan).violations == ()


@pytest.mark.parametrize(
    ("trait", "features"),
    [
        ("many-to-many", {Feature.SEVERAL_PICKUPS, Feature.SEVERAL_DELIVERIES}),
        ("depot-cargo", {Feature.DEPOT_CARGO}),
        ("mixed-fleet", {Feature.VEHICLE_TYPES, Feature.VEHICLE_RATES, Feature.VEHICLE_COST}),
        ("soft-windows", {Feature.SOFT_WINDOWS, Feature.OVERTIME}),
        ("timed", {Feature.WEIGHTS, Feature.FIXED_START}),
    ],
)
def test_a_feature_is_there_only_when_asked_for(trait, features):
    assert features <= generate_general(20, traits=[trait]).instance.features
    assert not features & generate_general(20).instance.features


def test_vehicles_choose_their_depots_unless_these_are_fixed():
    assert [v.depots for v in generate_general(20).instance.fleet] == [(0, 1)]
    fixed = generate_general(20, traits=["fixed-depots"]).instance
    assert [v.depots for v in fixed.fleet] == [(0,), (1,)]


def test_a_recipe_reads_as_it_is_written_and_refuses_unknown_features():
    text = "general,12,3,mixed,5,depot-cargo,timed"
    assert str(Recipe.parse(text)) == text
    with pytest.raises(InputError, match="no feature 'fast'"):
        Recipe.parse("general,12,3,mixed,5,fast").instance()
